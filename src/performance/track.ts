import { moveS, SLOW_LANDING_M, SPOOL_UP_S, STOP_S, topSpeedMps } from './energy.js';
import { atHeight, between, clamp, distance, type Vec3 } from '../site/geometry.js';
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

function restToRest(from: Vec3, to: Vec3, startS: number, stopS: number, performance: Performance): Move {
  const lengthM = distance(from, to);
  const durationS = moveS(from, to, performance);
  const acceleration = performance.accelerationMps2;
  const rampS = Math.min(topSpeedMps(from, to, performance) / acceleration, durationS / 2);
  const flownM = (timeS: number): number =>
    timeS <= rampS ? (acceleration * timeS * timeS) / 2 : acceleration * rampS * (timeS - rampS / 2);
  return {
    from,
    to,
    startS,
    endS: startS + durationS + stopS,
    at(timeS) {
      if (lengthM === 0) return to;
      const sinceS = clamp(timeS - startS, 0, durationS);
      return between(
        from,
        to,
        sinceS <= durationS / 2 ? flownM(sinceS) / lengthM : 1 - flownM(durationS - sinceS) / lengthM,
      );
    },
  };
}

function touchDown(from: Vec3, to: Vec3, startS: number, performance: Performance): Move {
  const durationS = (from.z - to.z) / performance.landMps;
  const at = (timeS: number): Vec3 => between(from, to, clamp((timeS - startS) / durationS, 0, 1));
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
        add(restToRest(from, to, endS, STOP_S, performance));
        continue;
      }
      const slowFrom = atHeight(from, Math.min(from.z, to.z + SLOW_LANDING_M));
      if (slowFrom.z < from.z) add(restToRest(from, slowFrom, endS, 0, performance));
      add(touchDown(slowFrom, to, endS, performance));
    }
  }
  return { moves, endS };
}
