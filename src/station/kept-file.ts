import { closeSync, fstatSync, mkdirSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Holds on to a file's content, so that the file can be put back if it is deleted, moved or replaced. */
export class KeptFile {
  private file: number;
  /** While the file is being put back: its new self, and how much of it is there. */
  private copy: { file: number; bytes: number } | undefined;

  constructor(private readonly path: string) {
    this.file = openSync(path, 'a+');
  }

  append(bytes: Buffer): void {
    writeFileSync(this.file, bytes);
  }

  /** The path no longer leads to the file, or to the copy that is being made of it. */
  get isLost(): boolean {
    const there = statSync(this.path, { bigint: true, throwIfNoEntry: false });
    const ours = fstatSync(this.copy?.file ?? this.file, { bigint: true });
    return there?.ino !== ours.ino || there.dev !== ours.dev;
  }

  /** Does nothing to a file that is in its place. Where `mostBytes` is not enough, the next call goes on. */
  putBack(mostBytes = Infinity): void {
    const { size, mode } = fstatSync(this.file);
    if (this.isLost) {
      this.dropCopy();
      mkdirSync(dirname(this.path), { recursive: true });
      rmSync(this.path, { force: true });
      this.copy = { file: openSync(this.path, 'ax+', mode), bytes: 0 };
    }
    const { copy } = this;
    if (!copy) return;
    const buffer = Buffer.allocUnsafe(1024 * 1024);
    for (const lastBytes = Math.min(size, copy.bytes + mostBytes); copy.bytes < lastBytes;) {
      const read = readSync(this.file, buffer, 0, buffer.length, copy.bytes);
      if (read === 0) throw new Error('it has been cut short');
      writeFileSync(copy.file, buffer.subarray(0, read));
      copy.bytes += read;
    }
    if (copy.bytes < size) return;
    closeSync(this.file);
    [this.file, this.copy] = [copy.file, undefined];
  }

  close(): void {
    this.dropCopy();
    closeSync(this.file);
  }

  private dropCopy(): void {
    const { copy } = this;
    this.copy = undefined;
    if (copy) closeSync(copy.file);
  }
}
