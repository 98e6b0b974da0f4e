import { findColumns, matchColumns, type Column, type Columns } from './columns.js';
import { unguarded } from './csv.js';
import { allRows, DELIMITERS, headRows, type TextRow } from './delimited.js';
import { markOf, parseDegrees, parseQuantity, type DecimalMark, type Notation } from './numbers.js';
import { atLine, refusal, shown } from './refusal.js';
import { closestName } from './suggest.js';
import {
  endsInTotals,
  explainShift,
  explainWrongUnit,
  isAngle,
  isComment,
  isUnitsRow,
  type ColumnAt,
} from './table-rows.js';

export interface TableSpec<Key extends string> {
  /** Of the errors. */
  code: string;
  columns: Columns<Key>;
  required: readonly NoInfer<Key>[];
}

export interface TableRow<Key extends string> {
  /** The file and the line. */
  place: string;
  /** Empty cells are left out. A cell that is no number stays text, for the schema to refuse. */
  values: Partial<Record<Key, string | number>>;
}

interface Header extends TextRow {
  delimiter: string;
}

/** The row and delimiter that give the most known headings, so that titles above the header do no harm. */
export function findHeader<Key extends string>(text: string, columns: Columns<Key>): Header | undefined {
  const names = Object.values<Column>(columns).flatMap((column) => column.names);
  let best: Header | undefined;
  let bestScore = 0;
  for (const delimiter of DELIMITERS) {
    for (const row of headRows(text, delimiter)) {
      const words = row.cells.filter((cell) => cell.length < 100 && /\p{L}/u.test(cell));
      const score = findColumns(words, columns).size || (words.some((word) => closestName(word, names)) ? 0.5 : 0);
      if (score > bestScore) [best, bestScore] = [{ ...row, delimiter }, score];
    }
  }
  return best;
}

/** The one decimal mark that the figures show, or failing that the one that goes with the delimiter. */
function notationOf(rows: TextRow[], columnAt: ColumnAt, delimiter: string): Notation {
  const marks = new Set<DecimalMark | undefined>();
  for (const [index, column] of columnAt) {
    if (column.holds !== 'text') for (const { cells } of rows) marks.add(markOf(cells[index] ?? '', isAngle(column)));
  }
  marks.delete(undefined);
  // Semicolons stand in for commas just where the comma is the decimal mark.
  if (marks.size === 0) return { mark: delimiter === ';' ? ',' : '.' };
  return marks.size === 1 ? { mark: [...marks][0], isShown: true } : {};
}

function parseCell(cell: string, column: Column, notation: Notation): number | 'ambiguous' {
  if (column.holds === 'text') return NaN;
  return column.holds ? parseDegrees(cell, column.holds) : parseQuantity(cell, notation, column.unit);
}

function dataRows(text: string, fileName: string, header: Header, columnAt: ColumnAt, code: string): TextRow[] {
  const headerText = header.cells.join();
  const rows = allRows(text, header.delimiter, fileName).filter((row) => {
    if (row.line <= header.line || row.cells.join() === headerText) return false;
    const comment = isComment(row, columnAt);
    if (comment !== 'unsure') return !comment;
    throw refusal(
      code,
      atLine(fileName, row.line),
      `${shown(row.cells[0])} may be a name or a comment; remove the # or the row`,
    );
  });
  if (rows[0] && isUnitsRow(rows[0], columnAt)) {
    const wrongUnit = explainWrongUnit(rows[0], columnAt);
    if (wrongUnit) throw refusal(code, atLine(fileName, rows[0].line), wrongUnit);
    rows.shift();
  }
  return endsInTotals(rows, columnAt) ? rows.slice(0, -1) : rows;
}

/** Reads CSV or TSV as spreadsheets and people write it. */
export function readTable<Key extends string>(text: string, fileName: string, spec: TableSpec<Key>): TableRow<Key>[] {
  const { code, columns, required } = spec;
  const headings = (keys: readonly Key[]) => keys.map((key) => columns[key].names[0]).join(', ');
  const header = findHeader(text, columns);
  if (!header) {
    const cause = text.trim() === '' ? 'the file is empty' : 'no header row was found';
    throw refusal(code, fileName, `${cause}; start it with the headings ${headings(required)}`);
  }
  const headerPlace = atLine(fileName, header.line);
  const indexes = matchColumns(header.cells, columns, headerPlace, code);
  const missing = required.filter((key) => !indexes.has(key));
  if (missing.length > 0) {
    throw refusal(code, headerPlace, `no column for ${headings(missing)}; the header needs ${headings(required)}`);
  }

  const columnAt = new Map([...indexes].map(([key, index]) => [index, columns[key]]));
  const rows = dataRows(text, fileName, header, columnAt, code);
  const notation = notationOf(rows, columnAt, header.delimiter);
  return rows.map((row) => {
    const place = atLine(fileName, row.line);
    const shift = explainShift(row, header.cells.length, columnAt, header.delimiter);
    if (shift) throw refusal(code, place, shift);

    const values: TableRow<Key>['values'] = {};
    for (const [key, index] of indexes) {
      const cell = row.cells[index];
      if (!cell) continue;
      const number = parseCell(cell, columns[key], notation);
      if (number === 'ambiguous') {
        const remedy = `write ${cell.replace(/[.,]/, '')} for thousands, or ${cell.replace(/[.,]\d{3}/, '$&0')} for decimals`;
        throw refusal(code, place, `${headings([key])} ${shown(cell)} can be read two ways; ${remedy}`);
      }
      values[key] = Number.isNaN(number) ? unguarded(cell) : number;
    }
    return { place, values };
  });
}
