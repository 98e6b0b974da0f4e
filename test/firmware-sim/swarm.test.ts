import fc from 'fast-check';
import geodesic from 'geographiclib-geodesic';
import { describe, expect, it } from 'vitest';
import { ApproachWatch } from '../../firmware-sim/approach.js';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, padsInRow } from '../../firmware-sim/swarm.js';
import { common } from '../../src/mavlink/codec.js';
import { expectNear, metresFrom, speedOf } from './behaviours/scenario.js';
import { bench, copterAt, createProbe, hover, takeoff, waypoint } from './probe.js';

async function hovering(copterOptions?, swarmOptions?) {
  const rig = bench(copterOptions, swarmOptions);
  await rig.probe.launch([takeoff(20), hover(0, 0, 20)]);
  await rig.wait(25);
  return rig;
}

describe('the closest approach', () => {
  it('shows five copters nearly colliding when launched to one height and recalled with RTL', async () => {
    const clock = createSteppedClock();
    const swarm = createSwarm({ scheduler: clock, copters: padsInRow(5, 4), skipBoot: true });
    const probes = swarm.copters.map(({ sysid }) => createProbe(swarm.link({ sysids: [sysid] }), clock, { sysid }));
    for (const [index, probe] of probes.entries()) await probe.launch([takeoff(20), hover(200 - 40 * index, 0, 20)]);
    expect(swarm.closestApproach).toBeUndefined();
    await clock.advance(60_000);
    for (const probe of probes) await probe.setMode('RTL');
    await clock.until(() => swarm.copters.every(({ armed }) => !armed), 200_000);
    expect(swarm.closestApproach.distanceM).toBeLessThan(0.5);
    await swarm.close();
    expect(clock.pendingTimers).toBe(0);
  });

  it('catches two that pass between samples, and ignores one on the ground', () => {
    const flyers = [1, 2, 3].map((sysid) => ({ sysid, flyingAt: undefined }));
    const watch = new ApproachWatch(flyers);
    for (const x of [-5, 5]) {
      flyers[0].flyingAt = { x, y: 0, z: 10 };
      flyers[2].flyingAt = { x: -x, y: 0, z: 12 };
      watch.sample(x);
    }
    expect(watch.closest).toEqual({ distanceM: 2, sysids: [1, 3], atMs: 5 });
  });

  it('is the least over all pairs', () => {
    const place = fc.integer({ min: -200, max: 200 });
    const snapshot = fc.array(fc.record({ x: place, y: place, z: place }), { minLength: 8, maxLength: 8 });
    function closest(snapshots, indexes) {
      const flyers = indexes.map((sysid) => ({ sysid, flyingAt: undefined }));
      const watch = new ApproachWatch(flyers);
      for (const places of snapshots) {
        for (const flyer of flyers) flyer.flyingAt = places[flyer.sysid];
        watch.sample(0);
      }
      return watch.closest.distanceM;
    }
    const all = [...Array(8).keys()];
    const pairs = all.flatMap((one) => all.slice(one + 1).map((other) => [one, other]));
    const property = fc.property(fc.array(snapshot, { minLength: 1, maxLength: 3 }), (snapshots) => {
      expect(closest(snapshots, all)).toBeCloseTo(Math.min(...pairs.map((pair) => closest(snapshots, pair))), 9);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the embedded copter', () => {
  it('flies alike for the same seed only', async () => {
    const wind = { speedMps: 4, fromDeg: 0, gustMps: 2 };
    const fly = async (seed) => (await hovering({}, { seed, wind })).copter.position;
    expect(await fly(3)).toEqual(await fly(3));
    expect(await fly(3)).not.toEqual(await fly(4));
  });

  it('reports reaching the take-off in some flights and not in others', async () => {
    const counts = new Set();
    for (let seed = 1; seed <= 10; seed++) {
      counts.add((await hovering({}, { seed })).probe.heard(common.MissionItemReached).length);
    }
    expect(counts).toEqual(new Set([0, 1]));
  });

  it('reports where it truly is, and how it moves', async () => {
    const { probe, copter, until } = bench({ gpsNoiseM: 0, groundAmslM: 100 });
    await probe.launch([takeoff(10), waypoint(120, -160, 40)]);
    await until(() => copter.position.x > 60, 60);
    const report = await probe.request(common.GlobalPositionInt);
    const { position, velocity } = copter;
    expect(report).toMatchObject({ lat: Math.round(position.lat * 1e7), lon: Math.round(position.lon * 1e7) });
    expect([report.alt - 100_000, report.relativeAlt]).toEqual(Array(2).fill(Math.round(position.z * 1000)));
    expect([report.vy, report.vx, -report.vz]).toEqual(Object.values(velocity).map((mps) => Math.round(mps * 100)));
    expectNear(report.hdg / 100, 143.1, 1);
  });

  it.each([
    ['classic', { WPNAV_SPEED: 700, RTL_ALT: 1500, LAND_SPEED: 50, SYSID_MYGCS: 255 }, 'WP_SPD'],
    ['metric', { WP_SPD: 7, RTL_ALT_M: 15, LAND_SPD_MS: 0.5, MAV_GCS_SYSID: 255 }, 'WPNAV_SPEED'],
  ])('answers to the %s parameter names only', async (parameterNames, expected, absent) => {
    const { probe, wait } = bench({ parameterNames, params: { WP_SPD: 7 } });
    probe.send(common.ParamRequestList, {});
    await wait(1);
    const values = Object.fromEntries(probe.heard(common.ParamValue).map((each) => [each.paramId, each.paramValue]));
    expect(values).toMatchObject(expected);
    expect(values).not.toHaveProperty(absent);
  });

  it('can accept unsigned frames while it signs, as channel 0 does', async () => {
    const { probe } = bench({ signingKey: new Uint8Array(32).fill(1), acceptsUnsigned: true });
    expect(await probe.setMode('GUIDED')).toBe(0);
    expect(probe.frames.at(-1).signed).toBe(true);
  });

  it('flies and drains by its factors', async () => {
    const { probe, copter, until } = bench({ speedFactor: 0.7, drainFactor: 2 });
    await probe.launch([takeoff(10), waypoint(200, 0, 10)]);
    await until(() => copter.position.x > 120, 60);
    expectNear(speedOf(copter), 7, 0.2);
    expectNear((await probe.request(common.SysStatus)).currentBattery / 100, 2 * 28.9, 0.5);
  });

  it('hovers for 21 minutes on 10,000 mAh, and then falls', async () => {
    const { copter, until } = await hovering();
    expectNear((await until(() => !copter.airborne, 1800)) / 60, 21, 0.5);
    expect(copter.landings).toMatchObject([{ chargeMah: 0 }]);
    expect(copter.landings[0].speedMps).toBeGreaterThan(10);
  });

  it('falls and says no more when killed', async () => {
    const { probe, copter, wait } = await hovering();
    copter.kill();
    await wait(0.1);
    const heard = probe.frames.length;
    await wait(10);
    expect(copter).toMatchObject({ alive: false, armed: false, airborne: false });
    expect(probe.frames).toHaveLength(heard);
  });

  it('is held off its station by a push, and returns', async () => {
    const { copter, wait } = await hovering();
    copter.push({ y: 15 });
    await wait(15);
    expect(metresFrom(copter, 0, 15, 20)).toBeLessThan(1);
    copter.push({});
    await wait(15);
    expect(metresFrom(copter, 0, 0, 20)).toBeLessThan(1);
  });

  it('lands when it loses its fix, and returns from a fence', async () => {
    const blind = await hovering();
    blind.copter.setGpsFix(false);
    await blind.wait(9);
    expect(blind.copter.mode).toBe('LAND');
    expect((await hovering({ params: { FENCE_ENABLE: 1, FENCE_ALT_MAX: 15 } })).copter.mode).toBe('RTL');
  });

  it('keeps its mission but not its telemetry rates over a battery swap, and reads any pack as full', async () => {
    const { probe, copter, wait } = bench();
    await probe.upload([takeoff(10)]);
    await probe.stream(common.GlobalPositionInt, 4);
    copter.swapBattery(0.5);
    await wait(45);
    expect(probe.heard(common.GlobalPositionInt)).toEqual([]);
    expect(copter.mission).toHaveLength(2);
    expect(copter.chargeMah).toBe(5000);
    expect(await probe.request(common.SysStatus)).toMatchObject({ batteryRemaining: 100, voltageBattery: 11_520 });
  });
});

it.each([
  { lat: 47.4, lon: 8.5 },
  { lat: -17, lon: 179.9999 },
])('sets out pads at their true spacing from %o', (home) => {
  const [first, , third] = padsInRow(3, 50, home);
  expect(geodesic.Geodesic.WGS84.Inverse(first.lat, first.lon, third.lat, third.lon).s12).toBeCloseTo(100, 3);
  expect(Math.abs(third.lon)).toBeLessThanOrEqual(180);
});

it.each([
  [[], 'no copters'],
  [[copterAt(256, 0, 0)], 'use 1 to 255'],
  [[{ sysid: 1, lat: 149, lon: -35 }], 'Copter 1 stands at 149, -35'],
  [[copterAt(1, 0, 0, { params: { WP_SPEED: 5 } })], 'cannot set WP_SPEED'],
])('refuses the copters %j', (copters, message) => {
  expect(() => createSwarm({ scheduler: createSteppedClock(), copters })).toThrow(message);
});
