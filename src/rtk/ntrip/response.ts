import { LIMITS } from '../limits.js';

/** `status` is HTTP's, or the nearest to what an NTRIP 1 caster said. The caster's own words are never kept. */
export type Answer = { kind: 'stream' | 'table' | 'garbled' } | { kind: 'refused'; status: number };

export type Part = Answer | { kind: 'body'; bytes: Buffer };

type Expected = 'status' | 'header' | 'chunk-size' | 'body' | 'nothing';

/** Reads a caster's response. Node's HTTP client cannot: NTRIP 1 answers `ICY 200 OK`, and then the bytes begin. */
export class ResponseReader {
  private expected: Expected = 'status';
  private rest: Buffer = Buffer.alloc(0);
  private isTable = false;
  private isChunked = false;
  private bodyLeftBytes = Infinity;

  push(chunk: Buffer): Part[] {
    const parts: Part[] = [];
    let bytes = Buffer.concat([this.rest, chunk]);
    while (bytes.length > 0 && this.expected !== 'nothing') {
      if (this.expected === 'body') {
        const body = bytes.subarray(0, this.bodyLeftBytes);
        parts.push({ kind: 'body', bytes: body });
        bytes = bytes.subarray(body.length);
        if ((this.bodyLeftBytes -= body.length) === 0) this.expected = 'chunk-size';
        continue;
      }
      const lineEnd = bytes.indexOf('\n');
      if (lineEnd < 0 && bytes.length <= LIMITS.caster.longestLineBytes) break;
      const answer =
        lineEnd < 0 ? this.end({ kind: 'garbled' }) : this.read(bytes.toString('latin1', 0, lineEnd).trim());
      if (answer) parts.push(answer);
      bytes = bytes.subarray(lineEnd + 1);
    }
    this.rest = this.expected === 'nothing' ? Buffer.alloc(0) : bytes;
    return parts;
  }

  private read(line: string): Answer | undefined {
    if (this.expected === 'status') return this.readStatus(line);
    return this.expected === 'header' ? this.readHeader(line) : this.readChunkSize(line);
  }

  private readStatus(line: string): Answer | undefined {
    // Any headers that follow these two count as body, where they are skipped like other noise.
    if (/^(?:ICY|SOURCETABLE) 200\b/.test(line)) {
      this.expected = 'body';
      return { kind: line.startsWith('ICY') ? 'stream' : 'table' };
    }
    if (/^ERROR.*password/i.test(line)) return this.end({ kind: 'refused', status: 401 });
    const status = Number(/^(?:HTTP\/1\.[01]|ICY) (\d{3})\b/.exec(line)?.[1]);
    if (status !== 200) return this.end(status ? { kind: 'refused', status } : { kind: 'garbled' });
    this.expected = 'header';
    return undefined;
  }

  private readHeader(line: string): Answer | undefined {
    this.isChunked ||= /^transfer-encoding:.*chunked/i.test(line);
    this.isTable ||= /^content-type:\s*gnss\/sourcetable/i.test(line);
    if (line !== '') return undefined;
    this.expected = this.isChunked ? 'chunk-size' : 'body';
    return { kind: this.isTable ? 'table' : 'stream' };
  }

  private readChunkSize(line: string): Answer | undefined {
    // The line end that closes the chunk before.
    if (line === '') return undefined;
    if (!/^[\da-f]{1,8}\s*(?:;|$)/i.test(line)) return this.end({ kind: 'garbled' });
    this.bodyLeftBytes = parseInt(line, 16);
    this.expected = this.bodyLeftBytes > 0 ? 'body' : 'nothing';
    return undefined;
  }

  private end(answer: Answer): Answer {
    this.expected = 'nothing';
    return answer;
  }
}
