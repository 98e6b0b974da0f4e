import { fork } from 'node:child_process';
import { join } from 'node:path';

/** Flies the seeds in `processes` processes at once. One that dies fails its seed, and is replaced. */
export async function flyAll(flier, seeds, processes, onFlight) {
  const { lostSeed } = await import(flier);
  const waiting = [...seeds];
  const work = () =>
    new Promise<void>((resolve, reject) => {
      const child = fork(join(import.meta.dirname, 'pool-worker.ts'), [flier]);
      let seed;
      child.on('message', (flight) => {
        if (flight !== 'ready') onFlight(flight);
        seed = waiting.shift();
        if (seed === undefined) child.disconnect();
        else child.send(seed);
      });
      child.on('exit', (code, signal) => {
        if (seed === undefined) return code === 0 ? resolve() : reject(new Error('A flying process did not start.'));
        onFlight(lostSeed(seed, [`its process ended with ${signal ?? code}`]));
        resolve(work());
      });
    });
  await Promise.all(Array.from({ length: processes }, work));
}
