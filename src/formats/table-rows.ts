import type { Column } from './columns.js';
import type { TextRow } from './delimited.js';
import { parseQuantity } from './numbers.js';
import { shown } from './refusal.js';
import { bareName } from './suggest.js';

// Tests that tell data from the other rows of a table.

export type ColumnAt = ReadonlyMap<number, Column>;

const DIGITS = /^\d+$/;
const WHOLE = /^[+-]?\d+$/;
const SPREADSHEET_ERROR = /^#(?:N\/A|#+|[A-Z/0]+[!?])$/;
const UNIT =
  /^[[(]?(?:[-–#°]?|deg(?:rees)?|text|id|[ck]?m|ft|feet|met(?:re|er)s|k?j|k?wh?|m?ah|(?:k?j|wh|m|ft|km)\/[msh][2²]?)[\])]?$/i;
const SPLIT_REMEDY = 'if a decimal comma has split a number, write it with a point';

export function isAngle({ holds }: Column): boolean {
  return holds === 'latitude' || holds === 'longitude';
}

/** Where the first column is text, a leading # may as well belong to a name. */
export function isComment({ cells }: TextRow, columnAt: ColumnAt): boolean | 'unsure' {
  const [first = '', ...rest] = cells;
  if (!first.startsWith('#')) return false;
  if (!rest.some((cell) => /^[+-]?\d/.test(cell))) return true;
  const column = columnAt.get(0);
  if (column && column.holds !== 'text') return !SPREADSHEET_ERROR.test(first);
  return /^#\d+$/.test(first) || !column ? false : 'unsure';
}

export function isUnitsRow({ cells }: TextRow, columnAt: ColumnAt): boolean {
  const ours = [...columnAt.keys()].map((index) => cells[index] ?? '');
  return ours.some(Boolean) && ours.every((cell) => UNIT.test(cell));
}

export function explainWrongUnit({ cells }: TextRow, columnAt: ColumnAt): string | undefined {
  for (const [index, { names, unit }] of columnAt) {
    const stated = bareName((cells[index] ?? '').replace(/met(?:re|er)s/i, 'm'));
    const wanted = unit?.replace('mps', 'm/s').replace('_per_', '/');
    if (wanted && stated && stated !== bareName(wanted))
      return `${names[0]} is in ${shown(cells[index])}; convert it to ${wanted}`;
  }
  return undefined;
}

/** Labelled as a total, and borne out by a column that adds up. */
export function endsInTotals(rows: TextRow[], columnAt: ColumnAt): boolean {
  const last = rows.at(-1);
  if (!last?.cells.some((cell) => /^(?:grand )?(?:totals?|sum|summe):?$/i.test(cell))) return false;
  return [...columnAt.keys()].some((index) => {
    const value = ({ cells }: TextRow) => Number(parseQuantity(cells[index] ?? '', {}));
    const sum = rows.slice(0, -1).reduce((total, row) => total + value(row), 0);
    return rows.length > 2 && Math.abs(sum - value(last)) <= 1e-3 * Math.abs(sum);
  });
}

/** In a comma-separated file an unquoted 40,5 is two cells, and moves every later figure one column on. */
export function explainShift(
  { cells }: TextRow,
  width: number,
  columnAt: ColumnAt,
  delimiter: string,
): string | undefined {
  const overflow = `${cells.length} cells under ${width} headings`;
  const spills = cells.slice(width).some(Boolean);
  if (delimiter !== ',') return spills ? `${overflow}; give each column a heading` : undefined;

  const lastHoldsText = (columnAt.get(width - 1) ?? { holds: 'text' }).holds === 'text';
  const pushedIntoText = cells.length > width && lastHoldsText && /^[+-]?[\d.]+$/.test(cells[width - 1]!);
  if (spills || pushedIntoText) return `${overflow}; ${SPLIT_REMEDY}, and put text with commas in quotes`;

  for (const [index, column] of columnAt) {
    const [whole = '', fraction = '', nextWhole = '', nextFraction = ''] = cells.slice(index, index + 4);
    if (!isAngle(column) || !WHOLE.test(whole) || !DIGITS.test(fraction)) continue;
    const nextIsSplitToo = WHOLE.test(nextWhole) && DIGITS.test(nextFraction) && !columnAt.has(index + 2);
    if (fraction.length >= 4 || nextIsSplitToo) {
      return `${column.names[0]} is ${whole}, followed by ${shown(fraction)}; ${SPLIT_REMEDY}, or else write ${whole}.0`;
    }
  }
  return undefined;
}
