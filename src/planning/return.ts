import { HoverlineError } from '../errors.js';
import { Airspace } from './airspace.js';
import { claimApproach } from './flights.js';
import { flyerOf } from './flyer.js';
import type { Vec3 } from '../site/geometry.js';
import { Interlock } from './interlock.js';
import { Line } from '../site/line.js';
import { chooseRoute, Inseparable } from './router.js';
import { sortieOf } from './sortie.js';
import type { ReturnRequest, Sortie } from './types.js';

/** A way home that keeps clear of where the others hover. It is never refused for want of charge. */
export function planReturn({ line: points, rules, drone, traffic }: ReturnRequest): Sortie {
  const line = new Line(points);
  const flyer = flyerOf({ ...drone, airborne: true }, line, rules);
  const airspace = new Airspace(line, rules);
  airspace.addFlyer(flyer, true);
  for (const other of traffic) if (other.sysid !== drone.sysid) airspace.addTraffic(other);

  const approach = claimApproach(flyer, flyer.start, airspace);
  const legTo = (to: Vec3): Vec3[] =>
    chooseRoute({ flyer, heading: 'home', from: flyer.start, to }, airspace, new Interlock(airspace.clearanceM));
  const ways = [...(approach ? [() => [legTo(approach[0]!), approach]] : []), () => [legTo(flyer.pad)]];

  let blocker: number | undefined;
  for (const way of ways) {
    try {
      const flight = { flyer, spot: null, outbound: [], homebound: way(), releaseS: 0, waitsFor: [] };
      return sortieOf(flight, 0, line.frame);
    } catch (error) {
      if (!(error instanceof Inseparable)) throw error;
      blocker = error.otherSysid;
    }
  }
  throw new HoverlineError(
    'cannot-separate',
    `Drone ${drone.sysid} has no way home that keeps clear of drone ${blocker}: bring that one home first, or land this one where it is.`,
  );
}
