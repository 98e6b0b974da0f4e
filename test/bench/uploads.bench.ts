// Verified uploads at 30% loss each way, each over the last mission, judged from what the embedded copter really holds.
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, padsInRow } from '../../firmware-sim/swarm.js';
import { createFleet } from '../../src/autopilot/fleet.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { sampleMission } from '../mavlink/rig.js';
import { target } from './target.js';

const SEEDS = 20;
const DRONES = 5;
const UPLOADS_PER_DRONE = 10;
const LOSS = 0.3;

const RADIOS = {
  'a network with 30 ms of delay': { faults: { delayMs: 30, jitterMs: 20 } },
  'one shared 57,600-baud radio': { faults: { delayMs: 60, jitterMs: 40 }, baud: 57_600 },
  '700 ms of delay, reordering, duplicates and corruption': {
    faults: { delayMs: 700, jitterMs: 200, reorder: 0.1, duplicate: 0.1, corrupt: 0.02 },
  },
};

/** Not the station's own comparison. Item 0 is home. */
function holds({ mission }, sent) {
  const isSame = (item, seq) =>
    item.command === sent[seq].command &&
    Math.abs(item.params[0] - sent[seq].params[0]) < 1 &&
    Math.hypot(item.lat - sent[seq].lat, item.lon - sent[seq].lon) < 2e-7 &&
    Math.abs(item.altitudeM - sent[seq].altitudeM) < 0.02;
  return mission.length === sent.length && mission.every((item, seq) => seq === 0 || isSame(item, seq));
}

/** All the drones upload at once, beside their telemetry. */
async function trials(seed, { faults, baud = undefined }) {
  const clock = createSteppedClock();
  const copters = padsInRow(DRONES, 4);
  const swarm = createSwarm({ scheduler: clock, seed, copters, radio: { ...faults, loss: LOSS }, skipBoot: true });
  const { radio } = DEFAULT_SETTINGS;
  const network = createNetwork({ scheduler: clock, links: [swarm.link({ baud })], radio });
  const fleet = createFleet(network, { scheduler: clock, radio });
  await clock.until(() => fleet.vehicles().length === DRONES, 60_000);

  const results = [];
  async function uploadAll(copter) {
    for (let count = 0; count < UPLOADS_PER_DRONE; count++) {
      const mission = sampleMission(8 + ((seed + copter.sysid + count * 7) % 17), count);
      const startMs = clock.now();
      const error = await fleet
        .vehicle(copter.sysid)
        .uploadMission(mission, new AbortController().signal)
        .catch((failure) => failure);
      results.push({ error, held: holds(copter, mission), tookS: (clock.now() - startMs) / 1000 });
    }
  }
  await clock.resolve(Promise.all(swarm.copters.map(uploadAll)), Infinity);
  fleet.close();
  await Promise.all([network.close(), swarm.close()]);
  return results;
}

for (const [name, radio] of Object.entries(RADIOS)) {
  const results = [];
  for (let seed = 1; seed <= SEEDS; seed++) results.push(...(await trials(seed, radio)));
  const verified = results.filter(({ error }) => !error);
  const timesS = verified.map(({ tookS }) => tookS).sort((a, b) => a - b);
  const [medianS, slowS] = [0.5, 0.99].map((share) => timesS[Math.floor(timesS.length * share)].toFixed(1));
  console.log(`\n${results.length} uploads of 8 to 24 items over ${name}`);
  console.log(`Simulated time with the read-back and the wait for a turn: median ${medianS} s, 99% within ${slowS} s`);
  for (const { error } of results) if (error) console.log(`  ${error.message}`);
  const good = verified.filter(({ held }) => held).length;
  target('Verified and truly on board', (100 * good) / results.length, { atLeast: 99, unit: '%' });
  target('Verified but not on board', verified.length - good, { atMost: 0 });
}
