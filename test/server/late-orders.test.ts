import { expect, test } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { HoverlineError } from '../../src/errors.js';
import { DEADLINE_HEADER, sendOrder } from '../../src/order-deadline.js';
import { serve } from './harness.js';

test("an order is taken up to its deadline on the daemon's clock, and never after", async () => {
  const clock = createSteppedClock();
  const { send, station } = await serve({ scheduler: clock });
  const headers = { [DEADLINE_HEADER]: (await send('GET', 'clock')).json.nowMs + 4000 };
  await clock.advance(4000);
  expect((await send('POST', 'pause', {}, headers)).status).toBe(200);
  await clock.advance(1);
  for (const [route, body] of Object.entries({ land: {}, dispatch: { planId: 'a' }, accept: { proposalId: 'a' } })) {
    expect(await send('POST', route, body, headers)).toMatchObject({
      status: 409,
      json: { error: { code: 'order-expired' } },
    });
  }
  expect((await send('POST', 'land', {}, { [DEADLINE_HEADER]: 'soon' })).status).toBe(400);
  expect(station.calls).toEqual([['pause', undefined]]);
});

test("the sender's deadline falls before it stops waiting, and it says what is known of an unanswered order", async () => {
  let deadlineMs;
  const hangsOnOrder = async (route, _, headers) => {
    if (route === 'clock') return { nowMs: 1_000_000 };
    deadlineMs = Number(headers[DEADLINE_HEADER]);
    throw new HoverlineError('no-answer', 'No answer.');
  };
  await expect(sendOrder(hangsOnOrder, 'land', {})).rejects.toThrow(/may have been taken; if not, it has lapsed/);
  expect(deadlineMs).toBeGreaterThan(1_000_000);
  expect(deadlineMs).toBeLessThan(1_005_000);
});

test('a daemon with no clock route still gets the order', async () => {
  const earlier = async (route) => {
    if (route === 'clock') throw new HoverlineError('not-found', 'There is no such route.');
    return { ok: true };
  };
  expect(await sendOrder(earlier, 'recall', {})).toEqual({ ok: true });
});
