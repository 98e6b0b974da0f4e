import { describe, expect, it } from 'vitest';
import { flying } from './rig.js';

describe('deafness', () => {
  it('is seen after about 5 s, and is over as soon as the drone answers', async () => {
    const { clock, swarm, vehicle } = await flying();
    swarm.radio.set({ uplink: { blackout: true } });
    await clock.advance(2900);
    expect(vehicle.state.deaf).toBe(false);
    await clock.advance(2600);
    expect(vehicle.state.deaf).toBe(true);
    swarm.radio.set({});
    await clock.advance(1300);
    expect(vehicle.state.deaf).toBe(false);
  });

  it('is not mistaken for 30% loss, or for a blackout', async () => {
    const { clock, swarm, vehicle } = await flying();
    const seen = new Set();
    vehicle.state$.subscribe(({ deaf }) => seen.add(deaf));
    for (const blackout of [false, true, false, true, false]) {
      swarm.radio.set({ loss: 0.3, delayMs: 100, blackout });
      await clock.advance(blackout ? 20_000 : 120_000);
    }
    expect([...seen]).toEqual([false]);
  });
});

it.each([5000, 12_000])('gives the true age of telemetry that a buffer holds for %d ms', async (delayMs) => {
  const { clock, swarm, vehicle } = await flying();
  expect(vehicle.state.position.value.lateMs).toBe(0);
  swarm.radio.set({ downlink: { delayMs } });
  await clock.advance(delayMs);
  for (let ms = 0; ms < 60_000; ms += 500) {
    await clock.advance(500);
    expect(Math.abs(vehicle.state.position.value.lateMs - delayMs)).toBeLessThan(300);
    expect(vehicle.state).toMatchObject({ idConflict: false, bootCount: 0, deaf: false });
  }
  expect(vehicle.state.link.latencyMs).toBeGreaterThan(delayMs * 0.9);
  swarm.radio.set({});
  await clock.advance(delayMs + 1000);
  expect(vehicle.state.position.value.lateMs).toBe(0);
  expect(vehicle.state).toMatchObject({ idConflict: false, bootCount: 0 });
});
