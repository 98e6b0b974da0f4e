import { pathDistance, type Vec3 } from '../site/geometry.js';
import type { Presence } from './presence.js';

export interface Occupant extends Presence {
  sysid: number;
}

export interface Applicant {
  sysid: number;
  /** The leg that it asks to fly, from where it is. */
  path: Vec3[];
  airborne: boolean;
  /** Short of charge: it does not wait for a guess at where a silent drone may be flying. */
  urgent: boolean;
}

export type Ruling = { released: true } | { released: false; waitsFor: number; parked: boolean };

/** Backing away from a drone that is already too near may begin with this much wobble towards it. */
const BACKING_AWAY_M = 0.3;

/**
 * Releases each leg that keeps the clearance from all that is left of the legs released before it, and from every
 * drone that hovers. Two released legs therefore never meet, at whatever speeds they are flown.
 */
export function arbitrate(occupants: Occupant[], queue: Applicant[], clearanceM: number): Map<number, Ruling> {
  const claims = occupants.map((occupant) => ({ ...occupant, box: boxOf(occupant.path) }));
  // Parked drones come first, since whether one of them is in the way decides what the applicant does next.
  claims.sort((a, b) => Number(b.parked) - Number(a.parked));
  const rulings = new Map<number, Ruling>();

  for (const applicant of queue) {
    const box = boxOf(applicant.path);
    const blocker = claims.find((claim) => {
      if (claim.sysid === applicant.sysid || !overlap(box, claim.box, clearanceM)) return false;
      if (applicant.urgent && claim.doubtful) return false;
      const nearestM = pathDistance(applicant.path, claim.path);
      if (nearestM >= clearanceM) return false;
      const mayBackAway = applicant.airborne && claim.parked;
      return !mayBackAway || nearestM < pathDistance(applicant.path.slice(0, 1), claim.path) - BACKING_AWAY_M;
    });
    rulings.set(
      applicant.sysid,
      blocker ? { released: false, waitsFor: blocker.sysid, parked: blocker.parked } : { released: true },
    );
    // Launches keep their planned order and an urgent drone its turn. Behind a parked drone that could deadlock.
    const keepsItsTurn = !blocker?.parked && (!applicant.airborne || applicant.urgent);
    if (!blocker || keepsItsTurn) {
      claims.push({ sysid: applicant.sysid, path: applicant.path, parked: false, guessed: false, box });
    }
  }
  return rulings;
}

interface Box {
  low: Vec3;
  high: Vec3;
}

function boxOf(path: Vec3[]): Box {
  const low = { ...path[0]! };
  const high = { ...low };
  for (const point of path) {
    for (const axis of ['x', 'y', 'z'] as const) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return { low, high };
}

function overlap(a: Box, b: Box, marginM: number): boolean {
  return (
    a.low.x - marginM < b.high.x &&
    b.low.x - marginM < a.high.x &&
    a.low.y - marginM < b.high.y &&
    b.low.y - marginM < a.high.y &&
    a.low.z - marginM < b.high.z &&
    b.low.z - marginM < a.high.z
  );
}
