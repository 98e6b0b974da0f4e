// The floor on the level site. The space above it is convex, but the places where a drone is let below it are not, so
// whole legs are walked.
import type { FlightRules, Traffic } from '../planning/types.js';
import type { Flight } from './flight.js';
import { between, gap, pointToSegment, track, type Point, type Segment } from './geometry.js';
import type { Project } from './ground.js';
import { clearanceOf } from './terms.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

/** Over a person's head. Not even a drone that is hemmed in goes lower. */
const LOWEST_M = 2.5;
/** How far a drone may go before it climbs, in clearances: a step out from under another, and one to a lane. */
const ESCAPE_CLEARANCES = 7;
/** A drone that is already this near the floor need not stop to climb the rest. */
const NEAR_ENOUGH_M = 2;
const STEP_M = 1;

/** What may keep a drone from climbing. */
interface Roof {
  sysid: number;
  part: Segment;
}

export const escapeOf = (rules: FlightRules): number => ESCAPE_CLEARANCES * Math.max(clearanceOf(rules), LOWEST_M);

export function floorProblems(flights: Flight[], traffic: Traffic[], rules: FlightRules, project: Project): string[] {
  let roofs: Roof[] | undefined;
  // Few routes go low, so this is seldom worked out.
  const findRoofs = () => (roofs ??= roofsOf(flights, traffic, project));
  return flights.flatMap((flight) => {
    const fault = lowFlight(flight, rules, findRoofs);
    return fault ? [`Drone ${flight.sysid}: ${fault}.`] : [];
  });
}

function roofsOf(flights: Flight[], traffic: Traffic[], project: Project): Roof[] {
  const over = (sysid: number, paths: Point[][]): Roof[] =>
    paths.flatMap((path) => (path.length > 0 ? track(path).segments.map((part) => ({ sysid, part })) : []));
  return [
    ...flights.flatMap(({ sysid, sortie: { drone }, berths }) =>
      over(sysid, [...berths.map(({ at }) => [at]), drone.airborne ? [project(drone.position)] : []]),
    ),
    ...traffic.flatMap(({ sysid, parksAt, occupies = [], due }) => {
      const places = [...parksAt, ...(due?.sortie.homebound.map((leg) => leg[0]!) ?? [])];
      const paths = [...places.map((place) => [place]), ...occupies];
      return over(
        sysid,
        paths.map((path) => path.map(project)),
      );
    }),
  ];
}

/** From its lowest end to where it rises through a height. */
function partUnder({ from, to }: Segment, heightM: number): [Point, Point] {
  const [low, high] = from.z <= to.z ? [from, to] : [to, from];
  return [low, high.z <= heightM ? high : between(low, high, (heightM - low.z) / (high.z - low.z))];
}

function lowFlight({ sysid, sortie, whole }: Flight, rules: FlightRules, findRoofs: () => Roof[]): string | undefined {
  const { airborne, altitudeM, ceilingM = Infinity } = sortie.drone;
  const floorM = Math.min(Math.max(rules.minTransitAltitudeM, LOWEST_M), altitudeM, ceilingM, rules.ceilingM);
  const lowestM = Math.min(LOWEST_M, floorM);
  const clearanceM = clearanceOf(rules);
  const escapeM = escapeOf(rules);
  const start = whole.segments[0]!.from;

  const leastAt = (point: Point): number => {
    const fromStartM = Math.hypot(point.x - start.x, point.y - start.y);
    const staysLow = airborne && (fromStartM <= escapeM || start.z >= floorM - NEAR_ENOUGH_M);
    const ownM = staysLow ? Math.min(start.z, floorM) : floorM;
    if (point.z >= ownM - POSITION_TOLERANCE_M) return ownM;
    const isRoofed = findRoofs().some(
      ({ sysid: other, part }) =>
        other !== sysid && part.low.z < floorM + clearanceM && pointToSegment({ ...point, z: floorM }, part) <= escapeM,
    );
    return isRoofed ? Math.min(ownM, lowestM) : ownM;
  };

  // The take-off and the landing are straight up and down, which is checked with the route.
  for (const part of whole.segments.slice(airborne ? 0 : 1, -1)) {
    if (part.low.z >= floorM - POSITION_TOLERANCE_M) continue;
    const [from, to] = partUnder(part, floorM);
    const steps = Math.ceil(gap(from, to) / STEP_M) || 1;
    for (let step = 0; step <= steps; step++) {
      const point = between(from, to, step / steps);
      const leastM = leastAt(point);
      if (point.z < leastM - POSITION_TOLERANCE_M) {
        return `its route goes as low as ${metres(point.z)}, where it must stay above ${metres(leastM)}`;
      }
    }
  }
  return undefined;
}
