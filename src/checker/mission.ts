import type { GeoPoint } from '../site/types.js';
import type { MissionItem } from '../autopilot/mission.js';
import type { Sortie } from '../planning/types.js';
import { groundDistanceM } from './ground.js';
import { STOP_S } from './motion.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

const MAV_CMD = {
  WAYPOINT: 16,
  LOITER_UNLIM: 17,
  LOITER_TIME: 19,
  LAND: 21,
  TAKEOFF: 22,
  RETURN_PATH_START: 188,
  LAND_START: 189,
};
/** GLOBAL_RELATIVE_ALT and its _INT twin. */
const RELATIVE_FRAMES = [3, 6];
/** ArduCopter stores whole centimetres, and reads a height of 0 as "the present height". */
const LEAST_HEIGHT_M = 0.01;
/** How far a height near 0 may be moved, to make it count. */
const NUDGE_M = 0.1;

type Act =
  | { does: 'take off' | 'fly' | 'pass' | 'land' | 'mark path' | 'mark start'; at: GeoPoint }
  | { does: 'hold'; at: GeoPoint; forS: number };

/** Flies the items on paper, as ArduCopter would, beside the sortie. Stops at the first difference. */
export function missionFault(sortie: Sortie, items: MissionItem[]): string | undefined {
  if (items[0]?.command !== MAV_CMD.WAYPOINT) return 'item 0 of its mission is not home, and would be lost on upload';
  if (items.at(-1)!.command !== MAV_CMD.LAND) return 'its mission does not end with a landing';

  const marked = items.some(({ command }) => command === MAV_CMD.RETURN_PATH_START || command === MAV_CMD.LAND_START);
  const wanted = actsOfSortie(sortie, marked);
  let done = 0;
  let at = sortie.outbound[0] ?? sortie.homebound[0]![0]!;
  for (const [seq, item] of items.entries()) {
    if (seq === 0) continue;
    const fault = itemFault(item);
    if (fault) return `item ${seq} of its mission ${fault}`;
    for (const act of actsOfItem(item, at)) {
      const next = wanted[done++];
      if (!next) return `item ${seq} of its mission comes after the landing`;
      if (!sameAct(act, next)) return `item ${seq} of its mission would ${say(act)}, where it should ${say(next)}`;
      at = act.at;
    }
  }
  return undefined;
}

function itemFault({ command, frame, params, lat, lon, altitudeM }: MissionItem): string | undefined {
  if (command === MAV_CMD.LOITER_UNLIM) return 'holds for ever, so a dead station would strand it';
  if (!Object.values(MAV_CMD).includes(command)) return `is command ${command}, which is no part of a sortie`;
  if (command === MAV_CMD.RETURN_PATH_START) {
    // A place in the mark would count as the first point of the path.
    return [frame, ...params, lat, lon, altitudeM].some(Boolean)
      ? 'marks the return path, but is not blank'
      : undefined;
  }
  if (!RELATIVE_FRAMES.includes(frame)) return `is in frame ${frame}, so its height is not above home`;
  if (command === MAV_CMD.WAYPOINT && params[0] !== 0 && params[0] < 1) return 'has a delay that would be cut to 0 s';
  if (command === MAV_CMD.WAYPOINT && params[0] > STOP_S) return `waits ${params[0]} s, longer than is planned for`;
  // The autopilot reads these zeros as "wherever the drone happens to be".
  if (command !== MAV_CMD.TAKEOFF && lat === 0 && lon === 0) return 'has no position';
  if (command !== MAV_CMD.LAND && Math.abs(altitudeM) < LEAST_HEIGHT_M) return 'has no height';
  return undefined;
}

function actsOfItem({ command, params, lat, lon, altitudeM }: MissionItem, from: GeoPoint): Act[] {
  const to = { lat, lon, altitudeM };
  switch (command) {
    case MAV_CMD.TAKEOFF:
      return [{ does: 'take off', at: { ...from, altitudeM } }];
    case MAV_CMD.LAND:
      // It flies level to the spot first.
      return [...fly(from, { ...to, altitudeM: from.altitudeM }), { does: 'land', at: { ...to, altitudeM: 0 } }];
    case MAV_CMD.LOITER_TIME:
      return [...fly(from, to), { does: 'hold', at: to, forS: params[0] }];
    case MAV_CMD.RETURN_PATH_START:
      return [{ does: 'mark path', at: from }];
    case MAV_CMD.LAND_START:
      return [{ does: 'mark start', at: to }];
    default:
      return params[0] === 0 ? [{ does: 'pass', at: to }] : fly(from, to);
  }
}

function fly(from: GeoPoint, to: GeoPoint): Act[] {
  return isAt(from, to) ? [] : [{ does: 'fly', at: to }];
}

function actsOfSortie({ drone, station, outbound, homebound, holdS, gateS }: Sortie, marked: boolean): Act[] {
  const gate = (at: GeoPoint): Act => ({ does: 'hold', at, forS: gateS });
  const along = (path: GeoPoint[]): Act[] => path.slice(1).flatMap((to, index) => fly(path[index]!, to));

  const mark = (marked && drone.failsafes?.returnMark) || 'none';
  const acts: Act[] = [];
  if (station) {
    if (drone.airborne) acts.push(gate(outbound[0]!), ...along(outbound));
    else acts.push({ does: 'take off', at: outbound[1]! }, ...along(outbound.slice(1)));
    acts.push({ does: 'hold', at: station, forS: holdS });
  }
  for (const [index, leg] of homebound.entries()) {
    const last = index === homebound.length - 1;
    acts.push(gate(leg[0]!));
    // A failsafe joins the path at the end of its nearest segment, so the path must begin with the gate's own place.
    if (index === 0 && mark !== 'none') acts.push({ does: `mark ${mark}`, at: leg[0]! }, { does: 'pass', at: leg[0]! });
    acts.push(...along(last ? leg.slice(0, -1) : leg));
    if (last) acts.push({ does: 'land', at: leg.at(-1)! });
  }
  return acts;
}

function sameAct(a: Act, b: Act): boolean {
  if (a.does !== b.does || (a.does === 'hold' && b.does === 'hold' && a.forS !== b.forS)) return false;
  // A landing goes down to the ground, however far that is from the height of the take-off.
  return isAt(a.at, a.does === 'land' ? { ...b.at, altitudeM: a.at.altitudeM } : b.at);
}

function isAt(a: GeoPoint, b: GeoPoint): boolean {
  const nudged = Math.min(Math.abs(a.altitudeM), Math.abs(b.altitudeM)) < NUDGE_M;
  const upM = Math.max(0, Math.abs(a.altitudeM - b.altitudeM) - (nudged ? NUDGE_M : 0));
  return Math.hypot(groundDistanceM(a, b), upM) <= POSITION_TOLERANCE_M;
}

function say(act: Act): string {
  const place = `${act.at.lat.toFixed(7)}, ${act.at.lon.toFixed(7)}`;
  const height = metres(act.at.altitudeM);
  switch (act.does) {
    case 'take off':
      return `take off to ${height}`;
    case 'fly':
      return `fly to ${place} at ${height}`;
    case 'pass':
      return `pass ${place} at ${height} without stopping`;
    case 'mark path':
      return 'mark the return path';
    case 'mark start':
      return `mark the start of the way home over ${place} at ${height}`;
    case 'hold':
      return `hold for ${act.forS} s over ${place} at ${height}`;
    case 'land':
      return `land at ${place}`;
  }
}
