import { setImmediate } from 'node:timers/promises';

const LONGEST_WORK_MS = 15;
let lastMs = 0;

/** Awaited between steps of long work, so that heartbeats and telemetry go on meanwhile. */
export async function breathe(): Promise<void> {
  if (performance.now() - lastMs < LONGEST_WORK_MS) return;
  await setImmediate();
  lastMs = performance.now();
}
