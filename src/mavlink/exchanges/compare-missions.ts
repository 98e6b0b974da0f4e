import { common } from '../codec.js';
import type { MissionItem } from '../types.js';

const { MavCmd, MavFrame } = common;

/** How ArduCopter stores a parameter: as it is, cut to a whole number, or not in a way that bears on its flight. */
type Kept = 'float' | 'whole' | 'no';

interface Storage {
  params: readonly [Kept, Kept, Kept, Kept];
  place: boolean;
}

const AT_A_PLACE: Storage = { params: ['whole', 'no', 'no', 'no'], place: true };

const MARK: Storage = { params: ['no', 'no', 'no', 'no'], place: true };
const DO_RETURN_PATH_START = 188;

const STORAGE = new Map<number, Storage>([
  [MavCmd.NAV_WAYPOINT, AT_A_PLACE],
  [MavCmd.NAV_SPLINE_WAYPOINT, AT_A_PLACE],
  [MavCmd.NAV_LOITER_TIME, AT_A_PLACE],
  [MavCmd.NAV_TAKEOFF, AT_A_PLACE],
  [MavCmd.NAV_LAND, AT_A_PLACE],
  [MavCmd.NAV_LOITER_UNLIM, { params: ['no', 'no', 'no', 'no'], place: true }],
  [MavCmd.NAV_RETURN_TO_LAUNCH, { params: ['no', 'no', 'no', 'no'], place: false }],
  [MavCmd.NAV_DELAY, { params: ['float', 'whole', 'whole', 'whole'], place: false }],
  [MavCmd.DO_CHANGE_SPEED, { params: ['whole', 'float', 'float', 'no'], place: false }],
  [DO_RETURN_PATH_START, MARK],
  [MavCmd.DO_LAND_START, MARK],
  [MavCmd.DO_JUMP, { params: ['whole', 'whole', 'no', 'no'], place: false }],
]);

const hasPlace = ({ lat, lon, altitudeM }: MissionItem): boolean => lat !== 0 || lon !== 0 || altitudeM !== 0;

/** Of any other command, all that was sent must come back. */
function storageOf(item: MissionItem): Storage {
  return STORAGE.get(item.command) ?? { params: ['float', 'float', 'float', 'float'], place: hasPlace(item) };
}

/** The frames that differ only in how coordinates are written. */
const PLAIN_FRAME = new Map<number, number>([
  [MavFrame.GLOBAL_INT, MavFrame.GLOBAL],
  [MavFrame.GLOBAL_RELATIVE_ALT_INT, MavFrame.GLOBAL_RELATIVE_ALT],
  [MavFrame.GLOBAL_TERRAIN_ALT_INT, MavFrame.GLOBAL_TERRAIN_ALT],
]);
const plainFrame = (frame: number): number => PLAIN_FRAME.get(frame) ?? frame;

/** One unit on the wire, about a centimetre. */
const DEGREE_TOLERANCE = 1.01e-7;
/** Altitudes are cut to centimetres. */
const ALTITUDE_TOLERANCE_M = 0.011;

/** Written so that NaN is near nothing. */
const isNear = (a: number, b: number, tolerance: number): boolean => Math.abs(a - b) <= tolerance;

function itemDifference(sent: MissionItem, held: MissionItem): string | undefined {
  if (held.command !== sent.command) return `command ${held.command} for ${sent.command}`;
  const { params, place } = storageOf(sent);
  for (const [index, kept] of params.entries()) {
    const wanted = Math.fround(sent.params[index]!);
    const found = held.params[index]!;
    const matches =
      isNear(found, wanted, Math.abs(wanted) * 1e-6) || (kept === 'whole' && found === Math.trunc(wanted));
    if (kept !== 'no' && !matches) return `parameter ${index + 1} of ${found} for ${sent.params[index]}`;
  }
  // A mark may have no place, and then its frame means nothing.
  if (!place || (storageOf(sent) === MARK && !hasPlace(sent) && !hasPlace(held))) return undefined;
  if (plainFrame(held.frame) !== plainFrame(sent.frame)) return `frame ${held.frame} for ${sent.frame}`;
  if (!isNear(held.lat, sent.lat, DEGREE_TOLERANCE) || !isNear(held.lon, sent.lon, DEGREE_TOLERANCE)) {
    return `position ${held.lat}, ${held.lon} for ${sent.lat}, ${sent.lon}`;
  }
  if (!isNear(held.altitudeM, sent.altitudeM, ALTITUDE_TOLERANCE_M)) {
    return `altitude ${held.altitudeM} m for ${sent.altitudeM} m`;
  }
  return undefined;
}

/**
 * The first way in which the mission that a vehicle holds would fly differently from the one sent, or undefined.
 * Item 0 is not compared, since the vehicle puts its home there.
 */
export function missionDifference(sent: readonly MissionItem[], held: readonly MissionItem[]): string | undefined {
  if (held.length !== sent.length) return `it has ${held.length} items for ${sent.length}`;
  for (let seq = 1; seq < sent.length; seq++) {
    const difference = itemDifference(sent[seq]!, held[seq]!);
    if (difference) return `item ${seq} has ${difference}`;
  }
  return undefined;
}

/** As `missionDifference`, but a fence has no home, no heights and no frames. */
export function fenceDifference(sent: readonly MissionItem[], held: readonly MissionItem[]): string | undefined {
  if (held.length !== sent.length) return `it has ${held.length} items for ${sent.length}`;
  const flat = (item: MissionItem): MissionItem => ({ ...item, frame: 0, altitudeM: 0 });
  for (const [seq, item] of sent.entries()) {
    const difference = itemDifference(flat(item), flat(held[seq]!));
    if (difference) return `item ${seq} has ${difference}`;
  }
  return undefined;
}
