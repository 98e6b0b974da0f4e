import { abortedError } from './exchange.js';

interface Line {
  active: number;
  waiting: Set<() => void>;
}

/** Lets at most `limit` jobs run under each key, in order of arrival. */
export class Turns<Key> {
  private readonly lines = new Map<Key, Line>();

  constructor(private readonly limit: number) {}

  /** A job that need not wait starts before this returns. */
  async take<Result>(key: Key, signal: AbortSignal | undefined, job: () => Promise<Result>): Promise<Result> {
    if (signal?.aborted) throw abortedError();
    const line = this.lines.get(key) ?? { active: 0, waiting: new Set() };
    this.lines.set(key, line);
    if (line.active < this.limit) line.active++;
    else await waitIn(line, signal);
    try {
      return await job();
    } finally {
      const [next] = line.waiting;
      if (next) next();
      else if (--line.active === 0) this.lines.delete(key);
    }
  }
}

function waitIn({ waiting }: Line, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const proceed = (): void => {
      waiting.delete(proceed);
      signal?.removeEventListener('abort', leave);
      resolve();
    };
    const leave = (): void => {
      waiting.delete(proceed);
      reject(abortedError());
    };
    waiting.add(proceed);
    signal?.addEventListener('abort', leave, { once: true });
  });
}
