import { performanceOf, type Performance } from '../performance/types.js';
import { flightCost, holdableS, hoverWh, STOP_S } from '../performance/energy.js';
import type { Track } from '../performance/track.js';
import { Line } from '../site/line.js';
import { LocalFrame } from '../site/local-frame.js';
import { PadFrame } from '../site/pad-frame.js';
import { clearanceOf, siteOf } from './job.js';
import { rerouted } from './routing/reroute.js';
import {
  departureOf,
  lastDownFirst,
  latestClearS,
  meetingS,
  TIME_MARGINS_S,
  type Departure,
} from './scheduling/stagger.js';
import type { RetimeRequest, Retiming, Sortie } from './types.js';

/** The new hold is released this long after it is planned, so that its start does not depend on a slow upload. */
const UPLOAD_S = 25;
/** A shorter hold would leave no time to send a relief. */
const LEAST_HOLD_S = 60;
/** A drone that is being given a mission has none to bring it home, so few are at any moment. */
const MOST_AT_ONCE = 4;
/** A hold that is on board is left alone while it has this share of the margin, since a new one costs an upload. */
const GOOD_ENOUGH = 0.5;

interface Holder extends Departure {
  /** What a new mission would fly, which may have another way home than the one on board. */
  sortie: Sortie;
  performance: Performance;
  newTrack: Track;
  chargeWh: number;
  lapsed: boolean;
  /** The hold on board would cost it its reserve. */
  overlong: boolean;
  /** The soonest and the latest at which a new hold could have it leave. */
  soonestS: number;
  latestS: number;
}

/**
 * Shorter holds for drones on station whose ways home would meet or whose holds the wind has made too long, and a new
 * one for each whose hold has lapsed. Ask again once these are on board.
 */
export function retime(request: RetimeRequest): Retiming {
  const { due, rules, traffic } = request;
  if (due.length === 0) return { sorties: [], unmended: [] };
  const frame = new LocalFrame(due[0]!.sortie.drone.pad);
  const terms = { rules, site: siteOf(request) };
  const job = request.line && { ...terms, line: new Line(request.line) };
  const clearanceM = clearanceOf(terms);
  const all = due.map(({ sortie: onBoard, chargeWh, leavesInS, lapsed = false, mustLeaveInS }): Holder => {
    const performance = performanceOf(onBoard.drone.airframe, terms.site, frame);
    const routed = job ? rerouted(onBoard, traffic, job) : onBoard;
    const sortie = costedAfresh(routed, performance, new PadFrame(terms.site, frame, onBoard.drone));
    const byS = Math.min(leavesInS, mustLeaveInS ?? Infinity);
    const { timetable, totalWh } = staying({ sortie, chargeWh, performance }, 0);
    const batteryS = holdableS(chargeWh - sortie.reserveWh - totalWh, performance);
    const soonestS = timetable.leaveS + LEAST_HOLD_S;
    const latestS = timetable.leaveS + Math.floor(Math.min(byS - timetable.leaveS, batteryS));
    const newTrack = departureOf(sortie, leavesInS, terms.site, frame).track;
    return {
      ...departureOf(onBoard, leavesInS, terms.site, frame),
      sortie,
      performance,
      newTrack,
      chargeWh,
      lapsed,
      overlong: mustLeaveInS !== undefined,
      soonestS,
      latestS,
    };
  });
  const holders = all.filter(({ lapsed }) => !lapsed);
  const others = traffic
    .filter(({ sysid }) => !all.some(({ sortie }) => sortie.sysid === sysid))
    .flatMap(({ due: other }) => (other ? [departureOf(other.sortie, other.leavesInS, terms.site, frame)] : []));
  // Those that it is too late to change go first, so that the rest make room for them.
  const isFixed = ({ soonestS, latestS }: Holder): number => Number(latestS < soonestS);
  const wished = (it: Holder): Departure => (it.overlong ? { track: it.newTrack, leaveS: it.latestS } : it);
  holders.sort((a, b) => isFixed(b) - isFixed(a) || lastDownFirst(wished(a), wished(b)));

  let best: Retiming | undefined;
  for (const marginS of TIME_MARGINS_S) {
    const next = mend(holders, others, clearanceM, marginS);
    if (!best || next.unmended.length < best.unmended.length) best = next;
    if (best.unmended.length === 0) break;
  }

  // Until the rest have their new holds they fly their old ones, so each new hold must be clear of those too.
  const onBoard = new Map<number, Departure>(holders.map((holder) => [holder.sortie.sysid, holder]));
  const flownBesides = (sysid: number): Departure[] => [
    ...others,
    ...[...onBoard].flatMap(([other, departure]) => (other === sysid ? [] : [departure])),
  ];
  const sorties: Sortie[] = [];
  const wanted = best!.sorties;
  const unmended = new Set(best!.unmended);
  for (const sortie of wanted.toSorted((a, b) => a.timetable.leaveS - b.timetable.leaveS)) {
    const own = departureOf(sortie, sortie.timetable.leaveS, terms.site, frame);
    if (flownBesides(sortie.sysid).some((other) => meetingS(own, other, clearanceM, 0) > 0)) continue;
    onBoard.set(sortie.sysid, own);
    if (sorties.push(sortie) === MOST_AT_ONCE) break;
  }
  if (sorties.length === 0) for (const { sysid } of wanted) unmended.add(sysid);

  const desperate = all.filter(({ lapsed, overlong, sortie }) => lapsed || (overlong && unmended.has(sortie.sysid)));
  for (const holder of desperate.sort(lastDownFirst)) {
    unmended.delete(holder.sortie.sysid);
    if (!holder.lapsed && sorties.length >= MOST_AT_ONCE) continue;
    const sortie = renewed(holder, flownBesides(holder.sortie.sysid), clearanceM);
    if (!sortie) {
      unmended.add(holder.sortie.sysid);
      continue;
    }
    onBoard.set(sortie.sysid, { track: holder.newTrack, leaveS: sortie.timetable.leaveS });
    sorties.push(sortie);
  }
  return { sorties, unmended: [...unmended] };
}

/** Its way home was costed for the wind that was expected then. */
function costedAfresh(sortie: Sortie, performance: Performance, padFrame: PadFrame): Sortie {
  const legs = sortie.homebound.map((leg) => leg.map((point) => padFrame.toLocal(point)));
  const costs = legs.map((leg) => flightCost(leg, performance));
  return {
    ...sortie,
    homeS: costs.reduce((sum, { timeS }) => sum + timeS, 0),
    homeWh: costs.reduce((sum, { energyWh }) => sum + energyWh, 0),
  };
}

/** Any hold that is clear and that the battery allows is better than none, down to no time at all before its gate. */
function renewed(holder: Holder, others: Departure[], clearanceM: number): Sortie | undefined {
  const { newTrack, soonestS, latestS } = holder;
  const noHoldS = soonestS - LEAST_HOLD_S;
  if (latestS < noHoldS) return undefined;
  const wished = { track: newTrack, leaveS: latestS };
  const clearS = [...TIME_MARGINS_S, 0]
    .map((marginS) =>
      others.some((other) => meetingS(wished, other, clearanceM, marginS * GOOD_ENOUGH) > 0)
        ? latestClearS(wished, others, clearanceM, marginS)
        : wished.leaveS,
    )
    .find((leaveS) => leaveS >= noHoldS);
  return clearS === undefined ? undefined : staying(holder, Math.round(clearS - noHoldS));
}

function mend(holders: Holder[], fixed: Departure[], clearanceM: number, marginS: number): Retiming {
  const retiming: Retiming = { sorties: [], unmended: [] };
  const placed = [...fixed];
  for (const holder of holders) {
    const { sortie, newTrack, soonestS, latestS } = holder;
    let { track, leaveS } = holder;
    if (holder.overlong || placed.some((other) => meetingS(holder, other, clearanceM, marginS * GOOD_ENOUGH) > 0)) {
      const clearS = latestClearS({ track: newTrack, leaveS: latestS }, placed, clearanceM, marginS);
      if (clearS < soonestS) retiming.unmended.push(sortie.sysid);
      else {
        [track, leaveS] = [newTrack, clearS];
        retiming.sorties.push(staying(holder, LEAST_HOLD_S + Math.round(clearS - soonestS)));
      }
    }
    placed.push({ track, leaveS });
  }
  return retiming;
}

/** The same station and way home, with a new hold. */
function staying(
  { sortie, chargeWh, performance }: Pick<Holder, 'sortie' | 'chargeWh' | 'performance'>,
  holdS: number,
): Sortie {
  const { drone, gateS, homebound, homeS, homeWh } = sortie;
  const { lat, lon, altitudeM } = sortie.station!;
  const position = { lat, lon, altitudeM };
  const arriveS = UPLOAD_S + STOP_S;
  const leaveS = arriveS + holdS + gateS;
  return {
    ...sortie,
    drone: { ...drone, position, airborne: true, chargeWh },
    outbound: [position],
    holdS,
    waitsFor: [],
    timetable: { releaseS: UPLOAD_S, arriveS, leaveS, landS: leaveS + homeS + (homebound.length - 1) * gateS },
    // Should the station die first, it sits out the whole of its first gate too.
    totalWh: hoverWh(STOP_S + holdS + (homebound.length + 1) * gateS, performance) + homeWh,
  };
}
