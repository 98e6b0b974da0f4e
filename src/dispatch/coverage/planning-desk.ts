// Planning in flight. One task runs at a time, so that each sees the routes of the one before.
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';

/** The most urgent first. */
const PRIORITIES = ['route', 'cover', 'retime'] as const;

export interface Task {
  priority: (typeof PRIORITIES)[number];
  deadlineS: number;
  /** False once the state that it was made for has gone. It is then stopped, or its answer dropped. */
  stands(): boolean;
  /** Plans, and returns what to do with the answer. */
  run(signal: AbortSignal): Promise<() => void>;
  /** It threw, or missed its deadline. */
  failed(cause: unknown): void;
}

export class PlanningDesk {
  private running: { task: Task; sinceMs: number; controller: AbortController } | undefined;

  constructor(
    private readonly context: Context,
    /** Runs a step so that a fault in it is reported, and stops nothing else. */
    private readonly attempt: (step: () => void) => void,
  ) {}

  get busy(): boolean {
    return this.running !== undefined;
  }

  /** `offers` gives each priority's next task, and is asked only where that could start now. */
  tick(offers: Partial<Record<Task['priority'], () => Task | undefined>>): void {
    const nowMs = this.context.now();
    if (this.running && !this.running.task.stands()) this.cancel();
    const { running } = this;
    if (running && nowMs - running.sinceMs > running.task.deadlineS * 1000) {
      this.cancel();
      return running.task.failed(new Error(`the planner gave no answer in ${running.task.deadlineS} s.`));
    }
    if (running && nowMs - running.sinceMs < LIMITS.preemptAfterMs) return;
    for (const priority of running ? PRIORITIES.slice(0, PRIORITIES.indexOf(running.task.priority)) : PRIORITIES) {
      const task = offers[priority]?.();
      if (task) return this.start(task, nowMs);
    }
  }

  cancel(): void {
    this.running?.controller.abort();
    this.running = undefined;
  }

  private start(task: Task, sinceMs: number): void {
    this.cancel();
    const controller = new AbortController();
    this.running = { task, sinceMs, controller };
    const finish = (step: () => void) => {
      if (controller.signal.aborted) return;
      this.running = undefined;
      this.attempt(() => task.stands() && step());
    };
    task.run(controller.signal).then(finish, (error: unknown) => finish(() => task.failed(error)));
  }
}
