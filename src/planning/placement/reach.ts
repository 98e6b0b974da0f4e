// The parts of the line that a drone can afford. On a level, calm site they are discs and ellipses, and on any other
// they are read from a curve of its costs.
import { hoverS, hoverWh } from '../../performance/energy.js';
import { canHover } from '../../performance/wind.js';
import { atHeight, between, clamp, groundDistance, pointSegmentDistance, type Vec3 } from '../../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M, type Line } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import type { Candidate } from '../../solver/types.js';
import type { Aircraft } from '../aircraft.js';
import { remembered } from '../remembered.js';
import type { Objective } from '../types.js';
import { CostCurve } from './cost-curve.js';
import { footedStretches } from './footing.js';
import { costAt, stationTimeS, straightTrip, straightWh } from './straight-trip.js';

const CURVE = { spacingM: 1, leastSteps: 64, mostSteps: 400 };

type Costs = Pick<CostCurve, 'least' | 'most' | 'error' | 'at' | 'within'>;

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

function plainCosts(aircraft: Aircraft, line: Line, objective: Objective): Costs {
  const { start, pad, performance } = aircraft;
  const { cruiseWhPerM } = performance;
  const at = (alongM: number): number => costAt(aircraft, line.pointAt(alongM), objective);
  const nearestM = (point: Vec3): number =>
    line.segments.reduce(
      (least, segment) => Math.min(least, pointSegmentDistance(atHeight(point, 0), segment.start, segment.end)),
      Infinity,
    );
  const climbWh = straightWh(aircraft, start);
  /** For level flight and for hovering. */
  const freeWh = hoverWh(stationTimeS(aircraft, start), performance) + groundDistance(start, pad) * cruiseWhPerM;
  return {
    at,
    error: 0,
    get least() {
      if (objective === 'energy') return climbWh + nearestM(start) * cruiseWhPerM;
      const shortestTripM = Math.max(groundDistance(start, pad), nearestM(start) + nearestM(pad));
      return -hoverS(freeWh - shortestTripM * cruiseWhPerM, performance);
    },
    // The cost is convex along each segment, so it peaks at a corner or an end.
    get most() {
      return line.segments.reduce((most, { toM }) => Math.max(most, at(toM)), at(0));
    },
    within: (budget) =>
      objective === 'energy'
        ? line.within(start, (budget - climbWh) / cruiseWhPerM)
        : withinDetour(line, start, pad, (freeWh + hoverWh(budget, performance)) / cruiseWhPerM),
  };
}

const curvesOf = remembered<Record<Objective, CostCurve>>();

export function costsAlong(aircraft: Aircraft, line: Line, objective: Objective): Costs {
  if (aircraft.ground.isLevel && !aircraft.performance.wind?.speedMps) return plainCosts(aircraft, line, objective);
  return curvesOf(aircraft, '', () => {
    const { lengthM } = line;
    const steps = clamp(Math.ceil(lengthM / CURVE.spacingM), CURVE.leastSteps, CURVE.mostSteps);
    const trips = Array.from({ length: steps + 1 }, (_, step) =>
      straightTrip(aircraft, line.pointAt((lengthM * step) / steps)),
    );
    return {
      energy: new CostCurve(
        trips.map(({ outWh }) => outWh),
        lengthM,
      ),
      endurance: new CostCurve(
        trips.map((trip) => -trip.stationTimeS),
        lengthM,
      ),
    };
  })[objective];
}

/** One that has strayed past its ceiling or its range may only go home. */
export function inRange({ start, pad, rangeM, ceilingM, topM, ground }: Aircraft, line: Line): Stretch[] {
  const strayedM = Math.max(ground.heightOf(start) - ceilingM, start.z - topM, groundDistance(start, pad) - rangeM);
  return strayedM > NEGLIGIBLE_M ? [] : line.within(pad, rangeM);
}

/** Where on the line the ground, the wind, its range and its battery let it hold for `holdS`. */
export function allowedStretches(aircraft: Aircraft, line: Line, holdS: number): Stretch[] {
  if (!canHover(aircraft.performance)) return [];
  const possible = commonStretches(inRange(aircraft, line), footedStretches(aircraft, line));
  return possible.length > 0 ? commonStretches(possible, costsAlong(aircraft, line, 'endurance').within(-holdS)) : [];
}

export function candidateOf(aircraft: Aircraft, line: Line, objective: Objective, allowed: Stretch[]): Candidate {
  const costs = costsAlong(aircraft, line, objective);
  const { least, most } = costs;
  return {
    id: String(aircraft.sysid),
    radius: aircraft.halfWidthM,
    minCost: least,
    maxCost: most + Math.abs(most) * 1e-9,
    cost: (centre) => costs.at(centre),
    reach: (budget) =>
      commonStretches(costs.within(budget), allowed).map(({ fromM, toM }) => ({ from: fromM, to: toM })),
  };
}
