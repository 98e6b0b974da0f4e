import { reliefPointsPriceS, type Airspace } from '../airspace.js';
import { moveS } from '../../performance/energy.js';
import type { Aircraft } from '../aircraft.js';
import { atHeight, distance, groundDistance, pathNears, type Vec3 } from '../../site/geometry.js';
import { drape } from './drape.js';
import { sampleOf } from './sample.js';

/** Pads further off than this many steps have little bearing on a landing. */
const NEIGHBOURHOOD_STEPS = 4;
/** A gate is worth its stop to a drone that is at least this far out, if the whole queue would be this long. */
const WORTHWHILE = { flightS: 20, queueS: 80 };
const BEARINGS = 48;
/** Gates are placed one at a time, so their ring is never packed tight. */
const RING_SLACK = 1.3;
const CROSSING_S = 1;
/** A drone that is within this many steps of its pad can wait where it is. */
const NEARLY_HOME_STEPS = 5;

/** The pads whose landings queue with this one's, directly or through a neighbour. */
function queuingPads({ sysid, pad }: Aircraft, airspace: Airspace): number {
  let others = airspace.pads.filter(
    (other) =>
      other.flies && other.sysid !== sysid && distance(other.point, pad) < NEIGHBOURHOOD_STEPS * airspace.stepM,
  );
  const joined = [pad];
  for (const point of joined) {
    const touches = (other: { point: Vec3 }): boolean => distance(other.point, point) < airspace.clearanceM;
    joined.push(...others.filter(touches).map((other) => other.point));
    others = others.filter((other) => !touches(other));
  }
  return joined.length - 1;
}

/** Without a gate, a drone may not start for home until its pad is free, and those around it have landed. */
export function wantsGate(aircraft: Aircraft, from: Vec3, airspace: Airspace): boolean {
  const { sysid, pad, floorM, performance } = aircraft;
  if (airspace.isPadBlocked(aircraft)) {
    const isLanding = from.z < pad.z + floorM && groundDistance(from, pad) < airspace.clearanceM;
    const isNear = groundDistance(from, pad) < NEARLY_HOME_STEPS * airspace.stepM;
    return !isLanding && !(isNear && airspace.hoverBlocker(sysid, from) === undefined);
  }
  const flightS = moveS(from, atHeight(pad, pad.z + floorM), performance);
  return flightS > WORTHWHILE.flightS && flightS * queuingPads(aircraft, airspace) > WORTHWHILE.queueS;
}

/**
 * The last leg home, from a gate on a ring around the depot. Each drone comes in from its own pad's side, so that
 * those on opposite sides can land at once. The leg is clear unless the pad is blocked. Undefined where there is no room.
 */
export function chooseApproach(aircraft: Aircraft, airspace: Airspace): Vec3[] | undefined {
  const { sysid, pad, floorM, performance } = aircraft;
  const { clearanceM, stepM } = airspace;
  const depot = airspace.pads.filter(({ point }) => distance(point, pad) < NEIGHBOURHOOD_STEPS * stepM);
  const mean = (axis: 'x' | 'y'): number => depot.reduce((sum, { point }) => sum + point[axis], 0) / depot.length;
  const outward = Math.atan2(pad.y - mean('y'), pad.x - mean('x'));
  const ringM = Math.max(3 * stepM, (depot.length * stepM * RING_SLACK) / (2 * Math.PI));
  const overPad = atHeight(pad, floorM);

  const options = [1, 1.4].flatMap((scale) =>
    [floorM, floorM + stepM].flatMap((z, tier) =>
      Array.from({ length: BEARINGS }, (_, index) => {
        const turn = ((index - BEARINGS / 2) * 2 * Math.PI) / BEARINGS;
        const [x, y] = [Math.cos(outward + turn), Math.sin(outward + turn)];
        const gate = { x: pad.x + x * ringM * scale, y: pad.y + y * ringM * scale, z };
        // The upper tier is in the way of everything that passes over the ring.
        return { gate, priceS: moveS(gate, overPad, performance) + 2 * Math.abs(turn) + 15 * tier };
      }),
    ),
  );

  const obstacles = airspace.obstaclesTo(sysid, (point) => groundDistance(point, pad) < 2 * ringM);
  const isBlocked = airspace.isPadBlocked(aircraft);
  const reliefPoints = airspace.reliefPoints.filter((points) =>
    points.some((point) => groundDistance(point, pad) < 2 * ringM),
  );
  const bestOf = (gates: typeof options): Vec3[] | undefined => {
    let best: Vec3[] | undefined;
    let bestS = Infinity;
    for (const { gate: sketch, priceS } of gates) {
      if (priceS >= bestS) break;
      if (sketch.z > aircraft.ceilingM || groundDistance(sketch, pad) > aircraft.rangeM) continue;
      if (airspace.pads.some(({ point }) => groundDistance(point, sketch) < stepM)) continue;
      // Most places on a crowded ring are taken, which is far cheaper to find than a way over the ground.
      if (airspace.hoverBlocker(sysid, aircraft.ground.above(sketch, sketch.z)) !== undefined) continue;
      const laid = drape(aircraft, [sketch, overPad, atHeight(pad, 0)]);
      if (!Array.isArray(laid)) continue;
      // The gate is wherever the level flight starts.
      const path = groundDistance(laid[0]!, laid[1]!) === 0 ? laid.slice(1) : laid;
      const gate = path[0]!;
      if (!isBlocked && obstacles.blockerOf(path) !== undefined) continue;
      if (gate.z !== sketch.z && airspace.hoverBlocker(sysid, gate) !== undefined) continue;
      if (!airspace.isCourteous(sysid, gate)) continue;
      const scoreS =
        priceS +
        (isBlocked ? obstacles.trespass(path) : 0) +
        CROSSING_S * airspace.busy.filter((way) => pathNears(way.path, path, clearanceM)).length +
        reliefPointsPriceS(path, reliefPoints, clearanceM);
      if (scoreS < bestS) [best, bestS] = [path, scoreS];
    }
    return best;
  };
  const some = sampleOf(
    options.sort((a, b) => a.priceS - b.priceS),
    aircraft,
    airspace,
  );
  return (some !== options && bestOf(some)) || bestOf(options);
}
