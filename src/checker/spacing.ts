import type { FlightRules, Traffic } from '../planning/types.js';
import type { Chart } from './chart.js';
import { homeboundOf, type Berth, type Flight } from './flight.js';
import { boxesApart, gap, pointToSegment, track, tracksComeWithin, type Point, type Track } from './geometry.js';
import type { Project } from './ground.js';
import { clearanceOf } from './terms.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

/** How near a route comes to a point, if that is inside the clearance. One that starts inside may move away. */
function intrusionM(route: Track, point: Point, clearanceM: number): number | undefined {
  if (boxesApart(route, { low: point, high: point }, clearanceM)) return undefined;
  let nearestM = Infinity;
  // Measured from the furthest that it has got, so that short steps cannot creep inwards.
  let wonM = 0;
  for (const part of route.segments) {
    wonM = Math.min(clearanceM, Math.max(wonM, gap(part.from, point)));
    const distanceM = pointToSegment(point, part);
    if (distanceM < wonM - POSITION_TOLERANCE_M) nearestM = Math.min(nearestM, distanceM);
  }
  return nearestM < Infinity ? nearestM : undefined;
}

function* berthProblems(flight: Flight, sysid: number, berths: Berth[], clearanceM: number): Generator<string> {
  for (const { name, at } of berths) {
    const own = flight.berths.find((berth) => gap(berth.at, at) < clearanceM - POSITION_TOLERANCE_M);
    const nearestM = own ? gap(own.at, at) : intrusionM(flight.whole, at, clearanceM);
    if (nearestM === undefined) continue;
    const what = own ? `the ${own.name} of drone ${flight.sysid} is` : `the route of drone ${flight.sysid} passes`;
    yield `${pair(flight.sysid, sysid)}: ${what} ${metres(nearestM)} from the ${name} of drone ${sysid}, and needs ${metres(clearanceM)}.`;
  }
}

export const pair = (a: number, b: number): string => `Drones ${Math.min(a, b)} and ${Math.max(a, b)}`;

/** `flights` are in order of release. One line a pair for its berths, and one for its order. */
export function spacingProblems(flights: Flight[], rules: FlightRules): string[] {
  const clearanceM = clearanceOf(rules);
  const problems: string[] = [];
  for (const [index, later] of flights.entries()) {
    for (const earlier of flights.slice(0, index)) {
      if (boxesApart(earlier.whole, later.whole, clearanceM)) continue;
      const [blocked] = [
        ...berthProblems(earlier, later.sysid, later.berths, clearanceM),
        ...berthProblems(later, earlier.sysid, earlier.berths, clearanceM),
      ];
      if (blocked) problems.push(blocked);
      problems.push(...orderProblems(earlier, later, clearanceM));
    }
  }
  return problems;
}

function orderProblems(earlier: Flight, later: Flight, clearanceM: number): string[] {
  if (!earlier.out || !later.out) return [];
  if (!tracksComeWithin(earlier.out, later.out, clearanceM - POSITION_TOLERANCE_M)) return [];
  const subject = pair(earlier.sysid, later.sysid);
  // Waiting through a third drone will not do: that one may be clear while the first is still in the way.
  if (!later.sortie.waitsFor.includes(earlier.sysid)) {
    return [
      `${subject}: their routes out come within ${metres(clearanceM)}, but drone ${later.sysid} does not wait for drone ${earlier.sysid}.`,
    ];
  }
  const nearestM = later.sortie.drone.airborne
    ? intrusionM(earlier.out, later.out.segments[0]!.from, clearanceM)
    : undefined;
  if (nearestM === undefined) return [];
  return [
    `${subject}: the route of drone ${earlier.sysid} passes ${metres(nearestM)} from where drone ${later.sysid} hovers to wait for it.`,
  ];
}

/** If every drone waits only for earlier ones, or for those already flying, there is no cycle. */
export function waitProblems(flights: Flight[], traffic: Traffic[]): string[] {
  const ahead = new Set(traffic.map(({ sysid }) => sysid));
  const planned = new Set(flights.map(({ sysid }) => sysid));
  return flights.flatMap(({ sysid, sortie }) => {
    const stuckOn = sortie.waitsFor.filter((other) => !ahead.has(other));
    ahead.add(sysid);
    return stuckOn.map((other) =>
      planned.has(other)
        ? `Drone ${sysid}: it waits for drone ${other}, which is not released before it, so it might wait for ever.`
        : `Drone ${sysid}: it waits for drone ${other}, which does not fly.`,
    );
  });
}

/** A drone that stays where it already hovers comes no nearer to anyone. */
function newBerths({ berths, whole }: Flight): Berth[] {
  return berths.filter(({ at }) => gap(at, whole.segments[0]!.from) > POSITION_TOLERANCE_M);
}

export function trafficProblems(flights: Flight[], traffic: Traffic[], rules: FlightRules, chart: Chart): string[] {
  const clearanceM = clearanceOf(rules);
  const arriving = flights.map((flight) => ({ ...flight, berths: newBerths(flight) }));
  return traffic.flatMap(({ sysid, parksAt, route, silent, due }) => {
    const home = due ? homeboundOf(due.sortie, chart) : [];
    const places = [...parksAt.map(chart.project), ...home.map((leg) => leg[0]!)];
    const berths = places.map((at) => ({ name: 'hovering place', at }));
    const paths = silent ? [] : [route.map(chart.project), ...home].filter((path) => path.length > 0);
    const parts = paths.flatMap((path) => track(path).segments);
    return arriving.flatMap((flight) => {
      const [blocked] = berthProblems(flight, sysid, berths, clearanceM);
      if (blocked) return [blocked];
      for (const { name, at } of flight.berths) {
        const nearestM = parts.reduce((least, part) => Math.min(least, pointToSegment(at, part)), Infinity);
        if (nearestM < clearanceM - POSITION_TOLERANCE_M) {
          return [
            `${pair(flight.sysid, sysid)}: the ${name} of drone ${flight.sysid} is ${metres(nearestM)} from the route of drone ${sysid}, and needs ${metres(clearanceM)}.`,
          ];
        }
      }
      return [];
    });
  });
}

/**
 * Nobody is sent out into the space of a drone that we cannot command. A way home may have no choice, and then waits for
 * its clearance. One that is in that space already has its first move to get out.
 */
export function occupiedProblems(
  flights: Flight[],
  traffic: Traffic[],
  rules: FlightRules,
  project: Project,
): string[] {
  const clearanceM = clearanceOf(rules);
  const limitM = clearanceM - POSITION_TOLERANCE_M;
  const goingOut = flights.filter(({ out, stays }) => out && !stays);
  if (goingOut.length === 0) return [];
  return traffic.flatMap(({ sysid, occupies = [] }) => {
    const spaces = occupies.filter((path) => path.length > 0).map((path) => track(path.map(project)));
    const enters = ({ sortie, out }: Flight, space: Track): boolean => {
      const { segments } = out!;
      const escapes =
        sortie.drone.airborne && tracksComeWithin(track([segments[0]!.from]), space, clearanceM + POSITION_TOLERANCE_M);
      return tracksComeWithin(escapes ? track(segments.map(({ to }) => to)) : out!, space, limitM);
    };
    return goingOut
      .filter((flight) => spaces.some((space) => enters(flight, space)))
      .map(
        (flight) =>
          `${pair(flight.sysid, sysid)}: the route out of drone ${flight.sysid} comes within ${metres(clearanceM)} of where drone ${sysid} may be.`,
      );
  });
}
