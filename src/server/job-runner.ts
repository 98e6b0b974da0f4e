import type { Worker } from 'node:worker_threads';
import { HoverlineError } from '../errors.js';
import { startWorker } from '../start-worker.js';
import type { JobAnswer, Jobs } from './jobs.js';

const MAX_RUNNING = 4;
/** A job that outgrows this ends alone, where it would otherwise take the daemon with it. */
const resourceLimits = { maxOldGenerationSizeMb: 1024 };

/** Keeps files and reports off the thread that sends heartbeats. */
export class JobRunner {
  private readonly running = new Set<Worker>();

  async run<Name extends keyof Jobs>(
    name: Name,
    ...args: Parameters<Jobs[Name]>
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    if (this.running.size >= MAX_RUNNING) {
      throw new HoverlineError('busy', 'The daemon is at work on other files: try again in a moment.');
    }
    const worker = startWorker('job-worker', import.meta.url, { workerData: { name, args }, resourceLimits });
    this.running.add(worker);
    try {
      const answer = await new Promise<JobAnswer>((resolve, reject) => {
        worker.once('message', resolve).on('error', reject);
        worker.once('exit', () => reject(new Error('The work was stopped before it ended.')));
      });
      if ('result' in answer) return answer.result as Awaited<ReturnType<Jobs[Name]>>;
      throw answer.code ? new HoverlineError(answer.code, answer.message) : new Error(answer.message);
    } finally {
      this.running.delete(worker);
      void worker.terminate();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.running].map((worker) => worker.terminate()));
  }
}
