import type { FlightRules, Sortie } from '../planning/types.js';
import type { GeoPoint, LatLon } from '../site/types.js';
import type { Chart } from './chart.js';
import { groundDistanceM } from './ground.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

const isOver = (a: LatLon, b: LatLon): boolean => groundDistanceM(a, b) <= POSITION_TOLERANCE_M;

export function samePlace(a: GeoPoint, b: GeoPoint): boolean {
  return Math.abs(a.altitudeM - b.altitudeM) <= POSITION_TOLERANCE_M && isOver(a, b);
}

/** Whether there are legs enough for the other checks to have something to measure. */
export function shapeProblems({ sysid, drone, station, outbound, homebound }: Sortie): string[] {
  const faults: string[] = [];
  if (drone.sysid !== sysid) faults.push(`its sortie was planned for drone ${drone.sysid}`);
  if (station && station.sysid !== sysid) faults.push(`its station belongs to drone ${station.sysid}`);
  if (station && outbound.length < (drone.airborne ? 1 : 2)) faults.push('it has no route to its station');
  if (!station && outbound.length > 0) faults.push('it has a route out but no station');
  if (!station && !drone.airborne) faults.push('it is on the ground and has no station to go to');
  if (homebound.some((leg) => leg.length === 0) || (homebound.at(-1)?.length ?? 0) < 2) {
    faults.push('it has no route home');
  }
  return faults.map((fault) => `Drone ${sysid}: ${fault}.`);
}

export function routeProblems(sortie: Sortie, rules: FlightRules, chart: Chart): string[] {
  const project = chart.projectFor(sortie.drone);
  const heightOf: HeightOf = chart.surface.isLevel
    ? ({ altitudeM }) => altitudeM
    : (point) => chart.surface.heightOf(project(point));
  const faults = [...breaks(sortie, rules, heightOf), ...limitsBroken(sortie, rules, chart.surface.isLevel)];
  return faults.map((fault) => `Drone ${sortie.sysid}: ${fault}.`);
}

/** Of a point of the sortie, above the ground under it. NaN where that is not known. */
type HeightOf = (point: GeoPoint) => number;

function* breaks(
  { drone, station, outbound, homebound }: Sortie,
  rules: FlightRules,
  heightOf: HeightOf,
): Generator<string> {
  // A barometer can put a flying drone under the ground, and no route starts there.
  const startsAt = (start: GeoPoint, position: GeoPoint): boolean =>
    samePlace(start, position) ||
    (isOver(start, position) &&
      !(heightOf(position) >= 0) &&
      !(Math.abs(heightOf(start)) > POSITION_TOLERANCE_M) &&
      start.altitudeM > position.altitudeM);

  if (station) {
    const [start, top] = outbound;
    if (drone.airborne) {
      if (!startsAt(start!, drone.position)) yield 'its route out does not start where it is';
    } else {
      // On the ground, a fix wanders and a barometer seldom reads 0. That is what the margin is for.
      const offM = groundDistanceM(start!, drone.position);
      const tooHigh =
        Math.min(heightOf(start!), start!.altitudeM - Math.max(0, drone.position.altitudeM)) > POSITION_TOLERANCE_M;
      if (tooHigh || offM > rules.trackingMarginM + POSITION_TOLERANCE_M)
        yield 'its route out does not start where it is';
      if (!isOver(start!, top!) || top!.altitudeM <= start!.altitudeM) yield 'it does not take off straight up';
    }
    if (!samePlace(outbound.at(-1)!, station)) yield 'its route out does not end at its station';
    const heightM = heightOf(station);
    if (Number.isNaN(heightM)) yield 'the ground under its station is not known';
    else if (Math.abs(heightM - drone.altitudeM) > POSITION_TOLERANCE_M) {
      yield `its station is at ${metres(heightM)}, but it works at ${metres(drone.altitudeM)}`;
    }
    if (station.radiusM > drone.radiusM) {
      yield `its station counts on a radius of ${metres(station.radiusM)}, but it has ${metres(drone.radiusM)}`;
    }
  }

  let at: GeoPoint = station ?? drone.position;
  for (const [index, leg] of homebound.entries()) {
    if (!startsAt(leg[0]!, at)) yield `leg ${index + 1} of its way home does not start where it will be`;
    at = leg.at(-1)!;
  }
  if (!isOver(at, drone.pad) || !(Math.abs(heightOf(at)) <= POSITION_TOLERANCE_M))
    yield 'its way home does not end on its pad';
  else if (!isOver(homebound.at(-1)!.at(-2)!, at)) yield 'it does not land straight down';
}

/** These limits are convex, so a route keeps them if its points do. Over terrain the ceiling and the ground are not. */
function* limitsBroken(
  { drone, station, outbound, homebound }: Sortie,
  rules: FlightRules,
  isLevel: boolean,
): Generator<string> {
  const points = [...outbound, ...homebound.flat()];
  const heights = points.map((point) => point.altitudeM);
  const ranges = points.map((point) => groundDistanceM(point, drone.pad));
  // A drone that has strayed past a limit must be let home, but not further out.
  const excusedHeightM = station ? -Infinity : drone.position.altitudeM;
  const excusedRangeM = station ? 0 : groundDistanceM(drone.position, drone.pad);

  const limits = [
    [heights, excusedHeightM, isLevel ? rules.ceilingM : undefined, 'climbs to', 'the ceiling'],
    [heights, excusedHeightM, drone.ceilingM, 'climbs to', "its own fence's height"],
    [ranges, excusedRangeM, rules.maxRangeM, 'goes out to', 'the greatest range'],
    [ranges, excusedRangeM, drone.maxRangeM, 'goes out to', "its own fence's radius"],
  ] as const;
  for (const [values, excusedM, limitM = Infinity, does, name] of limits) {
    const greatestM = Math.max(...values);
    if (greatestM > Math.max(limitM, excusedM) + POSITION_TOLERANCE_M) {
      yield `it ${does} ${metres(greatestM)}, past ${name} of ${metres(limitM)}`;
    }
  }

  if (!isLevel) return;
  const aloft = points.slice(1, -1).filter((point) => !(drone.airborne && samePlace(point, drone.position)));
  if (aloft.some((point) => point.altitudeM <= 0)) yield 'its route touches the ground before it lands';
}
