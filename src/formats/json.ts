import { messageOf } from '../errors.js';
import { LIMITS } from './limits.js';
import { atLine, lineAt, refusal, shown } from './refusal.js';

const TOKEN = /\s+|[{}[\],:]|\/\/.*|\/\*[^]*?\*\/|[\w.+-]+/y;
const LITERAL = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)$/;

export function tooDeep(place: string): Error {
  return refusal('file-too-deep', place, `nested deeper than the limit of ${LIMITS.nesting} levels; flatten it`);
}

/** Strings are scanned without a pattern, which would overflow the stack on one with many escapes. */
function tokenAt(text: string, at: number): string | undefined {
  TOKEN.lastIndex = at;
  if (text[at] !== '"') return TOKEN.exec(text)?.[0];
  for (let end = at + 1; end < text.length && text[end] !== '\n'; end += text[end] === '\\' ? 2 : 1) {
    if (text[end] === '"') return text.slice(at, end + 1);
  }
  return undefined;
}

/**
 * Strict JSON, on the same lines, from JSON as people type it: comments and trailing commas go. This pass also
 * finds what JSON.parse would miss or could not place: deep nesting, repeated keys and stray words.
 */
function tidy(text: string, fileName: string): string {
  const openKeys: (Set<string> | undefined)[] = [];
  const edits: { from: number; to: number; text: string }[] = [];
  let previous = '';
  let previousAt = 0;
  let at = 0;
  const fail = (cause: string) => refusal('file-malformed', atLine(fileName, lineAt(text, at)), cause);
  const stray = () => fail(`not valid JSON at ${shown(text.slice(at, at + 20).split('\n')[0])}; correct it there`);
  for (let token; at < text.length; at += token.length) {
    token = tokenAt(text, at);
    if (token === undefined) throw stray();
    const first = token[0]!;
    if (first === '/' || first.trim() === '') {
      if (/[^ \t\n]/.test(token)) edits.push({ from: at, to: at + token.length, text: token.replace(/[^\n]/g, ' ') });
      continue;
    }
    const awaitsValue = previous === '' || '[{,:'.includes(previous);
    if (first === '{' || first === '[') {
      if (openKeys.push(undefined) > LIMITS.nesting) throw tooDeep(atLine(fileName, lineAt(text, at)));
    } else if (first === '}' || first === ']') {
      if (previous === ':') throw stray();
      if (previous === ',') edits.push({ from: previousAt, to: previousAt + 1, text: ' ' });
      openKeys.pop();
    } else if (first === ',' || first === ':') {
      if (awaitsValue) throw stray();
      if (first === ':' && openKeys.length > 0) {
        const keys = (openKeys[openKeys.length - 1] ??= new Set());
        if (keys.has(previous)) throw fail(`${shown(previous.slice(1, -1))} is given twice; remove one`);
        keys.add(previous);
      }
    } else if (/^(?:NaN|-?Infinity)$/.test(token)) {
      // Python writes these. As text they reach the schema, which names the field.
      edits.push({ from: at, to: at + token.length, text: `"${token}"` });
    } else if (first !== '"' && !LITERAL.test(token)) {
      throw stray();
    }
    previous = token;
    previousAt = at;
  }
  if (openKeys.length > 0) {
    throw refusal('file-malformed', atLine(fileName, lineAt(text, previousAt)), 'the JSON is cut short; save it again');
  }
  edits.sort((a, b) => a.from - b.from);
  const pieces = edits.map((edit, index) => text.slice(edits[index - 1]?.to ?? 0, edit.from) + edit.text);
  return pieces.join('') + text.slice(edits.at(-1)?.to ?? 0);
}

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:[{[]|\/[/*])/.test(text);
}

export function parseJson(text: string, fileName: string): unknown {
  if (text.trim() === '') throw refusal('file-malformed', fileName, 'the file is empty; save it again');
  const strict = tidy(text, fileName);
  try {
    return JSON.parse(strict);
  } catch (error) {
    const [, cause, offset] = /^(.*?)(?: in JSON)? at position (\d+)/.exec(messageOf(error)) ?? [];
    const place = atLine(fileName, offset === undefined ? undefined : lineAt(strict, Number(offset)));
    throw refusal('file-malformed', place, `not valid JSON (${cause ?? messageOf(error)}); correct it there`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
