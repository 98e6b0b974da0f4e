import { describe, expect, it } from 'vitest';
import { fresh, isSilent } from '../../src/autopilot/telemetry/fresh.js';
import { budgetRates, telemetryBytesPerS } from '../../src/autopilot/requests/rate-budget.js';
import { rig } from './rig.js';

const signal = new AbortController().signal;
const SERIAL_BYTES_PER_S = 5760;

describe('two aircraft with one id', () => {
  it.each([
    ['on a clean link', {}],
    ['at 30% loss', { loss: 0.3, delayMs: 100 }],
  ])('are a conflict %s, and neither is armed', async (_name, faults) => {
    const { clock, fleet, swarm, readiness } = rig({ copters: [{}, { sysid: 1 }], faults });
    for (let waitedMs = 0; waitedMs < 70_000; waitedMs += 250) {
      await clock.advance(250);
      expect(readiness()?.reasons).not.toEqual([]);
    }
    expect(readiness().reasons).toEqual([expect.stringContaining('id conflict')]);
    await expect(fleet.vehicle(1).arm(signal)).rejects.toMatchObject({ code: 'id-conflict' });
    expect(swarm.copters.map(({ armCount }) => armCount)).toEqual([0, 0]);
  });
});

it('keeps one drone ready throughout, on two links with 30% loss, reordering and duplicates', async () => {
  const { clock, fleet, ready, readiness } = rig({
    faults: { loss: 0.3, delayMs: 200, jitterMs: 200, reorder: 0.2, duplicate: 0.2 },
    links: (swarm) => [swarm.link({ name: 'a' }), swarm.link({ name: 'b' })],
  });
  await ready();
  for (let waitedMs = 0; waitedMs < 300_000; waitedMs += 200) {
    await clock.advance(200);
    expect(readiness().reasons).toEqual([]);
  }
  expect(fleet.vehicles()).toHaveLength(1);
});

it('shows a drone silent within 5 s, and takes it back', async () => {
  const { clock, copter, ready } = rig();
  const vehicle = await ready();
  copter.setSilent(true);
  await clock.advance(4800);
  expect(isSilent(vehicle.state, clock.now())).toBe(true);
  expect(fresh(vehicle.state, 'position', clock.now())).toBeUndefined();
  await clock.advance(20_000);
  copter.setSilent(false);
  await ready(3000);
  expect(vehicle.state.bootCount).toBe(0);
});

it('asks for everything again after a battery swap', async () => {
  const { clock, copter, ready, readiness } = rig({ faults: { loss: 0.2, reorder: 0.2 } });
  const vehicle = await ready();
  copter.swapBattery();
  copter.setParam('WPNAV_SPEED', 600);
  await clock.advance(4000);
  expect(readiness().reasons).not.toEqual([]);
  await ready();
  expect(vehicle.state).toMatchObject({ bootCount: 1, idConflict: false, figures: { cruiseMps: 6 } });
});

it('fits ten drones on one 57,600-baud radio, with room for a command', async () => {
  const { clock, swarm, ready } = rig({
    copters: Array(10).fill({}),
    faults: { bytesPerS: SERIAL_BYTES_PER_S, loss: 0.2 },
    radio: { bytesPerS: SERIAL_BYTES_PER_S },
  });
  const vehicle = await ready(70_000);
  const before = swarm.radio.counts.downlink.bytes;
  await clock.advance(30_000);
  expect((swarm.radio.counts.downlink.bytes - before) / 30).toBeLessThan(SERIAL_BYTES_PER_S * 0.7);
  swarm.radio.set({ bytesPerS: SERIAL_BYTES_PER_S });
  await clock.resolve(vehicle.setMode('GUIDED', signal), 1000);
});

it('slows the rates as a link fills, and says when none fit', () => {
  const budget = (drones, signed = false) => budgetRates(4, { bytesPerS: SERIAL_BYTES_PER_S, drones, signed });
  expect(budget(1).rates).toEqual({ positionMs: 250, statusMs: 500, slowMs: 1000 });
  expect(budget(10).rates).toEqual({ positionMs: 250, statusMs: 500, slowMs: 2000 });
  for (let drones = 1; drones <= 20; drones++) {
    expect(drones * telemetryBytesPerS(budget(drones, true).rates, true)).toBeLessThanOrEqual(SERIAL_BYTES_PER_S * 0.6);
  }
  expect(budget(60).fits).toBe(false);
});
