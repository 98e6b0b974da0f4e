import { isUtf8 } from 'node:buffer';
import { decodeAs, decodeCodePage } from './code-page.js';
import { checkSize } from './input.js';
import { refusal } from './refusal.js';

function startsWith(bytes: Uint8Array, ...prefix: number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0x50, 0x4b, 5, 6);
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const codePoint = view.getUint32(index * 4, littleEndian);
    return String.fromCodePoint(codePoint > 0x10ffff ? 0xfffd : codePoint);
  }).join('');
}

/** With no byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  return zeros(0) > sample.length / 4 ? 'utf-16be' : undefined;
}

function decode(bytes: Uint8Array, fileName: string): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  if (startsWith(bytes, 0xff, 0xfe)) return decodeAs('utf-16le', bytes);
  if (startsWith(bytes, 0xfe, 0xff)) return decodeAs('utf-16be', bytes);
  const utf16 = unmarkedUtf16(bytes);
  if (utf16) return decodeAs(utf16, bytes);
  if (isUtf8(bytes) || startsWith(bytes, 0xef, 0xbb, 0xbf)) return decodeAs('utf-8', bytes);

  const head = decodeAs('latin1', bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(head)?.[1];
  if (!declared || /^utf/i.test(declared)) return decodeCodePage(bytes);
  try {
    return decodeAs(declared, bytes);
  } catch {
    throw refusal('file-malformed', fileName, `the encoding "${declared}" is not known; save the file as UTF-8`);
  }
}

/** Text copied from a chat or a wiki keeps the ``` lines around it. Blank lines stand in, so line numbers stay true. */
function withoutFence(text: string): string {
  const isFenced = text.trimStart().startsWith('```') && text.trimEnd().endsWith('\n```');
  return isFenced ? text.trimEnd().slice(0, -3).replace(/```.*/, '') : text;
}

/** The text of a file in any usual encoding, with no byte-order mark and with \n for every line end. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  checkSize(bytes.length, fileName);
  if (isZip(bytes) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw refusal('file-malformed', fileName, 'this is a workbook or an archive, not text; save it as CSV');
  }
  const decoded = decode(bytes, fileName);
  let end = decoded.length;
  // Ctrl-Z ends a DOS file, and some loggers pad with zeros.
  while (end > 0 && '\0\x1a'.includes(decoded[end - 1]!)) end--;
  const text = decoded
    .slice(0, end)
    .replaceAll('\ufeff', '')
    .replace(/\r\r?\n|\r/g, '\n');
  // Fixed-width exports pad their names with zero bytes. In any other place a zero may have replaced a digit.
  const unpadded = text.replace(/(?<=\p{L})\0+(?=["\t\n,;|])/gu, '');
  if (unpadded.includes('\0')) {
    throw refusal(
      'file-malformed',
      fileName,
      'this is not a text file, or it is damaged; check that it is the right one',
    );
  }
  return withoutFence(unpadded);
}
