import { parentPort, workerData } from 'node:worker_threads';
import { HoverlineError, messageOf } from '../errors.js';
import { JOBS, type JobAnswer, type Jobs } from './jobs.js';

const { name, args } = workerData as { name: keyof Jobs; args: unknown[] };
const answer = await (JOBS[name] as (...args: unknown[]) => Promise<unknown>)(...args).then(
  (result): JobAnswer => ({ result }),
  (error): JobAnswer => ({ code: error instanceof HoverlineError ? error.code : undefined, message: messageOf(error) }),
);
parentPort!.postMessage(answer);
