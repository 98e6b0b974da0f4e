// A file in a Windows code page does not say which. They agree on ASCII, so a wrong guess can change the letters of
// a name but never a number.

/** Runs of valid UTF-8, in text read as Latin-1. An unbounded run could overflow the stack. */
const UTF8_RUN = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000}/g;
const USUAL_SYLLABLE = /^[^\u1101\u1104\u1108\u110a\u110d].[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?$/;
const SAMPLE_BYTES = 256 * 1024;

/** Each with what its words look like when it is the right one. */
const CODE_PAGES: [encoding: string, word: RegExp][] = [
  ['windows-1251', /^(?:\p{sc=Cyrillic}?[а-яёіїєґ]*|[А-ЯЁІЇЄҐ]+)$/u],
  ['euc-kr', /^\p{sc=Hangul}+$/u],
  ['shift_jis', /^[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/u],
  ['gbk', /^[\u00e0-\u01dc\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/u],
];

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Unless it streams, Node 20 reads windows-1252 as Latin-1, and loses € and the curly quotes.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function foreignWords(text: string): string[] {
  return text.match(/[^\0-\x7f]+/g) ?? [];
}

/**
 * The bytes of common Chinese characters are also Korean syllables, but a random pick of them. In real Korean, few
 * syllables start with a doubled consonant or end in any but the six usual ones. It also has spaces between words.
 */
function isLikelyKorean(text: string): boolean {
  const syllables = text.match(/\p{sc=Hangul}/gu) ?? [];
  const usual = syllables.filter((syllable) => USUAL_SYLLABLE.test(syllable.normalize('NFD')));
  return /\p{sc=Hangul} \p{sc=Hangul}/u.test(text) || usual.length > 0.8 * syllables.length;
}

/** UTF-8 into which a few Western bytes were pasted. */
function decodeMixed(bytes: Uint8Array): string {
  const piece = new RegExp(`(${UTF8_RUN.source})|[\\x80-\\xff]`, 'g');
  const western = decodeAs(
    'windows-1252',
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  );
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(piece, (run, utf8) => (utf8 ? Buffer.from(run, 'latin1').toString() : western[run.charCodeAt(0)]!));
}

/** The text of a file that is not valid UTF-8. */
export function decodeCodePage(bytes: Uint8Array): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const latin1 = Buffer.from(sample).toString('latin1');
  const highBytes = foreignWords(latin1).join('').length;
  if ((latin1.match(UTF8_RUN) ?? []).join('').length >= 0.8 * highBytes) return decodeMixed(bytes);
  // Western words have an accent here and there; in other scripts every letter is outside ASCII.
  const isWestern = !/[\x80-\xff]{4}/.test(latin1);
  const fitting = CODE_PAGES.find(([encoding, word]) => {
    if (isWestern) return false;
    const text = decodeAs(encoding, sample);
    return foreignWords(text).every((found) => word.test(found)) && (encoding !== 'euc-kr' || isLikelyKorean(text));
  });
  return decodeAs(fitting?.[0] ?? 'windows-1252', bytes);
}
