import { filter } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { collect } from '../mavlink/rig.js';
import { MISSION } from './mission.js';
import { fieldsOf, rig } from './rig.js';
import { heartbeat, scriptedFleet } from './scripted.js';

const signal = new AbortController().signal;
const PAUSE = 193;
const HIGHER = MISSION.map((item) => ({ ...item, altitudeM: item.altitudeM * 2 }));

/** Our fleet with a mission on board, and a second station whose orders we never hear. */
async function beside({ systemId = 255, hearsAnswers = true, faults = {} } = {}) {
  let hidden = [];
  const isShown = (chunk) => !hidden.some((type) => fieldsOf(chunk, type));
  const hiding = (link) => ({ ...link, data$: link.data$.pipe(filter(isShown)) });
  const bench = rig({ faults, skipBoot: true, links: (swarm) => [hiding(swarm.link())] });
  const { clock, swarm } = bench;
  const vehicle = await bench.ready();
  const orders = collect(vehicle.foreignCommand$);
  await clock.resolve(vehicle.uploadMission(MISSION, signal));
  await clock.advance(15_000);

  // Like MAVProxy, the embedded copter gives every answer to every link.
  const radio = { ...DEFAULT_SETTINGS.radio, systemId };
  const other = createNetwork({ scheduler: clock, links: [swarm.link()], radio });
  if (!hearsAnswers) hidden = [common.MissionRequest, common.MissionAck];
  await clock.advance(3000);
  return { ...bench, vehicle, orders, other };
}

describe.each([255, 250])('behind a router, with another station that is system %i', (systemId) => {
  it('sees it upload a mission of the same length', async () => {
    const { clock, orders, other } = await beside({ systemId, faults: { loss: 0.2 } });
    expect(orders).toEqual([]);
    await clock.resolve(other.uploadMission(1, HIGHER));
    expect(new Set(orders)).toEqual(new Set(['another ground station sent it a mission']));
  });

  it('takes no notice when it only reads', async () => {
    const { clock, orders, other } = await beside({ systemId });
    expect(await clock.resolve(other.downloadMission(1))).toHaveLength(MISSION.length);
    await clock.resolve(other.readParameters(1, ['RTL_ALT']));
    expect(orders).toEqual([]);
  });
});

it('sees a mission of another length that came by a radio of its own', async () => {
  const { clock, orders, other } = await beside({ hearsAnswers: false });
  await clock.resolve(other.uploadMission(1, MISSION.slice(0, -1)));
  await clock.advance(1000);
  expect(orders).toEqual(['another ground station changed its mission from 4 items to 3']);
});

it('takes none of its own uploads for a takeover, be they late, repeated or abandoned', async () => {
  const faults = { loss: 0.3, delayMs: 400, jitterMs: 300, reorder: 0.2, duplicate: 0.2 };
  const { clock, swarm, copter, vehicle, orders } = await beside({ faults });
  await clock.resolve(vehicle.uploadMission([...MISSION, ...HIGHER], signal));
  await clock.advance(15_000);

  const abort = new AbortController();
  swarm.radio.drop((passage) => void (fieldsOf(passage, common.MissionRequest)?.seq === 2 && abort.abort()));
  await expect(clock.resolve(vehicle.uploadMission(HIGHER, abort.signal))).rejects.toMatchObject({ code: 'aborted' });
  await clock.advance(30_000);
  expect(copter.mission).toHaveLength(HIGHER.length);
  expect(orders).toEqual([]);
});

it('sees an obeyed order in its acknowledgement, unless it was refused or may be ours', () => {
  const { fleet, sender } = scriptedFleet();
  const vehicle = sender();
  vehicle.send(heartbeat());
  const orders = collect(fleet.vehicle(1).foreignCommand$);
  const ack = (command, targetSystem, result = 0) =>
    build(common.CommandAck, { command, result, targetSystem, targetComponent: 190 });
  vehicle.send(ack(224, 255), ack(511, 250), ack(PAUSE, 255, 4), ack(PAUSE, 255), ack(224, 250));
  expect(orders).toEqual([
    'another ground station sent it a pause or a resume',
    'another ground station sent it a change of mission item',
  ]);
});
