// Seeded deployments in which several things go wrong, at any moment and on top of each other.
import { Random } from '../../firmware-sim/random.js';
import { HoverlineError } from '../../src/errors.js';
import { embedded } from './rig.js';
import { seededScene } from './seeded.js';
import { isHomeOrNamedArmed } from './truth.js';

/** One that passes returns what ends it. None of them gives up separation. */
const MISHAPS = {
  dropout(_, copter) {
    copter.setSilent(true);
    return () => copter.setSilent(false);
  },
  crash: (_, copter) => void (copter.airborne && copter.kill()),
  lowBattery: (_, copter) => void (copter.airborne && copter.setCharge(0.4)),
  recallOne: (rig, { sysid }) => void rig.station.recall(sysid),
  pauseOne(rig, { sysid }) {
    rig.station.pause(sysid);
    return () => rig.station.resume(sysid);
  },
  pauseAll(rig) {
    rig.station.pause();
    return () => rig.station.resume();
  },
  pilot(rig, copter) {
    if (copter.position.altitudeM < 5) return undefined;
    copter.pilotSwitch('LOITER');
    return () => rig.station.resume(copter.sysid);
  },
  blackout(rig) {
    rig.swarm.radio.set({ blackout: true });
    return () => rig.swarm.radio.set(rig.scene.radio);
  },
  restart(rig) {
    void rig.station.close().then(() => rig.startStation());
  },
};

/** An order that no longer applies is refused, as it would be for an operator. */
function attempt(act) {
  try {
    return act();
  } catch (error) {
    if (!(error instanceof HoverlineError)) throw error;
  }
}

export async function flyWithMishaps(seed) {
  const random = new Random(seed, 3000);
  const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
  const rig = embedded(seededScene(seed, 4 + (seed % 7), 1.6));
  const { clock, swarm } = rig;
  const mishaps = [];
  try {
    await rig.dispatch();
    const answering = clock.schedule(function () {
      for (const { id } of rig.station.proposals()) rig.station.decide(id, true);
      this.schedule(undefined, 3000);
    });
    let lastEndMs = 0;
    for (let count = 0; count < 6; count++) {
      await clock.advance(random.next() * 60_000);
      const [name, copter, lastsMs] = [pick(Object.keys(MISHAPS)), pick(swarm.copters), 3000 + random.next() * 27_000];
      mishaps.push(`${name} ${copter.sysid} at ${((clock.now() - rig.startedMs) / 1000).toFixed(0)} s`);
      const end = attempt(() => MISHAPS[name](rig, copter));
      if (end) clock.schedule(() => attempt(end), lastsMs);
      lastEndMs = Math.max(lastEndMs, clock.now() + lastsMs);
    }
    await clock.advance(lastEndMs - clock.now() + random.next() * 90_000);
    answering.unsubscribe();
    attempt(() => rig.station.recall());
    for (const { sysid, phase } of rig.station.snapshot().drones) {
      if (phase === 'taken-over') attempt(() => rig.station.recall(sysid));
    }
    const stuck = await rig.until(() => !rig.station.underWay, 30).catch(({ message }) => message);
    const alive = swarm.copters.filter((copter) => copter.alive);
    return {
      mishaps,
      stuck,
      closestM: rig.closestM,
      faults: rig.said('error').map(({ data }) => data.stack),
      notHome: alive.filter((copter) => !isHomeOrNamedArmed(rig, copter)).map(({ sysid }) => sysid),
      belowReserve: alive
        .filter(({ chargeMah, capacityMah }) => chargeMah < 0.2 * capacityMah)
        .map(({ sysid }) => sysid),
    };
  } finally {
    await rig.close();
  }
}
