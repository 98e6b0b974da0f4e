// A return path separates routes, not timing. So ways home that failsafes follow are kept apart in space.
import { atHeight, distance, pathNears, type Vec3 } from '../../site/geometry.js';
import type { Airspace } from '../airspace.js';
import { followsReturnPath, stationedAt, type Stationed } from '../exposure.js';
import type { Flight } from './flights.js';
import { ReleaseQueue } from '../scheduling/release-queue.js';
import { chooseRoute, Inseparable, roundaboutRoute } from './router.js';

const SWEEPS = 3;
/** With this few left, a much wider search is worth its time. Each conflict counts once for each of its two drones. */
const NEARLY_FREE = 4;
/** Each drone reckons with this many others, those with the nearest pads. Beyond that there are no lanes left. */
const MOST_HEEDED = 16;

const stationedOf = (flight: Flight): Stationed => stationedAt(flight.aircraft, flight.placement!.point, flight);

/** The same flights, with ways home that near as few as can be of the paths that others may be on at any time. */
export function deconflictReturnPaths(flights: Flight[], airspace: Airspace): Flight[] {
  const traffic = airspace.stationed.filter(
    ({ drone }) => !flights.some(({ aircraft }) => aircraft.sysid === drone.sysid),
  );
  const drones = [...flights.map(({ aircraft }) => aircraft.drone), ...traffic.map(({ drone }) => drone)];
  if (!drones.some(followsReturnPath)) return flights;

  let best = { flights, conflicts: conflictsAmong(flights, traffic, airspace) };
  const lengthM = ({ aircraft, placement }: Flight): number => distance(aircraft.pad, placement!.point);
  const longestFirst = [...flights.keys()].sort((a, b) => lengthM(flights[b]!) - lengthM(flights[a]!));
  const orders = flights.length > MOST_HEEDED ? [longestFirst] : [longestFirst, longestFirst.toReversed()];
  for (const order of orders) {
    const next = [...flights];
    // Until its turn, a drone claims only what no route of its could do without: the air over its pad.
    const claims = flights.map(({ aircraft, placement }) =>
      stationedAt(aircraft, placement!.point, {
        outbound: [],
        homebound: [[atHeight(aircraft.pad, aircraft.pad.z + aircraft.floorM), aircraft.pad]],
      }),
    );
    for (let sweep = 0, before = Infinity; sweep < SWEEPS && best.conflicts > 0; sweep++) {
      for (const index of order) {
        next[index] = rerouted(next[index]!, [...claims, ...traffic], airspace, chooseRoute);
        claims[index] = stationedOf(next[index]);
      }
      const conflicts = conflictsAmong(next, traffic, airspace);
      if (conflicts < best.conflicts) best = { flights: [...next], conflicts };
      if (conflicts >= before || flights.length > MOST_HEEDED) break;
      before = conflicts;
    }
  }
  if (best.conflicts === 0 || best.conflicts > NEARLY_FREE) return best.flights;
  const next = [...best.flights];
  for (const index of longestFirst) {
    next[index] = rerouted(next[index]!, [...next.map(stationedOf), ...traffic], airspace, roundaboutRoute);
  }
  return next;
}

/** For each other drone, the paths that this one's way home should keep off. Pads that are too close leave no choice. */
function toKeepOff({ aircraft }: Flight, others: Stationed[], { clearanceM }: Airspace): Vec3[][][] {
  const isFollowed = followsReturnPath(aircraft.drone);
  return others
    .map((other) => ({ other, apartM: distance(other.wayHome.at(-1)!, aircraft.pad) }))
    .filter(({ other, apartM }) => apartM >= clearanceM && (isFollowed || followsReturnPath(other.drone)))
    .sort((a, b) => a.apartM - b.apartM)
    .slice(0, MOST_HEEDED)
    .map(({ other }) => [...new Set([...other.failsafePaths, other.wayHome])]);
}

function conflictsOf(path: Vec3[], keepOff: Vec3[][][], clearanceM: number): number {
  return keepOff.filter((paths) => paths.some((other) => pathNears(other, path, clearanceM))).length;
}

function conflictsAmong(flights: Flight[], traffic: Stationed[], airspace: Airspace): number {
  const all = [...flights.map(stationedOf), ...traffic];
  return flights.reduce(
    (sum, flight) => sum + conflictsOf(flight.homebound.flat(), toKeepOff(flight, all, airspace), airspace.clearanceM),
    0,
  );
}

function rerouted(flight: Flight, others: Stationed[], airspace: Airspace, route: typeof chooseRoute): Flight {
  const { aircraft, homebound } = flight;
  const { clearanceM } = airspace;
  const [leg, ...rest] = homebound as [Vec3[], ...Vec3[][]];
  const keepOff = toKeepOff(flight, others, airspace);
  const conflicts = (path: Vec3[]): number => conflictsOf(path, keepOff, clearanceM);
  if (conflicts(leg) === 0) return flight;
  try {
    const request = { aircraft, heading: 'home', from: leg[0]!, to: leg.at(-1)!, conflicts } as const;
    const path = route(request, airspace, new ReleaseQueue(clearanceM));
    return conflicts(path) <= conflicts(leg) ? { ...flight, homebound: [path, ...rest] } : flight;
  } catch (error) {
    if (error instanceof Inseparable) return flight;
    throw error;
  }
}
