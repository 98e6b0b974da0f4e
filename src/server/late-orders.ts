import { setTimeout } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { interval, type SchedulerLike } from 'rxjs';
import { HoverlineError } from '../errors.js';
import { DEADLINE_HEADER } from '../order-deadline.js';
import { InputError } from './refusals.js';
import { answers, number, output } from './schemas.js';

const PULSE_MS = 250;
/** A longer gap between two pulses was a hang, in which requests may have lain unread. */
const HANG_MS = 1500;
/** Long enough to read the hang-up that lies behind such a request. */
const HANG_UP_READ_MS = 50;

const lapsed = (cause: string) =>
  new HoverlineError('order-expired', `The order was not carried out: ${cause}. Give it again if it still stands.`);

/** Refuses each POST to `app` that is past its deadline, or whose sender gave up while the daemon hung. */
export function refuseLateOrders(app: FastifyInstance, scheduler: SchedulerLike): void {
  let [pulsedMs, wokeMs] = [scheduler.now(), -Infinity];
  const pulse = () => {
    const nowMs = scheduler.now();
    if (nowMs - pulsedMs > HANG_MS) wokeMs = nowMs;
    return (pulsedMs = nowMs);
  };
  const pulses = interval(PULSE_MS, scheduler).subscribe(pulse);
  app.addHook('onClose', (_, done) => (pulses.unsubscribe(), done()));

  app.addHook('preHandler', async ({ method, headers, socket }) => {
    if (method !== 'POST') return;
    const deadline = headers[DEADLINE_HEADER];
    if (deadline !== undefined) {
      if (!/^\d+(\.\d+)?$/.test(String(deadline))) {
        throw new InputError('bad-request', `${DEADLINE_HEADER} must be a time in milliseconds, as GET clock gives.`);
      }
      if (scheduler.now() > Number(deadline)) throw lapsed('it reached the station after its deadline');
    } else if (pulse() - wokeMs <= HANG_MS) {
      await setTimeout(HANG_UP_READ_MS);
      if (socket.destroyed || socket.readableEnded) throw lapsed('its sender had stopped waiting');
    }
  });

  const description = `An order with the header \`${DEADLINE_HEADER}\` is refused once this clock is past that time.`;
  const summary = "The daemon's steady clock";
  const response = answers(output({ nowMs: number }));
  app.get('/clock', { schema: { tags: ['Flight'], operationId: 'getClock', summary, description, response } }, () => ({
    nowMs: scheduler.now(),
  }));
}
