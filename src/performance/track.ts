import { between, clamp, distance, type Vec3 } from '../site/geometry.js';
import { isTakeOff, JERK_MPS3, rampS, SETTLE_S, slowsAt, SPOOL_UP_S, STOP_S, travelS } from './timing.js';
import type { Performance } from './types.js';

/** One straight move and the stop that ends it. */
export interface Move {
  from: Vec3;
  to: Vec3;
  startS: number;
  endS: number;
  at(timeS: number): Vec3;
}

/** Where a drone is and when, by the timing of `flightCost`. Waits at gates are the gaps between moves. */
export interface Track {
  moves: Move[];
  endS: number;
}

/** How a kind of move is flown, and how long the drone is still before and after it. */
interface Manner {
  jerkMps3: number;
  beforeS: number;
  afterS: number;
}

const TO_WAYPOINT: Manner = { jerkMps3: JERK_MPS3, beforeS: SETTLE_S / 2, afterS: SETTLE_S / 2 + STOP_S };
const TAKE_OFF: Manner = { jerkMps3: Infinity, beforeS: 0, afterS: 0 };
const DESCENT: Manner = { jerkMps3: Infinity, beforeS: SETTLE_S, afterS: 0 };

function restToRest(from: Vec3, to: Vec3, startS: number, manner: Manner, performance: Performance): Move {
  const { jerkMps3, beforeS, afterS } = manner;
  const durationS = travelS(from, to, performance, jerkMps3);
  if (durationS === 0)
    return { from, to, startS, endS: startS + (manner === TO_WAYPOINT ? STOP_S : beforeS), at: () => to };
  const lengthM = distance(from, to);
  const endsS = rampS(from, to, performance, jerkMps3);
  const speed = lengthM / (durationS - endsS);
  const buildS = (endsS - Math.sqrt(Math.max(0, endsS * endsS - (4 * speed) / jerkMps3))) / 2;
  const acceleration = speed / (endsS - buildS);
  const rampedM = (timeS: number): number =>
    timeS < buildS
      ? (acceleration * timeS ** 3) / (6 * buildS)
      : acceleration * ((timeS - buildS / 2) ** 2 / 2 + (buildS * buildS) / 24);
  // The second half of a ramp is the first, turned over.
  const flownM = (timeS: number): number =>
    timeS <= endsS / 2 ? rampedM(timeS) : speed * (timeS - endsS / 2) + (timeS < endsS ? rampedM(endsS - timeS) : 0);
  return {
    from,
    to,
    startS,
    endS: startS + beforeS + durationS + afterS,
    at(timeS) {
      const sinceS = clamp(timeS - startS - beforeS, 0, durationS);
      const doneM = sinceS <= durationS / 2 ? flownM(sinceS) : lengthM - flownM(durationS - sinceS);
      return between(from, to, doneM / lengthM);
    },
  };
}

function touchDown(from: Vec3, to: Vec3, startS: number, performance: Performance): Move {
  const durationS = Math.max(0, from.z - to.z) / performance.landMps;
  const at = (timeS: number): Vec3 =>
    durationS > 0 ? between(from, to, clamp((timeS - startS) / durationS, 0, 1)) : to;
  return { from, to, startS, endS: startS + durationS, at };
}

/** Time 0 is the release of the first leg. Each later leg starts after `gateS`. */
export function trackOf(legs: readonly Vec3[][], performance: Performance, gateS = 0): Track {
  const moves: Move[] = [];
  let endS = performance.ground.touches(legs[0]![0]!) ? SPOOL_UP_S : 0;
  const add = (move: Move): void => {
    moves.push(move);
    endS = move.endS;
  };
  for (const [index, path] of legs.entries()) {
    if (index > 0) endS += gateS;
    for (let i = 1; i < path.length; i++) {
      const [from, to] = [path[i - 1]!, path[i]!];
      if (i < path.length - 1 || !performance.ground.touches(to)) {
        const manner = i === 1 && isTakeOff(from, to, performance) ? TAKE_OFF : TO_WAYPOINT;
        add(restToRest(from, to, endS, manner, performance));
        continue;
      }
      const slowFrom = slowsAt(from, to);
      add(restToRest(from, slowFrom, endS, DESCENT, performance));
      add(touchDown(slowFrom, to, endS, performance));
    }
  }
  return { moves, endS };
}
