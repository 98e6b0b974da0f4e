// The field cases of links and telemetry whose right outcome shows only in a deployment.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { keyFromPassphrase } from '../../src/mavlink/signing.js';
import { readTlog } from '../../src/mavlink/tlog.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { speaker } from '../mavlink/rig.js';
import { MISSION } from './mission.js';
import { fieldsOf } from './rig.js';

function start(lengthM, drones, settings = {}) {
  const flight = embedded({ line: eastward(lengthM), drones, settings });
  onTestFinished(() => flight.close());
  return flight;
}

/** With our own ids, as most stations have, and on a link of its own, so that we never hear its orders. */
async function anotherStation({ clock, swarm }) {
  const network = createNetwork({ scheduler: clock, links: [swarm.link()], radio: DEFAULT_SETTINGS.radio });
  await clock.advance(2000);
  return network;
}

it('flies drones that report 100, 104 and 97 m above sea level at one true height', async () => {
  const flight = start(
    200,
    row(3, 4, (index) => ({ copter: { groundAmslM: [100, 104, 97][index] } })),
  );
  await flight.cover();
  expect(flight.swarm.copters.map(({ position }) => Math.round(position.altitudeM))).toEqual([20, 20, 20]);
});

it('gives no station to a drone that has no fix and reports a place near 0, 0', async () => {
  const flight = start(60, row(2, 10));
  flight.swarm.copter(1).setGpsFix(false);
  await flight.clock.advance(20_000);
  const { stations, spares } = await flight.clock.resolve(flight.station.plan());
  expect([stations.map(({ sysid }) => sysid), spares]).toEqual([[2], []]);
});

it('does not arm a drone whose link dies after item 1, over an old mission', async () => {
  const flight = start(60, row(1, 10));
  const { clock, swarm } = flight;
  const other = await anotherStation(flight);
  await clock.resolve(other.uploadMission(1, MISSION));
  await other.close();
  let isDead = false;
  swarm.radio.drop((passage) => {
    isDead ||= passage.direction === 'uplink' && fieldsOf(passage, common.MissionItemInt)?.seq === 2;
    return isDead && passage.direction === 'uplink' && passage.messageId === common.MissionItemInt.MSG_ID;
  });
  await flight.dispatch();
  await flight.next('dropped-out');
  expect(swarm.copter(1).mission[2]).toMatchObject({ command: MISSION[2].command, altitudeM: MISSION[2].altitudeM });
  expect([swarm.copter(1).armCount, flight.said('verified')]).toEqual([0, []]);
});

it.each([
  ['mode', (other) => other.command({ sysid: 1, command: 176, params: [1, 17] })],
  ['mission', (other, { mission }) => other.uploadMission(1, mission.with(-2, { ...mission.at(-2), altitudeM: 33 }))],
])('leaves a drone alone once another station has changed its %s', async (_, change) => {
  const flight = start(60, row(1, 10));
  const copter = flight.swarm.copter(1);
  await flight.cover();
  await flight.clock.resolve(change(await anotherStation(flight), copter));
  await flight.clock.advance(2000);
  expect(flight.view(1).phase).toBe('taken-over');
  const commands = copter.commands.length;
  flight.station.recall();
  await flight.clock.advance(20_000);
  expect(copter.commands).toHaveLength(commands);
});

it('flies signed, and lets neither key nor passphrase into its files or what it shows', async () => {
  const passphrase = 'four green herons';
  const signingKey = keyFromPassphrase(passphrase);
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const signingPassphraseFile = join(folder, 'passphrase');
  writeFileSync(signingPassphraseFile, passphrase);
  const drones = row(1, 10, () => ({ copter: { signingKey, clockAheadMs: 180_000 } }));
  const flight = start(60, drones, { radio: { signingPassphraseFile } });
  await flight.cover();
  const setup = build(common.SetupSigning, { targetSystem: 1, secretKey: [...signingKey] });
  flight.link.data$.next({ peer: 'router', bytes: speaker(254, 190)(setup) });
  await flight.recall();

  const { station, stateDir, events } = flight;
  const signed = new Set();
  for await (const { frame } of readTlog(station.flightFiles().tlog)) signed.add(`${frame.sysid} ${frame.signed}`);
  expect(signed).toEqual(new Set(['1 true', '255 true']));
  const files = readdirSync(stateDir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const shown = JSON.stringify([station.snapshot(), station.fleet(), station.currentPlan(), events]);
  const all = Buffer.concat([
    Buffer.from(shown),
    ...files.map((file) => readFileSync(join(file.parentPath, file.name))),
  ]);
  const spellings = [
    passphrase,
    signingKey,
    signingKey.toString('hex'),
    signingKey.toString('base64'),
    signingKey.join(),
  ];
  expect(spellings.filter((spelling) => all.includes(spelling))).toEqual([]);
});
