import { parentPort } from 'node:worker_threads';
import { HoverlineError, messageOf } from '../errors.js';
import { CHECKED } from './checked-planning.js';
import type { Answer, Question } from './worker-planner.js';

parentPort!.on('message', ({ id, task, request }: Question) => {
  let answer: Answer;
  try {
    answer = { id, result: CHECKED[task](request as never) };
  } catch (error) {
    answer = { id, code: error instanceof HoverlineError ? error.code : 'planner-failed', message: messageOf(error) };
  }
  parentPort!.postMessage(answer);
});
