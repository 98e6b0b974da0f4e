import type { Worker } from 'node:worker_threads';
import type { Planner } from '../dispatch/context.js';
import { HoverlineError, messageOf } from '../errors.js';
import { startWorker } from '../start-worker.js';
import { planningCancelled } from './delayed-planner.js';

export interface Question {
  id: number;
  task: keyof Planner;
  request: unknown;
}

export type Answer = { id: number } & ({ result: unknown } | { code: string; message: string });

/** Plans on a thread of its own, so that no search delays a heartbeat. A thread that dies is replaced. */
export class WorkerPlanner implements Planner {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private questions = 0;
  private isClosed = false;

  plan: Planner['plan'] = (request, signal) => this.ask('plan', request, signal);
  amend: Planner['amend'] = (request, signal) => this.ask('amend', request, signal);
  planReturn: Planner['planReturn'] = (request, signal) => this.ask('planReturn', request, signal);
  retime: Planner['retime'] = (request, signal) => this.ask('retime', request, signal);

  /** Loads the planner ahead of the first question. */
  start(): Worker {
    if (this.worker) return this.worker;
    // A search makes much short-lived garbage, which a large nursery would only keep resident.
    const worker = startWorker('planner-worker', import.meta.url, { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
    let cause = 'it was stopped';
    worker.on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer));
    worker.on('error', (error) => (cause = messageOf(error)));
    worker.on('exit', () => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      const message = `The planner ended without an answer: ${cause}. Plan again.`;
      for (const [id, settle] of this.waiting) settle({ id, code: 'planner-failed', message });
    });
    return (this.worker = worker);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.worker?.terminate();
  }

  /** A search cannot be interrupted, and one that hangs would hold up all that come after it. */
  private replace(): void {
    if (this.waiting.size > 0) return;
    void this.worker?.terminate();
    this.worker = undefined;
    this.start();
  }

  private ask<Result>(task: keyof Planner, request: unknown, signal?: AbortSignal): Promise<Result> {
    // A plan that was still reading its terrain would start a thread that nobody stops.
    if (this.isClosed) return Promise.reject(planningCancelled());
    const id = ++this.questions;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (answer) => {
        this.waiting.delete(id);
        if ('result' in answer) resolve(answer.result as Result);
        else reject(new HoverlineError(answer.code, answer.message));
      });
      signal?.addEventListener('abort', () => {
        if (!this.waiting.delete(id)) return;
        reject(planningCancelled());
        this.replace();
      });
      this.start().postMessage({ id, task, request } satisfies Question);
    });
  }
}
