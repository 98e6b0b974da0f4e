import { readFileSync, statSync } from 'node:fs';
import { HoverlineError } from '../errors.js';
import { keyFromPassphrase } from './signing.js';

const MAX_FILE_BYTES = 4096;

/** The key for the passphrase in a file. No error repeats what the file holds. */
export function readSigningKey(path: string): Buffer {
  const refuse = (reason: string): HoverlineError =>
    new HoverlineError('bad-signing-passphrase', `Signing passphrase file ${path}: ${reason}.`);
  let bytes: Buffer | undefined;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_FILE_BYTES) bytes = readFileSync(path);
  } catch (error) {
    throw refuse(`it cannot be read (${(error as NodeJS.ErrnoException).code}). Check its name and permissions`);
  }
  // Editors add a byte-order mark and a line end, and PowerShell writes UTF-16. Spaces are part of the passphrase.
  const encoding = bytes?.[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  const passphrase = new TextDecoder(encoding).decode(bytes).replace(/[\r\n]+$/, '');
  if (passphrase === '' || /[\r\n]/.test(passphrase)) throw refuse('it must hold one line of text, the passphrase');
  return keyFromPassphrase(passphrase);
}
