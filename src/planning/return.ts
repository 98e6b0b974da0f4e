import { HoverlineError } from '../errors.js';
import { Airspace } from './airspace.js';
import { hoverWh } from './energy.js';
import { claimApproach } from './flights.js';
import { flyerOf } from './flyer.js';
import type { Vec3 } from './geometry.js';
import { Interlock } from './interlock.js';
import { Line } from './line.js';
import { MAX_HOLD_S } from './mission.js';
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

/**
 * The sortie of a drone that stays on its station, with a new hold and the same way home. `chargeWh` is what it has now;
 * left out, the sortie keeps the charge with which it was planned.
 */
export function withHold(sortie: Sortie, holdS: number, chargeWh = sortie.drone.chargeWh): Sortie {
  const { station, drone, gateS, homebound, homeS, homeWh } = sortie;
  if (!station) throw new HoverlineError('no-station', `Drone ${sortie.sysid} has no station at which to hold.`);
  const position = { lat: station.lat, lon: station.lon, altitudeM: station.altitudeM };
  const wholeS = Math.max(0, Math.min(MAX_HOLD_S, Math.floor(holdS)));
  const leaveS = wholeS + gateS;
  return {
    ...sortie,
    drone: { ...drone, position, airborne: true, chargeWh },
    outbound: [position],
    holdS: wholeS,
    waitsFor: [],
    timetable: { releaseS: 0, arriveS: 0, leaveS, landS: leaveS + homeS + (homebound.length - 1) * gateS },
    totalWh: hoverWh(wholeS + (homebound.length + 1) * gateS, drone.airframe) + homeWh,
  };
}
