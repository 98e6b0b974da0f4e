export type DecimalMark = '.' | ',';

export interface Notation {
  mark?: DecimalMark;
  /** The file's other figures show the mark, rather than its delimiter suggesting it. */
  isShown?: boolean;
}

/** The longest cell that is tried as a number. It keeps the patterns below quick. */
const LONGEST = 64;
const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** 1,234 and 1.234 are a thousand in one country and about one in another. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const SEXAGESIMAL = /^([+-]?)(\d+)[°º:d ] ?(?:(\d+)['’′:m ] ?([\d.,]+) ?(?:["”s]|''|′′)?|([\d.,]+) ?['’′m]?)$/;

function tidy(cell: string): string {
  return cell.normalize('NFKC').replace(/[−–‐]/g, '-').replace(/\s+/g, ' ').trim();
}

function plain(text: string): number {
  return PLAIN.test(text) ? Number(text.replace(',', '.')) : NaN;
}

/** The decimal mark that a cell is sure to use. */
export function markOf(cell: string, isAngle: boolean): DecimalMark | undefined {
  if (cell.length > LONGEST || !PLAIN.test(cell) || (!isAngle && TWO_WAYS.test(cell))) return undefined;
  return /[.,]/.exec(cell)?.[0] as DecimalMark | undefined;
}

/** A number as a spreadsheet shows it, perhaps with its unit; NaN if it is none. */
export function parseQuantity(cell: string, { mark, isShown }: Notation, unit = ''): number | 'ambiguous' {
  if (cell.length > LONGEST) return NaN;
  let text = tidy(cell);
  const suffix = unit.replace('mps', 'm/s').replace('_per_', '/');
  if (suffix && text.toLowerCase().endsWith(suffix)) text = text.slice(0, -suffix.length).trim();
  if (TWO_WAYS.test(text)) {
    if (mark && text.includes(mark)) return plain(text);
    return isShown ? Number(text.replace(/[.,]/, '')) : 'ambiguous';
  }
  if (PLAIN.test(text)) return plain(text);
  const [, integer, , fraction = '0'] = GROUPED.exec(text) ?? [];
  return integer ? Number(`${integer.replace(/[^\d-]/g, '')}.${fraction}`) : NaN;
}

/** Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere; NaN if it is neither. */
export function parseDegrees(cell: string, axis: 'latitude' | 'longitude'): number {
  if (cell.length > LONGEST) return NaN;
  const marked = tidy(cell.replace('º', '°'));
  const hemisphere =
    (axis === 'latitude' ? /^[NS]|[NS]$|^[ns]|(?<=[°'"′ ])[ns]$/ : /^[EW]|[EW]$/i).exec(marked)?.[0] ?? '';
  const text = (marked.startsWith(hemisphere) ? marked.slice(hemisphere.length) : marked.slice(0, -1)).trim();
  if (hemisphere && /^[+-]/.test(text)) return NaN;
  const side = /[SW]/i.test(hemisphere) ? -1 : 1;
  const decimal = plain(text.replace(/ ?°$/, ''));
  if (!Number.isNaN(decimal)) return side * decimal;

  const [, sign, degrees, wholeMinutes, secondsText = '0', decimalMinutes] = SEXAGESIMAL.exec(text) ?? [];
  const [minutes, seconds] = [plain(wholeMinutes ?? decimalMinutes ?? ''), plain(secondsText)];
  if (!(minutes < 60 && seconds < 60)) return NaN;
  return (sign === '-' ? -side : side) * (Number(degrees) + minutes / 60 + seconds / 3600);
}
