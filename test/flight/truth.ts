// What really happened, from the simulator alone. Places are [east, north] in metres from the default home.
import { DEFAULT_HOME, Ground } from '../../firmware-sim/ground.js';

const ground = new Ground(DEFAULT_HOME);
/** A drone further than this from its working height is taken to cover nothing. */
const HEIGHT_TOLERANCE_M = 3;

export function place([x, y]) {
  const { lat, lon } = ground.locate({ x, y, z: 0 });
  return { lat, lon };
}

/** From made-up ground, which gives metres above sea level by metres east and north, to the swarm's `elevationAt`. */
export const elevationsOf = (groundAt) => (lat, lon) => {
  const { x, y } = ground.toLocal(lat, lon);
  return groundAt(x, y);
};

export const local = ({ lat, lon, altitudeM = 0 }) => ground.toLocal(lat, lon, altitudeM);

/** A point of a copter's sortie, in the frame of `copter.position`: that starts at the first copter's pad. */
export function truePlace(point, copter, swarm) {
  const [at, origin] = [local(point), local(swarm.copters[0].pad)];
  return { x: at.x - origin.x, y: at.y - origin.y, z: copter.pad.z + at.z };
}

export const fromPadM = ({ position, pad }) => Math.hypot(position.x - pad.x, position.y - pad.y);

export const distanceM = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

/** Over the ground, between two points that each have a `lat` and a `lon`. */
export function apartM(one, other) {
  const [a, b] = [local(one), local(other)];
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** A wind can keep ArduCopter armed on its pad, and nothing may force it to disarm. The operator must then be told. */
export const isHomeOrNamedArmed = (rig, copter) =>
  isHome(copter) ||
  (!copter.airborne &&
    fromPadM(copter) < 2 &&
    rig.events.some(({ sysid, data }) => sysid === copter.sysid && data?.fault === 'down-armed'));

export const isHome = (copter) => !copter.airborne && !copter.armed && fromPadM(copter) < 2;

/** The length of the line that lies under no live copter's footprint. */
export function darkM(corners, fleet, swarm) {
  const discs = fleet.flatMap(({ sysid, radiusM, altitudeM }) => {
    const { alive, position, heightM } = swarm.copter(sysid);
    return alive && Math.abs(heightM - altitudeM) <= HEIGHT_TOLERANCE_M ? { ...local(position), radiusM } : [];
  });
  return corners.slice(1).reduce((sum, to, index) => sum + darkOnSegmentM(corners[index], to, discs), 0);
}

function darkOnSegmentM([fromX, fromY], [toX, toY], discs) {
  const lengthM = Math.hypot(toX - fromX, toY - fromY);
  const [east, north] = [(toX - fromX) / lengthM, (toY - fromY) / lengthM];
  const chords = discs.flatMap(({ x, y, radiusM }) => {
    const alongM = (x - fromX) * east + (y - fromY) * north;
    const halfM = Math.sqrt(radiusM ** 2 - ((x - fromX) * north - (y - fromY) * east) ** 2);
    return halfM > 0 ? [[alongM - halfM, alongM + halfM]] : [];
  });
  let [reachedM, dark] = [0, 0];
  for (const [startM, endM] of [...chords, [lengthM, lengthM]].sort((a, b) => a[0] - b[0])) {
    dark += Math.max(0, Math.min(startM, lengthM) - reachedM);
    reachedM = Math.max(reachedM, endM);
  }
  return dark;
}
