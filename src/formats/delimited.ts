import { CsvError, parse, type Options } from 'csv-parse/sync';
import { LIMITS } from './limits.js';
import { atLine, counted, refusal } from './refusal.js';

export interface TextRow {
  /** Where the row starts in the file, from 1. */
  line: number;
  cells: string[];
}

export const DELIMITERS = [',', ';', '\t', '|'] as const;

/** Enough for any title above a header. */
const HEAD = { rows: 100, characters: 64 * 1024 };

function split(text: string, delimiter: string, options: Options, onRow: (row: TextRow) => void): void {
  // Space after a closing quotation mark would make the parser keep the marks; its own trimming refuses too much.
  const padding = new RegExp(`("[^"]*")(?: +(?=[${delimiter}\\n]|$))?`, 'g');
  parse(text.includes('" ') ? text.replace(padding, '$1') : text, {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ltrim: delimiter !== '\t',
    ...options,
    on_record: (record: string[], { lines }) => {
      const cells = record.map((cell) => cell.trim());
      if (cells.some(Boolean)) onRow({ line: lines - (record.join('').split('\n').length - 1), cells });
      return null;
    },
  });
}

/** The first rows, as far as they can be read with this delimiter. */
export function headRows(text: string, delimiter: string): TextRow[] {
  const rows: TextRow[] = [];
  split(text.slice(0, HEAD.characters), delimiter, { skip_records_with_error: true, to_line: 10 * HEAD.rows }, (row) =>
    rows.push(row),
  );
  return rows.slice(0, HEAD.rows).filter(({ cells }) => cells.length <= LIMITS.tableColumns);
}

function checkShape(text: string, delimiter: string, fileName: string): void {
  let [line, columns, quoted] = [1, 1, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (character === delimiter && !quoted) columns++;
    else if (character === '\n') [line, columns, quoted] = [line + 1, 1, false];
    if (line > LIMITS.tableRows || columns > LIMITS.tableColumns) {
      const limit = line > LIMITS.tableRows ? counted(LIMITS.tableRows, 'row') : counted(LIMITS.tableColumns, 'column');
      throw refusal('file-too-large', fileName, `more than the limit of ${limit}; save only the part that is needed`);
    }
  }
}

/** Every row that is not empty. */
export function allRows(text: string, delimiter: string, fileName: string): TextRow[] {
  // A spreadsheet may write out a million empty rows at the end.
  let end = text.length;
  while (end > 0 && (text[end - 1] === '\n' || text[end - 1] === delimiter)) end--;
  const lineEnd = text.indexOf('\n', end);
  const body = lineEnd === -1 ? text : text.slice(0, lineEnd);
  checkShape(body, delimiter, fileName);
  const rows: TextRow[] = [];
  try {
    split(body, delimiter, {}, (row) => rows.push(row));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = atLine(fileName, (rows.at(-1)?.line ?? 0) + 1);
    throw refusal('file-malformed', place, 'a quotation mark from here on is not closed properly; close or remove it');
  }
  return rows;
}
