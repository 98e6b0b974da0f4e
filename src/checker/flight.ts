import type { Sortie } from '../planning/types.js';
import { Air } from './air.js';
import type { Chart } from './chart.js';
import { gap, track, type Point, type Track } from './geometry.js';
import { Timeline, type Phase } from './motion.js';
import { NORTH_TOLERANCE_DEG, POSITION_TOLERANCE_M } from './tolerances.js';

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
export interface Flight extends Passage, Figures {
  sortie: Sortie;
  /** It is at its station already, and only its hold is new. */
  stays: boolean;
  out: Track | undefined;
  berths: Berth[];
  /** By how much each figure would change if the wind veered or backed by the difference between two maps. */
  doubts: Figures;
}

interface Figures {
  arriveS: number;
  leaveS: number;
  landS: number;
  energyWh: number;
  /** The way home, with no gate waited out. */
  homeS: number;
  homeWh: number;
}

export function flightOf(sortie: Sortie, chart: Chart): Flight {
  const { sysid, drone, station } = sortie;
  const project = chart.projectFor(drone);
  const outbound = sortie.outbound.map(project);
  const homebound = sortie.homebound.map((leg) => leg.map(project));
  const route = [...outbound, ...homebound.flat()];

  const { wind } = chart;
  const flownIn = (veerDeg: number) =>
    fly(sortie, outbound, homebound, new Air(drone.airframe, wind && { ...wind, fromDeg: wind.fromDeg + veerDeg }));
  const { phases, figures } = flownIn(0);
  const others = wind ? [NORTH_TOLERANCE_DEG, -NORTH_TOLERANCE_DEG].map((veerDeg) => flownIn(veerDeg).figures) : [];
  const doubts = { ...figures };
  for (const key of Object.keys(figures) as (keyof Figures)[]) {
    doubts[key] = Math.max(0, ...others.map((other) => Math.abs(other[key] - figures[key])));
  }

  const berths = homebound.slice(1).map((leg) => ({ name: 'waiting point', at: leg[0]! }));
  if (station) berths.unshift({ name: 'station', at: outbound.at(-1)! });
  const out = station ? track(outbound) : undefined;
  const stays = station !== null && outbound.every((point) => gap(point, route[0]!) <= POSITION_TOLERANCE_M);
  return { sysid, sortie, stays, out, whole: track(route), berths, phases, ...figures, doubts };
}

function fly(sortie: Sortie, outbound: Point[], homebound: Point[][], air: Air): { phases: Phase[]; figures: Figures } {
  const { drone, station, holdS, gateS } = sortie;
  const timeline = new Timeline(air, outbound[0] ?? homebound[0]![0]!);
  if (station) {
    if (drone.airborne) timeline.hover(sortie.timetable.releaseS);
    else timeline.takeOff(sortie.timetable.releaseS, outbound[1]!);
    timeline.fly(outbound.slice(drone.airborne ? 1 : 2));
  }
  const arriveS = timeline.timeS;
  timeline.hover(station ? holdS + gateS : gateS);
  const { timeS: leaveS, energyWh: leftWithWh } = timeline;
  flyHome(timeline, homebound, gateS);
  const gatesS = (homebound.length - 1) * gateS;
  const homeS = timeline.timeS - leaveS - gatesS;
  const homeWh = timeline.energyWh - leftWithWh - (gatesS * air.hoverW) / 3600;

  // The timetable has it released from its first gate, but a station that dies first leaves it to sit that one out too.
  const unreleasedS = station && drone.airborne ? Math.max(0, gateS - sortie.timetable.releaseS) : 0;
  const energyWh = timeline.energyWh + (unreleasedS * air.hoverW) / 3600;
  return { phases: timeline.phases, figures: { arriveS, leaveS, landS: timeline.timeS, energyWh, homeS, homeWh } };
}

/** A sortie's way home on the chart. */
export function homeboundOf({ drone, homebound }: Sortie, chart: Chart): Point[][] {
  const project = chart.projectFor(drone);
  return homebound.map((leg) => leg.map(project));
}

/** A sortie's way home by itself, for a drone that starts on it at `leaveS`. */
export function departureOf(sortie: Sortie, leaveS: number, chart: Chart): Passage {
  const legs = homeboundOf(sortie, chart);
  const timeline = new Timeline(new Air(sortie.drone.airframe, chart.wind), legs[0]![0]!, leaveS);
  flyHome(timeline, legs, sortie.gateS);
  return { sysid: sortie.sysid, whole: track(legs.flat()), phases: timeline.phases };
}

function flyHome(timeline: Timeline, legs: Point[][], gateS: number): void {
  for (const [index, leg] of legs.entries()) {
    if (index > 0) timeline.hover(gateS);
    timeline.fly(leg.slice(1, index === legs.length - 1 ? -1 : undefined));
  }
  timeline.land(legs.at(-1)!.at(-1)!);
}
