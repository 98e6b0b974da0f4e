// A file in a Windows code page does not say which. They agree on ASCII, so a wrong guess can change the letters of
// a name but never a number.

/** Runs of valid UTF-8, in text read as Latin-1. */
const UTF8_RUN = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+/g;
const SAMPLE_BYTES = 256 * 1024;

/** Each with what its words look like when it is the right one. */
const CODE_PAGES: [encoding: string, word: RegExp][] = [
  ['windows-1251', /^(?:\p{sc=Cyrillic}?[а-яёіїєґ]*|[А-ЯЁІЇЄҐ]+)$/u],
  ['euc-kr', /^\p{sc=Hangul}+$/u],
  ['shift_jis', /^[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/u],
  ['gbk', /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/u],
];

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Unless it streams, Node 20 reads windows-1252 as Latin-1, and loses € and the curly quotes.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function foreignWords(text: string): string[] {
  return text.match(/[^\0-\x7f]+/g) ?? [];
}

/** The text of a file that is not valid UTF-8. */
export function decodeCodePage(bytes: Uint8Array): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const latin1 = Buffer.from(sample).toString('latin1');
  const highBytes = foreignWords(latin1).join('').length;
  // UTF-8 with a stray byte pasted in.
  if ((latin1.match(UTF8_RUN) ?? []).join('').length >= 0.8 * highBytes) return decodeAs('utf-8', bytes);
  // Western words have an accent here and there; in other scripts every letter is outside ASCII.
  const isWestern = !/[\x80-\xff]{4}/.test(latin1);
  const fitting = CODE_PAGES.find(
    ([encoding, word]) => !isWestern && foreignWords(decodeAs(encoding, sample)).every((found) => word.test(found)),
  );
  return decodeAs(fitting?.[0] ?? 'windows-1252', bytes);
}
