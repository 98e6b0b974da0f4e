import { expect, test } from 'vitest';
import { budgetRates, telemetryBytesPerS } from '../../src/autopilot/requests/rate-budget.js';
import { windOf } from '../../src/autopilot/telemetry/readings.js';
import { common } from '../../src/mavlink/codec.js';
import { flying, rig } from '../autopilot/rig.js';

async function attitudesIn({ swarm, clock }, ms) {
  let count = 0;
  const stop = swarm.radio.drop(({ direction, messageId }) => {
    if (direction === 'downlink' && messageId === common.Attitude.MSG_ID) count++;
  });
  await clock.advance(ms);
  stop();
  return count;
}

test('attitudes are asked for in flight only, every two seconds', async () => {
  const parked = rig({ skipBoot: true });
  await parked.ready();
  expect(await attitudesIn(parked, 10_000)).toBe(0);
  expect(await attitudesIn(await flying(), 20_000)).toBe(10);
});

test('attitudes take only the room that the other telemetry leaves', () => {
  for (let drones = 1; drones <= 12; drones++) {
    const { rates, attitudeMs } = budgetRates(4, { bytesPerS: 5760, drones, signed: false });
    const room = (0.6 * 5760) / drones - telemetryBytesPerS(rates, false);
    expect(40_000 / attitudeMs).toBeLessThanOrEqual(Math.max(room, 2.5));
  }
});

test('the WIND that a stock ArduCopter sends, which is all zero, is no estimate', () => {
  expect(windOf({ direction: -180, speed: 0 })).toBeUndefined();
  expect(windOf({ direction: NaN, speed: 3 })).toBeUndefined();
  expect(windOf({ direction: -90, speed: 4 })).toEqual({ fromDeg: 270, speedMps: 4 });
});
