import type { common, Fields } from '../../mavlink/codec.js';
import type { Route } from '../identity/route.js';

const CHUNK_CHARACTERS = 50;
/** A text whose other chunks have not come by then is given out with gaps. */
const CHUNKS_AWAITED_MS = 2000;
/** The same words by another route within this time are the same text. */
const ECHO_MS = 3000;

interface Unfinished {
  severity: number;
  chunks: (string | undefined)[];
  count?: number;
  route: Route;
  atMs: number;
}

/** Joins one vehicle's chunked texts, and gives each text once. */
export class StatusTexts {
  private readonly unfinished = new Map<number, Unfinished>();
  private recent: { text: string; route: Route; atMs: number }[] = [];

  constructor(private readonly emit: (severity: number, text: string) => void) {}

  add({ severity, text, id, chunkSeq }: Fields<common.StatusText>, route: Route, atMs: number): void {
    if (id === 0) return this.finish({ severity, chunks: [text], count: 1, route, atMs });
    const parts = this.unfinished.get(id) ?? { severity, chunks: [], route, atMs };
    this.unfinished.set(id, parts);
    parts.chunks[chunkSeq] = text;
    if (text.length < CHUNK_CHARACTERS) parts.count = chunkSeq + 1;
    if (parts.chunks.filter((chunk) => chunk !== undefined).length !== parts.count) return;
    this.unfinished.delete(id);
    this.finish(parts);
  }

  flush(nowMs: number): void {
    for (const [id, parts] of this.unfinished) {
      if (nowMs - parts.atMs < CHUNKS_AWAITED_MS) continue;
      this.unfinished.delete(id);
      this.finish(parts);
    }
  }

  private finish({ severity, chunks, route, atMs }: Unfinished): void {
    // The codec reads bytes as Latin-1, and a UTF-8 character may straddle two chunks.
    const bytes = Buffer.from(Array.from(chunks, (chunk) => chunk ?? '...').join(''), 'latin1');
    const text = bytes
      .toString('utf8')
      .replace(/\p{Cc}+/gu, ' ')
      .trim();
    this.recent = this.recent.filter((each) => atMs - each.atMs < ECHO_MS);
    if (!text || this.recent.some((each) => each.text === text && each.route !== route)) return;
    this.recent.push({ text, route, atMs });
    this.emit(severity, text);
  }
}
