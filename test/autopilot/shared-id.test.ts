import { describe, expect, it } from 'vitest';
import { build, common, decode, standard } from '../../src/mavlink/codec.js';
import { announceFleet } from '../../src/station/fleet-events.js';
import { collect } from '../mavlink/rig.js';
import { CONTEXT } from './mission.js';
import { flying } from './rig.js';
import { ekf, gps, heartbeat, position, scriptedFleet } from './scripted.js';

const signal = new AbortController().signal;
const STATUS = build(common.SysStatus, {});

/** Scripted autopilots with id 1, all on one spot, that answer probes and requests for their version. */
function scene(...autopilots) {
  const bench = scriptedFleet();
  const { clock, sender, written } = bench;
  const startMs = clock.now();
  const cast = autopilots.map((each, index) => ({
    ...{ on: true, link: 0, upMs: 50_000, pace: 1, lagMs: 0, armed: false, ...each },
    ...sender({ link: each.link, seq: 100 * index }),
  }));
  async function run(forMs, check = () => {}) {
    for (let ms = 0; ms < forMs; ms += 250) {
      const asked = written.splice(0);
      for (const { on, link, upMs, pace, lagMs, armed, board, hold } of cast) {
        if (!on) continue;
        const bootMs = upMs + (clock.now() - startMs) * pace;
        const messages = [heartbeat({ baseMode: armed ? 128 : 0 }), gps(), ekf(), STATUS, position(bootMs)];
        for (const frame of asked.filter((each) => each.link === 'ab'[link])) {
          const probe = decode(frame, common.TimeSync);
          if (probe) messages.push(build(common.TimeSync, { tc1: BigInt(bootMs) * 1_000_000n, ts1: probe.ts1 }));
          if (decode(frame, common.CommandLong)?.param1 === standard.AutopilotVersion.MSG_ID) {
            messages.push(build(standard.AutopilotVersion, { flightSwVersion: 0x040600ff, uid2: [board ?? 0] }));
          }
        }
        for (const deliver of messages.map(hold)) clock.schedule(deliver, lagMs);
      }
      await clock.advance(250);
      check(bench.state());
    }
  }
  return { ...bench, cast, run };
}

describe('two autopilots on one spot', () => {
  it.each([
    ['on two links, by their boards', { board: 1 }, { board: 2, link: 1 }],
    ['on one link, by their boards', { board: 1 }, { board: 2 }],
    ['on two links, by clocks 2 s apart', {}, { link: 1, upMs: 52_000 }],
    ['on one link, by clocks 2 s apart', {}, { upMs: 48_000 }],
  ])('are told apart %s, until one is switched off', async (_name, first, second) => {
    const { cast, fleet, run, state } = scene(first, second);
    await run(8000);
    await run(60_000, ({ idConflict }) => expect(idConflict).toBe(true));
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toEqual([expect.stringContaining('id conflict')]);
    cast[1].on = false;
    await run(40_000);
    expect(state()).toMatchObject({ idConflict: false, bootCount: 0 });
  });

  it('are not ready before they have been compared', async () => {
    const { clock, fleet, sender } = scriptedFleet();
    const both = [sender(), sender({ link: 1, seq: 100 })];
    for (let beat = 0; beat < 4; beat++) {
      for (const each of both) each.send(heartbeat());
      await clock.advance(500);
    }
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toContainEqual(expect.stringContaining('two routes'));
  });
});

describe('one autopilot', () => {
  it.each([
    ['in step', {}, 0],
    ['at twenty times the speed', { pace: 20 }, 0],
    ['one of which lags by 12 s', { armed: true }, 12_000],
  ])('on two links, %s, is one drone, even as the first link dies', async (_name, traits, lagMs) => {
    const { cast, run, state } = scene({ board: 1, ...traits }, { board: 1, link: 1, lagMs, ...traits });
    const isOne = (now) => expect(now).toMatchObject({ idConflict: false, bootCount: 0 });
    await run(60_000, isOne);
    expect(state().position.value.lateMs).toBe(0);
    cast[0].on = false;
    await run(30_000, isOne);
    expect(Math.abs(state().position.value.lateMs - lagMs)).toBeLessThan(600);
  });

  it('takes its mode from the link that is live, though the late one was heard first', async () => {
    const { cast, run, state } = scene({ board: 1 }, { board: 1, link: 1, on: false });
    await run(5000);
    [cast[1].on, cast[0].lagMs] = [true, 2000];
    await run(10_000);
    for (const each of cast) each.armed = true;
    await run(500);
    expect(state().heartbeat.value.armed).toBe(true);
  });

  it('that takes the place of another is no conflict', async () => {
    const { cast, run, state } = scene({ board: 1 }, { board: 2, link: 1, upMs: -14_000, on: false });
    await run(10_000);
    cast[0].on = false;
    await run(5000);
    cast[1].on = true;
    await run(30_000, ({ idConflict }) => expect(idConflict).toBe(false));
    expect(state().bootCount).toBe(1);
  });
});

it('does not take another board for a silent drone that has landed', async () => {
  const { cast, run, state } = scene({ board: 1, armed: true }, { board: 2, link: 1, upMs: -19_000, on: false });
  await run(10_000);
  cast[0].on = false;
  await run(10_000);
  cast[1].on = true;
  await run(30_000, (now) => expect(now).toMatchObject({ heartbeat: { value: { armed: true } }, bootCount: 0 }));
  expect(state().idConflict).toBe(true);
});

it('announces a conflict once, and a reboot as a reboot', async () => {
  const { cast, clock, fleet, network, run } = scene({ board: 1 }, { board: 2, link: 1, on: false });
  const said = [];
  const roster = { label: (sysid) => `Drone ${sysid}` };
  announceFleet({ network, fleet, roster }, (_type, level, message) => said.push(`${level}: ${message}`));
  const startMs = clock.now();
  await run(10_000);
  cast[0].upMs = startMs - clock.now();
  await run(10_000);
  cast[1].on = true;
  await run(20_000);
  expect(said.filter((line) => !line.includes('is open'))).toEqual([
    'info: Drone 1 has rebooted.',
    expect.stringMatching(/^alert: Two aircraft share system id 1\./),
  ]);
});

const LINKS = [
  ['on a network', (swarm) => [swarm.link()], {}],
  ['on one radio', (swarm) => [swarm.link({ baud: 57_600 })], {}],
  ['on one radio at 20% loss', (swarm) => [swarm.link({ baud: 57_600 })], { loss: 0.2, delayMs: 100 }],
];

describe.each(LINKS)('%s', (_name, links, faults) => {
  it("a second aircraft with a flying drone's id is named at once, and orders reach the one that flies", async () => {
    const before = ({ copters }) => copters[1].setSilent(true);
    const { clock, swarm, vehicle } = await flying({ copters: [{}, { sysid: 1 }], links, faults, before });
    const [flown, stranger] = swarm.copters;
    await clock.advance(5000);
    const seen = new Set();
    vehicle.state$.subscribe(({ heartbeat, position, bootCount, landed, missionSeq, noPosition }) =>
      seen.add(
        [
          heartbeat.value.armed,
          position?.value.altitudeM > 5,
          bootCount,
          landed?.value,
          missionSeq?.value > 0,
          noPosition,
        ].join(),
      ),
    );
    stranger.swapBattery();
    stranger.setSilent(false);
    await clock.advance(faults.loss ? 5000 : 3000);
    expect(vehicle.state.idConflict).toBe(true);
    await clock.advance(120_000);
    await clock.resolve(vehicle.setMode('RTL', signal), 5000);
    expect([flown.mode, stranger.armed]).toEqual(['RTL', false]);
    expect([...seen]).toEqual(['true,true,0,false,true,']);
    expect(vehicle.state.idConflict).toBe(true);
    await clock.until(() => !flown.armed, 90_000);
    await clock.until(() => !vehicle.state.heartbeat.value.armed, 8000);
  });

  it.each([
    ['at its address', () => {}],
    ['at a new address', (copter) => copter.changePort()],
  ])('a drone that restarts in the air and is back %s has rebooted, with no conflict', async (_where, move) => {
    const { clock, copter, fleet, vehicle } = await flying({ links, faults });
    const [reboots, states] = [collect(fleet.reboot$), collect(vehicle.state$)];
    copter.reboot();
    move(copter);
    await clock.advance(12_000);
    expect(reboots).toEqual([1]);
    await clock.advance(60_000);
    expect(reboots).toEqual([1]);
    expect(states.some(({ idConflict }) => idConflict)).toBe(false);
    expect(vehicle.state.heartbeat.value.armed).toBe(false);
  });
});

it.each([1, 2, 3])('bursts of loss and reordering never make a second aircraft out of one (seed %d)', async (seed) => {
  const { clock, copter, swarm, vehicle } = await flying({ seed, links: LINKS[1][1] });
  const seen = new Set();
  vehicle.state$.subscribe(({ idConflict, bootCount }) => seen.add(`${idConflict} ${bootCount}`));
  swarm.radio.set({ loss: 0.3, bursts: { everyMs: 6000, lastsMs: 2500 }, jitterMs: 200, reorder: 0.2, duplicate: 0.2 });
  await clock.advance(200_000);
  copter.pilotSwitch('LAND');
  await clock.until(() => !vehicle.state.heartbeat.value.armed, 90_000);
  expect([...seen]).toEqual(['false 0']);
});
