import { findColumns, matchColumns, type Column, type Columns } from './columns.js';
import { unguarded } from './csv.js';
import { allRows, DELIMITERS, headRows, type TextRow } from './delimited.js';
import { markOf, parseDegrees, parseQuantity, type DecimalMark } from './numbers.js';
import { atLine, refusal, shown } from './refusal.js';
import { closestName } from './suggest.js';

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

const DIGITS = /^\d+$/;
const WHOLE = /^[+-]?\d+$/;
const SPLIT_REMEDY = 'if a decimal comma has split a number, write it with a point';

const isAngle = ({ holds }: Column) => holds === 'latitude' || holds === 'longitude';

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

/** In a comma-separated file an unquoted 40,5 is two cells, and moves every later figure one column on. */
function splitNumber(cells: string[], width: number, columnAt: Map<number, Column>): string | undefined {
  const lastIsOurs = columnAt.has(width - 1) && columnAt.get(width - 1)!.holds !== 'text';
  if (cells.length > width && !lastIsOurs && /^[+-]?[\d.]+$/.test(cells[width - 1]!)) {
    return `${cells.length} cells under ${width} headings`;
  }
  for (const [index, column] of columnAt) {
    const [whole = '', fraction = '', nextWhole = '', nextFraction = ''] = cells.slice(index, index + 4);
    if (!isAngle(column) || !WHOLE.test(whole) || !DIGITS.test(fraction)) continue;
    if (fraction.length >= 4 || (WHOLE.test(nextWhole) && DIGITS.test(nextFraction) && !columnAt.has(index + 2))) {
      return `${column.names[0]} is ${whole} whole degrees, followed by ${shown(fraction)}`;
    }
  }
  return undefined;
}

function decimalMark(rows: TextRow[], columnAt: Map<number, Column>, delimiter: string): DecimalMark | undefined {
  const marks = new Set<DecimalMark | undefined>();
  for (const [index, column] of columnAt) {
    if (column.holds !== 'text') for (const { cells } of rows) marks.add(markOf(cells[index] ?? '', isAngle(column)));
  }
  marks.delete(undefined);
  // Semicolons stand in for commas just where the comma is the decimal mark.
  if (marks.size === 0) return delimiter === ';' ? ',' : '.';
  if (marks.size === 1) return [...marks][0];
  return undefined;
}

function parseCell(cell: string, column: Column, mark: DecimalMark | undefined): number | 'ambiguous' {
  if (column.holds === 'latitude' || column.holds === 'longitude') return parseDegrees(cell, column.holds);
  return parseQuantity(cell, mark, column.unit);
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

  const width = header.cells.length;
  const columnAt = new Map([...indexes].map(([key, index]) => [index, columns[key]]));
  // A name in the first column may start with # too.
  const isComment = ({ cells }: TextRow) =>
    cells[0]!.startsWith('#') &&
    (WHOLE.test(cells[0]!.slice(1).trim()) || columnAt.get(0)?.holds === 'text' || !columnAt.has(0)
      ? !cells.slice(1).some((cell) => /^[+-]?\d/.test(cell))
      : !/^#[A-Z/0]+[!?]?$/.test(cells[0]!));
  const rows = allRows(text, header.delimiter, fileName).filter(
    (row) => row.line > header.line && !isComment(row) && row.cells.join() !== header.cells.join(),
  );
  const mark = decimalMark(rows, columnAt, header.delimiter);

  return rows.map(({ line, cells }) => {
    const place = atLine(fileName, line);
    const byCommas = header.delimiter === ',';
    if (cells.slice(width).some(Boolean)) {
      const remedy = byCommas ? `${SPLIT_REMEDY}, and put text with commas in quotes` : 'give each column a heading';
      throw refusal(code, place, `${cells.length} cells under ${width} headings; ${remedy}`);
    }
    const split = byCommas && splitNumber(cells, width, columnAt);
    if (split) throw refusal(code, place, `${split}; ${SPLIT_REMEDY}`);

    const values: TableRow<Key>['values'] = {};
    for (const [key, index] of indexes) {
      const cell = cells[index];
      if (!cell) continue;
      const column = columns[key];
      const number = column.holds === 'text' ? NaN : parseCell(cell, column, mark);
      if (number === 'ambiguous') {
        const readings = `${cell.replace(/[.,]/, '')} or ${cell.replace(/\d{3}(?!\d)(?=\D*$)/, '$&0')}`;
        throw refusal(code, place, `${column.names[0]} ${shown(cell)} can be read two ways; write ${readings}`);
      }
      values[key] = Number.isNaN(number) ? unguarded(cell) : number;
    }
    return { place, values };
  });
}
