import { HoverlineError } from '../errors.js';

/** The error for bad input, on one line whatever the input held. */
export function refusal(code: string, subject: string, causeAndRemedy: string): HoverlineError {
  return new HoverlineError(code, `${subject}: ${causeAndRemedy}`.replace(/[\p{Cc}\u2028\u2029]+/gu, ' '));
}

export function atLine(fileName: string, line: number | undefined): string {
  return line === undefined ? fileName : `${fileName}, line ${line}`;
}

/** The line, counted from 1, on which `offset` falls. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** A user's value, short enough for a message. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value)) return 'a list';
  if (value === null || value === undefined) return 'empty';
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : 'an object';
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
