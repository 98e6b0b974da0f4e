import type { Sortie } from '../planning/types.js';
import { track, type Point, type Track } from './geometry.js';
import type { Project } from './ground.js';
import { Timeline, type Phase } from './motion.js';

/** A place where a drone may have to hover for any length of time. */
export interface Berth {
  name: string;
  at: Point;
}

/** A sortie as the checker works it out for itself, flown with no station to cut a hold short. */
export interface Flight {
  sysid: number;
  sortie: Sortie;
  out: Track | undefined;
  whole: Track;
  berths: Berth[];
  phases: Phase[];
  arriveS: number;
  leaveS: number;
  landS: number;
  energyWh: number;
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
  const leaveS = timeline.timeS;
  for (const [index, leg] of homebound.entries()) {
    if (index > 0) timeline.hover(gateS);
    timeline.fly(leg.slice(1, index === homebound.length - 1 ? -1 : undefined));
  }
  timeline.land(route.at(-1)!);

  const berths = homebound.slice(1).map((leg) => ({ name: 'waiting point', at: leg[0]! }));
  if (station) berths.unshift({ name: 'station', at: outbound.at(-1)! });
  const out = station ? track(outbound) : undefined;
  // The timetable has it released from its first gate, but a station that dies first leaves it to sit that one out too.
  const unreleasedS = station && drone.airborne ? Math.max(0, gateS - sortie.timetable.releaseS) : 0;
  const energyWh = timeline.energyWh + (unreleasedS * drone.airframe.hoverW) / 3600;
  const { phases, timeS: landS } = timeline;
  return { sysid, sortie, out, whole: track(route), berths, phases, arriveS, leaveS, landS, energyWh };
}
