import { describe, expect, it } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { ekf, gps, heartbeat, position, scriptedFleet } from './scripted.js';

describe('a position', () => {
  it('rests on the estimator, and on the second receiver when the first fails', () => {
    const { sender, state } = scriptedFleet();
    const second = build(common.Gps2Raw, { fixType: 3, satellitesVisible: 14, eph: 90, hAcc: 400 });
    sender().send(heartbeat(), second, gps(1), ekf(), position(1000, { alt: 512_300 }));
    expect(state().position.value).toMatchObject({ elevationM: 512.3, accuracyM: 0.4, lateMs: 0 });
    expect(state().gps.value.satellites).toBe(14);
    expect(state().noPosition).toBeUndefined();
  });

  it.each([
    [1, 167, 'it has no GPS fix'],
    [3, 167, 'its estimator does not trust its GPS'],
    [3, 1024, 'its estimator has not started'],
  ])('is missing for a named cause with fix %d and flags %d', (fixType, flags, cause) => {
    const { sender, state } = scriptedFleet();
    const copter = sender();
    copter.send(heartbeat(), gps(fixType), ekf(flags));
    expect(state().noPosition).toBe(cause);
    copter.send(ekf());
    expect(state().noPosition).toBeUndefined();
  });
});

it('shows a failing receiver or battery, but not one that is absent', () => {
  const { sender, state } = scriptedFleet();
  const copter = sender();
  copter.send(heartbeat(), build(common.SysStatus, { onboardControlSensorsEnabled: 0x1_0000 }));
  expect(state().failing).toEqual({ radio: true, battery: false });
  copter.send(build(common.SysStatus, { onboardControlSensorsEnabled: 0x200_0000 }));
  expect(state().failing).toEqual({ radio: false, battery: true });
});

it('lists an aircraft from any receiver, until its report is stale', async () => {
  const { clock, fleet, sender } = scriptedFleet();
  const report = { ICAOAddress: 7, callsign: 'HEMS1', lat: 47e7, lon: 8e7, altitude: 600_000, flags: 31, tslc: 2 };
  sender({ compid: 156 }).send(
    build(common.AdsbVehicle, { ...report, heading: 9000, horVelocity: 5000, verVelocity: -200 }),
    build(common.AdsbVehicle, { ...report, ICAOAddress: 8, flags: 0 }),
  );
  expect(fleet.aircraft()).toEqual([
    {
      ...{ icao: 7, callsign: 'HEMS1', lat: 47, lon: 8, elevationM: 600, atMs: clock.now() - 2000 },
      ...{ northMps: expect.closeTo(0), eastMps: 50, upMps: -2 },
    },
  ]);
  await clock.advance(19_000);
  expect(fleet.aircraft()).toEqual([]);
});
