// Kills the station at a seeded moment of a deployment that launches, heals and comes home, and starts it again.
import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { Random } from '../../firmware-sim/random.js';
import { readJournal } from '../../src/dispatch/journal/file.js';
import { eastward, embedded, row } from './rig.js';
import { isHome } from './truth.js';

const COMMAND_LONG = 76;
const FLIGHT_MS = 400_000;
const COMMANDS_IN_A_FLIGHT = 40;

/** From the moment of death nothing more reaches a drone or the journal, as after SIGKILL. */
function armKill(rig, random) {
  const { journal } = rig.station.flightFiles();
  const death = { journalBytes: undefined, lift: undefined };
  const die = () => (death.journalBytes ??= statSync(journal).size);
  // Half of the deaths fall on a command, just before or just after it leaves. The rest fall at any time.
  let commandsLeft = random.chance(0.5) ? Math.ceil(random.next() * COMMANDS_IN_A_FLIGHT) : Infinity;
  const lastCommandLeaves = random.chance(0.5);
  rig.clock.schedule(die, commandsLeft === Infinity ? random.next() * FLIGHT_MS : FLIGHT_MS);
  let lastBytes;
  death.lift = rig.swarm.radio.drop(({ direction, messageId, bytes }) => {
    if (direction === 'downlink') return false;
    if (bytes === lastBytes) return !lastCommandLeaves;
    if (death.journalBytes !== undefined) return true;
    if (messageId !== COMMAND_LONG || !isFlightCommand(bytes) || --commandsLeft > 0) return false;
    die();
    lastBytes = bytes;
    return !lastCommandLeaves;
  });
  return death;
}

/** Mode, current item, mission start and arm. */
function isFlightCommand(bytes) {
  return [176, 224, 300, 400].includes(Buffer.from(bytes).readUInt16LE(38));
}

export async function flyWithKill(seed) {
  const random = new Random(seed, 2000);
  const rig = embedded({ seed, line: eastward(280), drones: row(5, 4), radio: { loss: 0.1 } });
  try {
    const plan = await rig.dispatch(120);
    const { journal } = rig.station.flightFiles();
    const { copters } = rig.swarm;
    const death = armKill(rig, random);
    const pulledOut = rig.swarm.copter(plan.stations.at(-1).sysid);
    rig.clock.schedule(() => pulledOut.airborne && pulledOut.setCharge(0.3), 130_000);
    await rig.until(() => death.journalBytes !== undefined || rig.said('finished').length > 0);
    const killedAtS = (rig.clock.now() - rig.startedMs) / 1000;

    await rig.stopStation();
    if (death.journalBytes !== undefined) truncateSync(journal, death.journalBytes);
    if (random.chance(0.5)) appendFileSync(journal, '{"atMs":17,"type":"launc');
    await rig.clock.advance(500 + random.next() * 20_000);
    death.lift();

    const armsAtRestart = copters.map(({ armCount }) => armCount);
    const armedUnasked = () => copters.filter(({ armCount }, index) => armCount > armsAtRestart[index]);
    rig.startStation();
    await rig.clock.advance(20_000);
    const unasked = armedUnasked().map(({ sysid }) => sysid);
    await rig.until(() => {
      for (const { id } of rig.station.proposals()) rig.station.decide(id, true);
      return !rig.station.underWay;
    }, 30);

    const landed = readJournal(journal).filter(({ type, end }) => type === 'down' && end === 'home');
    const named = (some) => some.map(({ sysid }) => sysid);
    return {
      seed,
      killedAtS,
      unasked,
      repeated: named(copters.filter(({ armCount, launchCount }) => armCount > 1 || launchCount > 1)),
      forgotten: named(copters.filter(({ sysid, launchCount }) => launchCount > 0 && !named(landed).includes(sysid))),
      notHome: named(copters.filter((copter) => !isHome(copter))),
      closestM: rig.closestM,
    };
  } finally {
    await rig.close();
  }
}
