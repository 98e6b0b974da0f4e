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

/** How far along its sortie a drone is, in words that hold for any autopilot. */
export interface Progress {
  /** The leg that it flies, or waits to fly. */
  leg: number;
  stage: 'hold' | 'gate' | 'flying';
  /** Which of the leg's points it makes for. It waits at point 0. */
  toward: number;
}

const WAYPOINT = 16;
const LOITER_TIME = 19;
const LAND = 21;
const TAKEOFF = 22;
const RETURN_PATH_START = 188;
const LAND_START = 189;
const FRAME_GLOBAL = 0;
const FRAME_RELATIVE_ALTITUDE = 3;

/** ArduCopter keeps heights in whole centimetres, and reads 0 as "the present height". */
const NEAREST_TO_ZERO_M = 0.02;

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
      altitudeM: command === LAND ? 0 : Math.abs(altitudeM) < NEAREST_TO_ZERO_M ? NEAREST_TO_ZERO_M : altitudeM,
    });
    return items.length - 1;
  };

  // A failsafe joins the path at the end of its nearest segment, so the path begins with the gate's own place.
  const markWayHome = (gate: GeoPoint): void => {
    const mark = drone.failsafes?.returnMark ?? 'none';
    if (mark === 'none') return;
    if (mark === 'start') add(LAND_START, gate);
    else items.push({ ...items[0]!, command: RETURN_PATH_START, lat: 0, lon: 0 });
    add(WAYPOINT, gate);
  };

  const addLeg = (kind: MissionLeg['kind'], path: GeoPoint[], takesOff: boolean, lands: boolean): void => {
    const gateSeq = takesOff ? null : add(LOITER_TIME, path[0]!, sortie.gateS);
    if (path === homebound[0]) markWayHome(path[0]!);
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

/** Undefined for an item that is no part of the mission. */
export function progressAt({ legs, holdSeq }: Mission, seq: number): Progress | undefined {
  const leg = legs.findIndex(({ lastSeq }) => seq <= lastSeq);
  if (seq < 1 || leg < 0) return undefined;
  const { path, gateSeq, firstSeq } = legs[leg]!;
  if (seq === holdSeq) return { leg, stage: 'hold', toward: 0 };
  if (seq === gateSeq) return { leg, stage: 'gate', toward: 0 };
  return { leg, stage: 'flying', toward: Math.max(0, Math.min(path.length - 1, seq - firstSeq + 1)) };
}
