import { MAX_HOLD_S, STOP_S } from '../performance/energy.js';
import type { GeoPoint } from '../site/types.js';
import type { Sortie } from '../planning/types.js';

export interface MissionItem {
  /** MAV_CMD. */
  command: number;
  /** MAV_FRAME. */
  frame: number;
  params: [number, number, number, number];
  lat: number;
  lon: number;
  altitudeM: number;
}

export interface MissionLeg {
  kind: 'outbound' | 'homebound';
  path: GeoPoint[];
  /** The timed hold before this leg. Null for a leg that starts on the pad. */
  gateSeq: number | null;
  /** Making this item current releases the leg. */
  firstSeq: number;
  lastSeq: number;
}

export interface Mission {
  /** The index is the sequence number, so item 0 is home. */
  items: MissionItem[];
  legs: MissionLeg[];
  /** The long hold on station, which the gate of the first leg home follows. */
  holdSeq: number | null;
}

const WAYPOINT = 16;
const LOITER_TIME = 19;
const LAND = 21;
const TAKEOFF = 22;
const FRAME_GLOBAL = 0;
const FRAME_RELATIVE_ALTITUDE = 3;

/** ArduCopter reads a height of exactly 0 as "the present height". */
const LOWEST_ITEM_M = 0.1;

export function buildMission(sortie: Sortie): Mission {
  const { drone, station, outbound, homebound } = sortie;
  const items: MissionItem[] = [
    { command: WAYPOINT, frame: FRAME_GLOBAL, params: [0, 0, 0, 0], ...drone.pad, altitudeM: 0 },
  ];
  const legs: MissionLeg[] = [];

  const add = (command: number, { lat, lon, altitudeM }: GeoPoint, seconds = 0): number => {
    items.push({
      command,
      frame: FRAME_RELATIVE_ALTITUDE,
      params: [Math.max(0, Math.min(MAX_HOLD_S, Math.floor(seconds))), 0, 0, 0],
      lat,
      lon,
      altitudeM: command === LAND ? 0 : Math.max(altitudeM, LOWEST_ITEM_M),
    });
    return items.length - 1;
  };

  const addLeg = (kind: MissionLeg['kind'], path: GeoPoint[], takesOff: boolean, lands: boolean): void => {
    const gateSeq = takesOff ? null : add(LOITER_TIME, path[0]!, sortie.gateS);
    const firstSeq = items.length;
    // A drone that stays where it is still gets a leg, so that every sortie is released in the same way.
    const targets = path.length > 1 ? path.slice(1) : path;
    targets.forEach((point, index) => {
      if (takesOff && index === 0) add(TAKEOFF, point);
      else if (lands && index === targets.length - 1) add(LAND, point);
      else add(WAYPOINT, point, STOP_S);
    });
    legs.push({ kind, path, gateSeq, firstSeq, lastSeq: items.length - 1 });
  };

  let holdSeq: number | null = null;
  if (station) {
    addLeg('outbound', outbound, !drone.airborne, false);
    holdSeq = add(LOITER_TIME, station, sortie.holdS);
  }
  homebound.forEach((path, index) => addLeg('homebound', path, false, index === homebound.length - 1));
  return { items, legs, holdSeq };
}
