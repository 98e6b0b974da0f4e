import type { Sortie } from '../planning/types.js';
import { gap, track, type Point, type Track } from './geometry.js';
import type { Project } from './ground.js';
import { Timeline, type Phase } from './motion.js';
import { POSITION_TOLERANCE_M } from './tolerances.js';

/** A place where a drone may have to hover for any length of time. */
export interface Berth {
  name: string;
  at: Point;
}

/** Where a drone is and when, if no station cuts a hold short. */
export interface Passage {
  sysid: number;
  whole: Track;
  phases: Phase[];
}

/** A sortie as the checker works it out for itself, flown with no station to cut a hold short. */
export interface Flight extends Passage {
  sortie: Sortie;
  /** It is at its station already, and only its hold is new. */
  stays: boolean;
  out: Track | undefined;
  berths: Berth[];
  arriveS: number;
  leaveS: number;
  landS: number;
  energyWh: number;
  /** The way home, with no gate waited out. */
  homeS: number;
  homeWh: number;
}

export function flightOf(sortie: Sortie, project: Project): Flight {
  const { sysid, drone, station, holdS, gateS } = sortie;
  const outbound = sortie.outbound.map(project);
  const homebound = sortie.homebound.map((leg) => leg.map(project));
  const route = [...outbound, ...homebound.flat()];

  const timeline = new Timeline(drone.airframe, route[0]!);
  if (station) {
    if (drone.airborne) timeline.hover(sortie.timetable.releaseS);
    else timeline.launchAt(sortie.timetable.releaseS);
    timeline.fly(outbound.slice(1));
  }
  const arriveS = timeline.timeS;
  timeline.hover(station ? holdS + gateS : gateS);
  const { timeS: leaveS, energyWh: leftWithWh } = timeline;
  flyHome(timeline, homebound, gateS);
  const gatesS = (homebound.length - 1) * gateS;
  const homeS = timeline.timeS - leaveS - gatesS;
  const homeWh = timeline.energyWh - leftWithWh - (gatesS * drone.airframe.hoverW) / 3600;

  const berths = homebound.slice(1).map((leg) => ({ name: 'waiting point', at: leg[0]! }));
  if (station) berths.unshift({ name: 'station', at: outbound.at(-1)! });
  const out = station ? track(outbound) : undefined;
  // The timetable has it released from its first gate, but a station that dies first leaves it to sit that one out too.
  const unreleasedS = station && drone.airborne ? Math.max(0, gateS - sortie.timetable.releaseS) : 0;
  const energyWh = timeline.energyWh + (unreleasedS * drone.airframe.hoverW) / 3600;
  const { phases, timeS: landS } = timeline;
  const stays = station !== null && outbound.every((point) => gap(point, route[0]!) <= POSITION_TOLERANCE_M);
  const whole = track(route);
  return { sysid, sortie, stays, out, whole, berths, phases, arriveS, leaveS, landS, energyWh, homeS, homeWh };
}

/** A sortie's way home by itself, for a drone that starts on it at `leaveS`. */
export function departureOf({ sysid, drone, homebound, gateS }: Sortie, leaveS: number, project: Project): Passage {
  const legs = homebound.map((leg) => leg.map(project));
  const timeline = new Timeline(drone.airframe, legs[0]![0]!, leaveS);
  flyHome(timeline, legs, gateS);
  return { sysid, whole: track(legs.flat()), phases: timeline.phases };
}

function flyHome(timeline: Timeline, legs: Point[][], gateS: number): void {
  for (const [index, leg] of legs.entries()) {
    if (index > 0) timeline.hover(gateS);
    timeline.fly(leg.slice(1, index === legs.length - 1 ? -1 : undefined));
  }
  timeline.land(legs.at(-1)!.at(-1)!);
}
