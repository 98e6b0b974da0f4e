import { closeSync, openSync, readSync } from 'node:fs';
import { messageOf, type HoverlineError } from '../errors.js';
import { LIMITS, megabytes } from './limits.js';
import { refusal } from './refusal.js';

const CHUNK_BYTES = 256 * 1024;

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'no such file; check the path',
  ENOTDIR: 'no such file; check the path',
  EISDIR: 'this is a folder; name a file in it',
  EACCES: 'no permission to read it; check its owner and mode',
};

export function unreadable(path: string, error: unknown): HoverlineError {
  const cause = READ_FAILURES[(error as NodeJS.ErrnoException).code ?? ''];
  return refusal('file-unreadable', path, cause ?? `cannot be read (${messageOf(error)})`);
}

export function checkSize(byteCount: number, fileName: string): void {
  if (byteCount <= LIMITS.fileBytes) return;
  const limit = megabytes(LIMITS.fileBytes);
  throw refusal('file-too-large', fileName, `larger than the limit of ${limit}; save only the part that is needed`);
}

/** Reads in chunks, because a pipe has no size to check beforehand. */
export function readInput(path: string): Uint8Array {
  const chunks: Buffer[] = [];
  let total = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    while (total <= LIMITS.fileBytes) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(descriptor, chunk);
      if (count === 0) break;
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  checkSize(total, path);
  return Buffer.concat(chunks);
}
