import type { Candidate } from '../../solver/types.js';
import { hoverS, hoverWh, SLOW_LANDING_M } from '../../performance/energy.js';
import { straightWh, type Aircraft } from '../aircraft.js';
import { atHeight, between, groundDistance, pointSegmentDistance, type Vec3 } from '../../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M, type Line } from '../../site/line.js';
import type { Objective } from '../types.js';
import type { Stretch } from '../../site/types.js';

/** The parts of the line by way of which `a` is at most `sumM` from `b`, over the ground: an ellipse. */
function withinDetour(line: Line, a: Vec3, b: Vec3, sumM: number): Stretch[] {
  const apartM = groundDistance(a, b);
  if (apartM === 0) return line.within(a, sumM / 2);
  if (!(sumM > apartM)) return [];

  // Stretch the plane across the axis, until the ellipse is a circle.
  const centre = between(a, b, 0.5);
  const [ux, uy] = [(b.x - a.x) / apartM, (b.y - a.y) / apartM];
  const stretch = sumM / Math.sqrt((sumM - apartM) * (sumM + apartM));
  return line.inside({
    centre,
    radiusM: sumM / 2,
    rounded: ({ x, y }) => ({
      x: centre.x + (x - centre.x) * ux + (y - centre.y) * uy,
      y: centre.y + ((y - centre.y) * ux - (x - centre.x) * uy) * stretch,
      z: 0,
    }),
    depthM: (point) => (sumM - groundDistance(a, point) - groundDistance(point, b)) / 2,
  });
}

/** The charge for level flight and for hovering: what the climb, the descent and the reserve leave. No route leaves more. */
function freeWh(aircraft: Aircraft): number {
  const { altitudeM, airframe, chargeWh } = aircraft.drone;
  const slowM = Math.min(altitudeM, SLOW_LANDING_M);
  const descentS = (altitudeM - slowM) / airframe.descentMps + slowM / airframe.landMps;
  return chargeWh - aircraft.reserveWh - straightWh(aircraft, aircraft.start) - hoverWh(descentS, aircraft.performance);
}

/** Time on station for a drone that flies straight there and straight home, and waits for nobody. */
export function stationTimeS(aircraft: Aircraft, point: Vec3): number {
  const { performance: airframe } = aircraft;
  const levelM = groundDistance(aircraft.start, point) + groundDistance(point, aircraft.pad);
  return hoverS(freeWh(aircraft) - levelM * airframe.cruiseWhPerM, airframe);
}

function lasting(aircraft: Aircraft, line: Line, holdS: number): Stretch[] {
  const { performance: airframe } = aircraft;
  return withinDetour(
    line,
    aircraft.start,
    aircraft.pad,
    (freeWh(aircraft) - hoverWh(holdS, airframe)) / airframe.cruiseWhPerM,
  );
}

/** One that has strayed past its ceiling or its range may only go home. */
export function inRange({ start, pad, rangeM, ceilingM }: Aircraft, line: Line): Stretch[] {
  const strayedM = Math.max(start.z - ceilingM, groundDistance(start, pad) - rangeM);
  return strayedM > NEGLIGIBLE_M ? [] : line.within(pad, rangeM);
}

/** Where on the line its range and its battery let it hold for `holdS`. */
export function allowedStretches(aircraft: Aircraft, line: Line, holdS: number): Stretch[] {
  return commonStretches(inRange(aircraft, line), lasting(aircraft, line, holdS));
}

/** For `endurance` the cost is the time on station, negated. */
export function costAt(aircraft: Aircraft, point: Vec3, objective: Objective): number {
  return objective === 'energy' ? straightWh(aircraft, point) : -stationTimeS(aircraft, point);
}

export function candidateOf(aircraft: Aircraft, line: Line, objective: Objective, allowed: Stretch[]): Candidate {
  const { start, pad, drone } = aircraft;
  const { cruiseWhPerM } = drone.airframe;
  const cost = (centre: number): number => costAt(aircraft, line.pointAt(centre), objective);
  const nearestM = (point: Vec3): number =>
    line.segments.reduce(
      (least, segment) => Math.min(least, pointSegmentDistance(atHeight(point, 0), segment.start, segment.end)),
      Infinity,
    );

  const climbWh = straightWh(aircraft, start);
  const shortestTripM = Math.max(groundDistance(start, pad), nearestM(start) + nearestM(pad));
  const minCost =
    objective === 'energy'
      ? climbWh + nearestM(start) * cruiseWhPerM
      : -hoverS(freeWh(aircraft) - shortestTripM * cruiseWhPerM, aircraft.performance);
  // The cost is convex along each segment, so it peaks at a corner or an end.
  const dearest = line.segments.reduce((most, { toM }) => Math.max(most, cost(toM)), cost(0));

  return {
    id: String(aircraft.sysid),
    radius: aircraft.halfWidthM,
    minCost,
    maxCost: dearest + Math.abs(dearest) * 1e-9,
    cost,
    reach(budget) {
      const affordable =
        objective === 'energy'
          ? line.within(start, (budget - climbWh) / cruiseWhPerM)
          : lasting(aircraft, line, -budget);
      return commonStretches(affordable, allowed).map(({ fromM, toM }) => ({ from: fromM, to: toM }));
    },
  };
}
