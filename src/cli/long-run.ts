import { setImmediate } from 'node:timers/promises';
import type { Steps } from '../solver/incumbent.js';

const TURN_MS = 100;

/** A long computation in the foreground, with a line of progress on a terminal. Ctrl-C asks it to stop; a second ends the process. */
export class LongRun {
  interrupted = false;

  async drive<Result>(steps: Steps<Result>, progress: () => string): Promise<Result> {
    const interrupt = () => (this.interrupted = true);
    const live = process.stderr.isTTY && process.env.TERM !== 'dumb';
    const draw = (line: string) =>
      live && process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    process.once('SIGINT', interrupt);
    try {
      for (let turnEndsMs = performance.now() + TURN_MS; ;) {
        const step = steps.next();
        if (step.done) return step.value;
        if (performance.now() < turnEndsMs) continue;
        draw(progress());
        await setImmediate();
        turnEndsMs = performance.now() + TURN_MS;
      }
    } finally {
      process.off('SIGINT', interrupt);
      draw('');
    }
  }
}
