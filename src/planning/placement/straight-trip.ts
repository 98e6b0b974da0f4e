// What a place costs a drone that flies straight there and straight home, and waits for nobody. The solver works with
// these figures. Each takes a place on the ground, and has the drone at its working height over it.
import { hoverS, hoverWh, SLOW_LANDING_M } from '../../performance/energy.js';
import { levelWh } from '../../performance/wind.js';
import { between, groundDistance, type Vec3 } from '../../site/geometry.js';
import { stationOver, type Aircraft } from '../aircraft.js';
import type { Objective } from '../types.js';

/** A hill is looked for at this spacing, but at no more than this many places. */
const LOOK = { spacingM: 10, most: 32 };

/** The greatest height that a flight between two points must reach. */
function crestM({ ground, floorM }: Aircraft, from: Vec3, to: Vec3): number {
  let highestM = Math.max(from.z, to.z);
  if (ground.isLevel) return highestM;
  const steps = Math.min(LOOK.most, Math.ceil(groundDistance(from, to) / LOOK.spacingM));
  for (let step = 0; step <= steps && steps > 0; step++) {
    highestM = Math.max(highestM, ground.elevationAt(between(from, to, step / steps)) + floorM);
  }
  return highestM;
}

function outWh({ start, performance }: Aircraft, station: Vec3, topM: number): number {
  return (topM - start.z) * performance.climbWhPerM + levelWh(start, station, performance);
}

/** The climb, over any hill on the way, and the straight distance. */
export function straightWh(aircraft: Aircraft, place: Vec3): number {
  const station = stationOver(aircraft, place);
  return outWh(aircraft, station, crestM(aircraft, aircraft.start, station));
}

export function straightTrip(aircraft: Aircraft, place: Vec3): { outWh: number; stationTimeS: number } {
  const { start, pad, performance, drone, reserveWh } = aircraft;
  const { descentMps, landMps, cruiseMps, climbWhPerM } = performance;
  const station = stationOver(aircraft, place);
  const outTopM = crestM(aircraft, start, station);
  const homeTopM = drone.airborne ? crestM(aircraft, station, pad) : outTopM;

  // It lands from its working height. Any more height is lost on the way, as far as the way is long enough.
  const landingM = Math.min(drone.altitudeM, homeTopM - pad.z);
  const slowM = Math.min(landingM, SLOW_LANDING_M);
  const sinkingS = (dropM: number, from: Vec3): number =>
    Math.max(0, dropM / descentMps - groundDistance(from, station) / cruiseMps);
  const descentS =
    (landingM - slowM) / descentMps +
    slowM / landMps +
    sinkingS(homeTopM - pad.z - landingM, pad) +
    (aircraft.ground.isLevel ? 0 : sinkingS(outTopM - station.z, start));

  const thereWh = outWh(aircraft, station, outTopM);
  const backWh = (homeTopM - station.z) * climbWhPerM + levelWh(station, pad, performance);
  const leftWh = drone.chargeWh - reserveWh - thereWh - backWh - hoverWh(descentS, performance);
  return { outWh: thereWh, stationTimeS: hoverS(leftWh, performance) };
}

export function stationTimeS(aircraft: Aircraft, place: Vec3): number {
  return straightTrip(aircraft, place).stationTimeS;
}

/** For `endurance` the cost is the time on station, negated. */
export function costAt(aircraft: Aircraft, place: Vec3, objective: Objective): number {
  return objective === 'energy' ? straightWh(aircraft, place) : -stationTimeS(aircraft, place);
}
