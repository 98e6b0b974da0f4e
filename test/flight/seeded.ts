// Random deployments on a bad day: slow and fast airframes, wind, and a fifth of all frames lost each way.
import { Random } from '../../firmware-sim/random.js';
import { readJournal } from '../../src/dispatch/journal/file.js';
import { buildMission } from '../../src/autopilot/mission.js';
import { embedded } from './rig.js';
import { isHome, isHomeOrNamedArmed } from './truth.js';

const LAYOUTS = {
  depot: (index, count) => {
    const columns = Math.ceil(Math.sqrt(count));
    return [3 * (index % columns), -20 - 3 * Math.floor(index / columns)];
  },
  row: (index) => [3 * index, -15],
  strung: (index, count, lengthM) => [((index + 0.5) * lengthM) / count, 0],
  scattered: (index, count, lengthM, between) => [((index + between(0, 0.8)) * lengthM) / count, between(-80, 80)],
};

export function seededScene(seed, count = 3 + ((seed * 7) % 38), mostSlack = 1.3) {
  const random = new Random(seed, 1000);
  const between = (low, high) => low + (high - low) * random.next();
  const layout = Object.keys(LAYOUTS)[seed % 4];
  const oneHeight = between(0, 1) < 0.4;
  const radii = Array.from({ length: count }, () => Math.round(between(15, 30)));
  const lengthM = radii.reduce((sum, radiusM) => sum + 2 * (radiusM - 2), 0) / between(1.05, mostSlack);
  const bendM = between(0, 1) < 0.5 ? 0 : lengthM * between(-0.1, 0.1);
  const shiftM = layout === 'depot' || layout === 'row' ? between(0, lengthM) : 0;
  const drones = radii.map((radiusM, index) => {
    const [x, y] = LAYOUTS[layout](index, count, lengthM, between);
    return {
      pad: [x + shiftM, y],
      radiusM,
      altitudeM: oneHeight ? 25 : Math.round(between(15, 60)),
      copter: { speedFactor: between(0.7, 1.3), params: { BATT_CAPACITY: count > 12 ? 30_000 : 10_000 } },
    };
  });
  const line = [
    [0, 0],
    [lengthM / 2, bendM],
    [lengthM, 0],
  ];
  // Gusts peak at 10.2 m/s. Above 10.3 m/s this airframe is blown away, whatever it is told.
  const wind = { speedMps: between(0, 6), fromDeg: between(0, 360), gustMps: between(0, 1.4) };
  return { seed, layout, line, drones, wind, radio: { loss: 0.2, delayMs: 30, jitterMs: 30 } };
}

/** Those that were armed with anything on board but a mission that the journal had given them. */
function armedUnverified(rig) {
  const assigned = readJournal(rig.station.flightFiles().journal).filter(({ type }) => type === 'assigned');
  const isSame = (item, wanted) =>
    item.command === wanted.command &&
    Math.hypot(item.lat - wanted.lat, item.lon - wanted.lon) < 1e-6 &&
    Math.abs(item.altitudeM - wanted.altitudeM) < 0.02;
  const wasGiven = (sysid, { atMs, mission }) => {
    const { sortie } = assigned.findLast((record) => record.sortie.sysid === sysid && record.atMs <= atMs);
    const { items } = buildMission(sortie);
    return mission.length === items.length && mission.every((item, seq) => seq === 0 || isSame(item, items[seq]));
  };
  return rig.swarm.copters.filter(({ sysid, armings }) => !armings.every((arming) => wasGiven(sysid, arming)));
}

export async function flySeeded(seed, count) {
  const scene = seededScene(seed, count);
  const rig = embedded(scene);
  try {
    await rig.dispatch(20);
    let covered = false;
    const stop = rig.swarm.onStep((nowMs) => (covered ||= nowMs % 1000 < 100 && rig.darkM() === 0));
    const deadlock = await rig.finished(90).then(
      () => undefined,
      (error) => error.message,
    );
    stop();
    const { copters } = rig.swarm;
    return {
      seed,
      layout: scene.layout,
      count: copters.length,
      flightS: (rig.clock.now() - rig.startedMs) / 1000,
      closestM: rig.closestM,
      covered,
      deadlock,
      notHome: copters.filter((copter) => !isHomeOrNamedArmed(rig, copter)).map(({ sysid }) => sysid),
      unverified: armedUnverified(rig).map(({ sysid }) => sysid),
      alerts: rig.events.filter(({ level }) => level === 'alert').map(({ type }) => type),
    };
  } finally {
    await rig.close();
  }
}

/** The same field at nominal speeds in still air. The station dies once the line is covered. */
export async function flyAbandoned(seed, count) {
  const scene = seededScene(seed, count);
  const drones = scene.drones.map((drone) => ({ ...drone, copter: { ...drone.copter, speedFactor: 1 } }));
  const rig = embedded({ ...scene, drones, wind: undefined });
  const { copters } = rig.swarm;
  try {
    await rig.dispatch();
    await rig.next('covered', { minutes: 30 });
    await rig.stopStation();
    await rig.until(() => copters.every(({ armed }) => !armed), 90);
    return {
      seed,
      closestM: rig.closestM,
      allHome: copters.every(isHome),
      leastFraction: Math.min(...copters.map(({ chargeMah, capacityMah }) => chargeMah / capacityMah)),
    };
  } finally {
    await rig.close();
  }
}
