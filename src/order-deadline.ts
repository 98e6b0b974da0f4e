// The sender's half of an order's deadline, shared by the command line and the console.
import { HoverlineError } from './errors.js';

export const DEADLINE_HEADER = 'hoverline-deadline-ms';
export const ANSWER_WITHIN_MS = 5000;
/** An order that is taken at its deadline has this long for its answer to come back. */
const WAY_BACK_MS = 500;

export type Exchange = (
  route: string,
  body: object | undefined,
  headers: Record<string, string>,
  signal: AbortSignal,
) => Promise<unknown>;

/** Sends an order that cannot be carried out once we have stopped waiting. The two clocks need not agree. */
export async function sendOrder<Answer>(exchange: Exchange, route: string, body: object): Promise<Answer> {
  const lastMs = performance.now() + ANSWER_WITHIN_MS - WAY_BACK_MS;
  const signal = AbortSignal.timeout(ANSWER_WITHIN_MS);
  const explained = (fate: string) => (error: unknown) => {
    const unanswered = error instanceof HoverlineError && error.code === 'no-answer';
    throw unanswered ? new HoverlineError(error.code, `${error.message} ${fate}`) : error;
  };

  const headers: Record<string, string> = {};
  try {
    const { nowMs } = (await exchange('clock', undefined, {}, signal)) as { nowMs: number };
    headers[DEADLINE_HEADER] = String(Math.floor(nowMs + lastMs - performance.now()));
  } catch (error) {
    // A daemon of an earlier release has no clock to ask, and must still be recalled.
    if (!(error instanceof HoverlineError && error.code === 'not-found')) explained('The order was not sent.')(error);
  }
  const unknownFate = explained('The order may have been taken; if not, it has lapsed. Check the status.');
  return (await exchange(route, body, headers, signal).catch(unknownFate)) as Answer;
}
