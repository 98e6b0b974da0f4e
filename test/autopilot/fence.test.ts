import { filter, map, merge, Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { fenceOf } from '../../src/autopilot/fence/items.js';
import { fenceFleet } from '../../src/cli/commands/fence.js';
import { readZones } from '../../src/formats/zones/read.js';
import { build, common, encode } from '../../src/mavlink/codec.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { connect } from '../../src/station/connection.js';
import { place } from '../flight/truth.js';
import { area } from '../formats/zone-samples.js';
import { fieldsOf, rig } from './rig.js';

const ON = { FENCE_ENABLE: 1, FENCE_TYPE: 4 };
const FENCE_SENSOR = 1 << 20;
const CORNERS = [
  [40, 10],
  [60, 10],
  [60, 30],
  [40, 30],
].map(place);
const zone = (keep, shape) => ({ name: 'zone', keep, shapes: [shape], floorM: null, ceilingM: null });
const wall = (outline = CORNERS) => zone('out', { kind: 'polygon', outline, holes: [] });
const circle = (keep, at, radiusM) => zone(keep, { kind: 'circle', centre: place(at), radiusM });

async function uploadFromAnotherStation({ swarm, clock }, ...zones) {
  const network = createNetwork({ scheduler: clock, links: [swarm.link()], radio: DEFAULT_SETTINGS.radio });
  await clock.advance(1500);
  await clock.resolve(network.uploadFence(1, fenceOf(zones).items), 60_000);
  await clock.resolve(network.close());
}

function fenced(params = ON, options = {}) {
  let [isCut, isSwitchedOn, peer] = [false, false, ''];
  const withSwitch = (chunk) => {
    const status = isSwitchedOn && fieldsOf(chunk, common.SysStatus);
    if (!status) return chunk;
    const { onboardControlSensorsEnabled: enabled } = status;
    const message = build(common.SysStatus, { ...status, onboardControlSensorsEnabled: enabled | FENCE_SENSOR });
    return { ...chunk, bytes: encode(message, { sysid: 1, compid: 1, seq: chunk.bytes[4] }) };
  };
  const injected$ = new Subject();
  const links = (swarm) => {
    const link = swarm.link();
    link.data$.subscribe((chunk) => (peer = chunk.peer));
    const data$ = merge(
      link.data$.pipe(
        filter(() => !isCut),
        map(withSwitch),
      ),
      injected$,
    );
    return [{ name: link.name, data$, write: link.write.bind(link), close: link.close.bind(link) }];
  };
  const bench = rig({ copters: [{ params, ...place([0, 0]) }], skipBoot: true, links, ...options });
  const upload = (...zones) => uploadFromAnotherStation(bench, ...zones);
  return {
    ...bench,
    upload,
    /** What the embedded copter has no way to say. */
    flipSwitch: (on) => (isSwitchedOn = on),
    inject: (bytes) => injected$.next({ peer, bytes }),
    async uploadUnseen(...zones) {
      isCut = true;
      await upload(...zones);
      isCut = false;
    },
  };
}

const radii = ({ state }) => state.fence?.flatMap(({ shapes }) => shapes.map(({ radiusM }) => radiusM));

describe('the fence on board', () => {
  it('is known before the drone is ready, at 30% loss', async () => {
    const bench = fenced(ON, { skipBoot: false });
    await bench.upload(wall(), circle('in', [0, 0], 200));
    bench.swarm.radio.set({ loss: 0.3 });
    const outline = CORNERS.map(({ lat, lon }) => ({ lat: expect.closeTo(lat, 6), lon: expect.closeTo(lon, 6) }));
    expect((await bench.ready()).state.fence).toMatchObject([
      { keep: 'out', shapes: [{ outline }], floorM: null, ceilingM: null },
      { keep: 'in', shapes: [{ radiusM: 200 }] },
    ]);
  });

  it('keeps a drone that does not send it from being ready', async () => {
    const { swarm, clock, readiness } = fenced();
    swarm.radio.drop((passage) => Boolean(fieldsOf(passage, common.MissionCount)));
    await clock.advance(60_000);
    expect(readiness().reasons).toEqual([expect.stringMatching(/does not send its fence/)]);
  });

  it('is not asked for while it is off, and counts once a parameter or a switch turns it on', async () => {
    const bench = fenced({ FENCE_TYPE: 4 });
    await bench.upload(circle('out', [50, 0], 10));
    let asked = 0;
    bench.swarm.radio.drop((passage) => void (fieldsOf(passage, common.MissionRequestList) && asked++));
    const vehicle = await bench.ready();
    expect([radii(vehicle), asked]).toEqual([[], 0]);

    bench.flipSwitch(true);
    await bench.clock.advance(5000);
    expect(radii(vehicle)).toEqual([10]);
    bench.flipSwitch(false);
    await bench.clock.advance(5000);
    expect(radii(vehicle)).toEqual([]);

    bench.copter.setParam('FENCE_AUTOENABLE', 3);
    await bench.clock.advance(130_000);
    expect(radii(vehicle)).toEqual([10]);
  });

  it('joins its inclusion areas where FENCE_OPTIONS says so', async () => {
    for (const [options, counts] of [
      [0, [1, 1]],
      [2, [2]],
    ]) {
      const bench = fenced({ ...ON, FENCE_OPTIONS: options });
      await bench.upload(circle('in', [0, 0], 100), circle('in', [20, 0], 100));
      expect((await bench.ready()).state.fence.map(({ shapes }) => shapes.length)).toEqual(counts);
    }
  });

  it('is a reason not to launch if a polygon crosses itself', async () => {
    const bench = fenced();
    await bench.upload(wall([0, 2, 1, 3].map((index) => CORNERS[index])));
    await bench.clock.advance(40_000);
    expect(bench.readiness().reasons).toEqual([expect.stringMatching(/fence has a polygon that crosses itself/)]);
  });

  it('is read again at once after an upload that is heard, and in time after one that is not', async () => {
    const bench = fenced();
    const vehicle = await bench.ready();
    await bench.upload(circle('out', [50, 0], 10));
    await bench.clock.advance(1000);
    expect(radii(vehicle)).toEqual([10]);
    await bench.uploadUnseen(circle('out', [50, 0], 20));
    await bench.clock.advance(1000);
    expect(radii(vehicle)).toEqual([10]);
    await bench.clock.advance(125_000);
    expect(radii(vehicle)).toEqual([20]);
  });

  it('stops the arming of a drone whose mission was planned for another', async () => {
    const bench = fenced();
    const { clock, copter } = bench;
    const vehicle = await bench.ready();
    const { signal } = new AbortController();
    const item = (command) => ({ command, frame: 3, params: [0, 0, 0, 0], ...place([0, 0]), altitudeM: 20 });
    await clock.resolve(vehicle.uploadMission([16, 22, 17].map(item), signal), 30_000);
    await bench.uploadUnseen(circle('out', [50, 0], 10));
    await clock.advance(2000);
    await clock.resolve(vehicle.setMode('GUIDED', signal), 30_000);
    for (let tries = 0; tries < 2; tries++) {
      await expect(clock.resolve(vehicle.arm(signal), 30_000)).rejects.toMatchObject({ code: 'fence-changed' });
    }
    expect(copter.armCount).toBe(0);
  });

  it('has its ceiling counted from the pad when it is set above sea level', async () => {
    const bench = fenced({ FENCE_ENABLE: 1, FENCE_TYPE: 1, FENCE_ALT_MAX: 650 });
    const vehicle = await bench.ready();
    const datum = build(common.ParamValue, { paramId: 'FENCE_ALT_MAX_TP', paramValue: 0 });
    bench.inject(encode(datum, { sysid: 1, compid: 1, seq: 0 }));
    await bench.clock.advance(1000);
    expect([63, 64]).toContain(vehicle.state.figures.ceilingM);
  });
});

describe('the fence command', () => {
  function fleet(...params) {
    const clock = createSteppedClock();
    const copters = params.map((each, index) => ({ sysid: index + 1, ...place([5 * index, 0]), params: each }));
    const swarm = createSwarm({ scheduler: clock, copters, skipBoot: true });
    const connection = connect(DEFAULT_SETTINGS, clock, [swarm.link()]);
    connection.roster.entries = copters.map(({ sysid }) => ({ sysid, radiusM: 40, altitudeM: 20 }));
    const run = (corners, replace = false) =>
      clock.resolve(fenceFleet(connection, readZones([area([corners])]), DEFAULT_SETTINGS, replace), 300_000);
    const held = async (sysid) => (await clock.resolve(connection.network.downloadFence(sysid, 'transfer'))).length;
    return { swarm, clock, connection, run, held };
  }

  it('uploads at 20% loss, writes no parameter, and names those to set', async () => {
    const { swarm, run, held } = fleet({}, { FENCE_ENABLE: 1, FENCE_TYPE: 1, FENCE_ACTION: 0 }, ON);
    let written = 0;
    swarm.radio.set({ loss: 0.2 });
    swarm.radio.drop((passage) => void (fieldsOf(passage, common.ParamSet) && written++));
    expect((await run(CORNERS)).drones).toEqual([
      { sysid: 1, uploaded: true, set: { FENCE_TYPE: 4, FENCE_ENABLE: 1 } },
      { sysid: 2, uploaded: true, set: { FENCE_TYPE: 5, FENCE_ACTION: 1 } },
      { sysid: 3, uploaded: true, set: {} },
    ]);
    expect([await held(1), await held(3), written]).toEqual([4, 4, 0]);
  });

  it('overwrites another fence only when told to', async () => {
    const { run, held } = fleet({});
    await run(CORNERS);
    await run(CORNERS);
    await expect(run(CORNERS.slice(1))).rejects.toMatchObject({ code: 'fence-on-board' });
    expect(await held(1)).toBe(4);
    await run(CORNERS.slice(1), true);
    expect(await held(1)).toBe(3);
  });

  it.each([
    [{ radius: 20 }, [0, 0], /pad of drone 1 is inside/],
    [{ radius: 20 }, [33, 0], /pad of drone 2 is within the 10 m margin/],
    [{ radius: 20, keep: 'in' }, [90, 0], /pad of drone 1 is outside .* must stay in/],
  ])('writes nothing where %j at %j bars a pad', async (properties, at, cause) => {
    const { clock, connection, held } = fleet({}, {});
    const { lat, lon } = place(at);
    const files = readZones([{ type: 'Feature', properties, geometry: { type: 'Point', coordinates: [lon, lat] } }]);
    await expect(clock.resolve(fenceFleet(connection, files, DEFAULT_SETTINGS, true), 300_000)).rejects.toThrow(cause);
    expect([await held(1), await held(2)]).toEqual([0, 0]);
  });

  it('leaves a flying drone alone', async () => {
    const { swarm, clock, run, held } = fleet({}, {});
    swarm.copter(1).pilotTakeOff(10);
    await clock.advance(5000);
    expect((await run(CORNERS)).drones).toMatchObject([
      { uploaded: false, error: expect.stringMatching(/armed/) },
      { uploaded: true },
    ]);
    expect(await held(1)).toBe(0);
  });

  it.each([70, 90])('says that a fence of %i corners may be too large', async (count) => {
    const corners = Array.from({ length: count }, (_, at) =>
      place([100 + 50 * Math.cos((6.28 * at) / count), 50 * Math.sin((6.28 * at) / count)]),
    );
    expect((await fleet({}).run(corners)).drones).toMatchObject([
      { uploaded: false, error: expect.stringMatching(/69 corners/) },
    ]);
  });
});
