import { holdableS, hoverWh, STOP_S } from '../performance/energy.js';
import type { Track } from '../performance/track.js';
import { Line } from '../site/line.js';
import { LocalFrame } from '../site/local-frame.js';
import { clearanceOf, siteOf } from './job.js';
import { rerouted } from './reroute.js';
import { departureOf, lastDownFirst, latestClearS, meetingS, TIME_MARGINS_S, type Departure } from './stagger.js';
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
  newTrack: Track;
  chargeWh: number;
  /** The soonest and the latest at which a new hold could have it leave. */
  soonestS: number;
  latestS: number;
}

/** Shorter holds for drones on station whose ways home would meet. Ask again once these have begun. */
export function retime(request: RetimeRequest): Retiming {
  const { due, rules, traffic } = request;
  if (due.length === 0) return { sorties: [], unmended: [] };
  const frame = new LocalFrame(due[0]!.sortie.drone.pad);
  const terms = { rules, site: siteOf(request) };
  const job = request.line && { ...terms, line: new Line(request.line) };
  const holders = due.map(({ sortie: onBoard, chargeWh, leavesInS }): Holder => {
    const sortie = job ? rerouted(onBoard, traffic, job) : onBoard;
    const { timetable, totalWh } = staying(sortie, chargeWh, 0);
    const batteryS = holdableS(chargeWh - sortie.reserveWh - totalWh, sortie.drone.airframe);
    const soonestS = timetable.leaveS + LEAST_HOLD_S;
    const latestS = timetable.leaveS + Math.floor(Math.min(leavesInS - timetable.leaveS, batteryS));
    const newTrack = departureOf(sortie, leavesInS, frame).track;
    return { ...departureOf(onBoard, leavesInS, frame), sortie, newTrack, chargeWh, soonestS, latestS };
  });
  // Those that it is too late to change go first, so that the rest make room for them.
  const isFixed = ({ soonestS, latestS }: Holder): number => Number(latestS < soonestS);
  holders.sort((a, b) => isFixed(b) - isFixed(a) || lastDownFirst(a, b));

  let best: Retiming | undefined;
  for (const marginS of TIME_MARGINS_S) {
    const next = mend(holders, clearanceOf(terms), marginS);
    if (!best || next.unmended.length < best.unmended.length) best = next;
    if (best.unmended.length === 0) break;
  }
  return { sorties: best!.sorties.slice(0, MOST_AT_ONCE), unmended: best!.unmended };
}

function mend(holders: Holder[], clearanceM: number, marginS: number): Retiming {
  const retiming: Retiming = { sorties: [], unmended: [] };
  const placed: Departure[] = [];
  for (const holder of holders) {
    const { sortie, chargeWh, newTrack, soonestS, latestS } = holder;
    let { track, leaveS } = holder;
    if (placed.some((other) => meetingS(holder, other, clearanceM, marginS * GOOD_ENOUGH) > 0)) {
      const clearS = latestClearS({ track: newTrack, leaveS: latestS }, placed, clearanceM, marginS);
      if (clearS < soonestS) retiming.unmended.push(sortie.sysid);
      else {
        [track, leaveS] = [newTrack, clearS];
        retiming.sorties.push(staying(sortie, chargeWh, LEAST_HOLD_S + Math.round(clearS - soonestS)));
      }
    }
    placed.push({ track, leaveS });
  }
  return retiming;
}

/** The same station and way home, with a new hold. */
function staying(sortie: Sortie, chargeWh: number, holdS: number): Sortie {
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
    totalWh: hoverWh(STOP_S + holdS + (homebound.length + 1) * gateS, drone.airframe) + homeWh,
  };
}
