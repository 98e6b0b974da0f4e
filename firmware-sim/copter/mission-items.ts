import type { MissionItem } from '../types.js';

export const ITEM = {
  waypoint: 16,
  loiterUnlimited: 17,
  loiterTime: 19,
  rtl: 20,
  land: 21,
  takeoff: 22,
  delay: 93,
  changeSpeed: 178,
  returnPathStart: 188,
  landStart: 189,
  rallyPoint: 5100,
} as const;

export const FRAME_AMSL = 0;
/** The frames that it takes, each with the one that it reads back as. */
const STORED_FRAMES: Record<number, number> = { 0: 0, 2: 0, 5: 0, 3: 3, 6: 3, 10: 10, 11: 10 };

export const storedFrame = (frame: number): number | undefined => STORED_FRAMES[frame];

export const MISSION_RESULT = {
  accepted: 0,
  error: 1,
  unsupportedFrame: 2,
  unsupported: 3,
  noSpace: 4,
  invalidParam1: 6,
  invalidX: 10,
  invalidY: 11,
  invalidZ: 12,
  invalidSequence: 13,
  denied: 14,
  cancelled: 15,
} as const;

type Params = MissionItem['params'];

interface Kind {
  name: string;
  located: boolean;
  /** What is left of the four parameters after storage. */
  keep(params: Params): Params;
}

const uint16 = (value: number): number => Math.trunc(value) & 0xffff;
const turn = (value: number): number => (value < 0 ? -1 : 1);

const KINDS: Record<number, Kind> = {
  [ITEM.waypoint]: { name: 'WP', located: true, keep: ([delayS]) => [uint16(delayS), 0, 0, 0] },
  [ITEM.loiterUnlimited]: { name: 'LoitUnlim', located: true, keep: ([, , radiusM]) => [0, 0, Math.trunc(radiusM), 0] },
  [ITEM.loiterTime]: {
    name: 'LoitTime',
    located: true,
    keep: ([timeS, , radiusM, exit]) => [uint16(timeS), 0, turn(radiusM), exit > 0 ? 1 : 0],
  },
  [ITEM.rtl]: { name: 'RTL', located: false, keep: () => [0, 0, 0, 0] },
  [ITEM.land]: { name: 'Land', located: true, keep: ([abortM, , , yaw]) => [uint16(abortM), 0, 0, turn(yaw)] },
  [ITEM.takeoff]: { name: 'Takeoff', located: true, keep: ([pitch]) => [uint16(pitch), 0, 0, 0] },
  [ITEM.delay]: { name: 'Delay', located: false, keep: (params) => params },
  [ITEM.returnPathStart]: { name: 'ReturnPathStart', located: true, keep: () => [0, 0, 0, 0] },
  [ITEM.landStart]: { name: 'LandStart', located: true, keep: () => [0, 0, 0, 0] },
  [ITEM.rallyPoint]: { name: 'RallyPoint', located: true, keep: () => [0, 0, 0, 0] },
  [ITEM.changeSpeed]: {
    name: 'ChangeSpeed',
    located: false,
    keep: ([type, mps, throttle]) => [type, mps, throttle, 0],
  },
};

export const itemName = ({ command }: MissionItem): string => KINDS[command]?.name ?? '?';

/** A navigation item takes time; the others act at once, on the way to the next one. */
export const isNavigation = ({ command }: MissionItem): boolean => command <= ITEM.delay;

/** The item as the firmware keeps it, or the MAV_MISSION_RESULT that refuses it. */
export function storedForm({ command, frame, params, lat, lon, altitudeM }: MissionItem): MissionItem | number {
  const kind = KINDS[command];
  if (!kind) return MISSION_RESULT.unsupported;
  // A yaw of NaN means "as it is".
  const bad = params.findIndex((value, index) => !Number.isFinite(value) && !(kind.located && index === 3));
  if (bad >= 0) return MISSION_RESULT.invalidParam1 + bad;
  if (!kind.located) return { command, frame: FRAME_AMSL, params: kind.keep(params), lat: 0, lon: 0, altitudeM: 0 };

  const keptFrame = storedFrame(frame);
  if (!(Math.abs(lat) <= 90)) return MISSION_RESULT.invalidX;
  if (!(Math.abs(lon) <= 180)) return MISSION_RESULT.invalidY;
  if (!(Math.abs(altitudeM) < 83_000)) return MISSION_RESULT.invalidZ;
  if (keptFrame === undefined) return MISSION_RESULT.unsupportedFrame;
  const centimetres = Math.trunc(Math.fround(altitudeM * 100));
  return { command, frame: keptFrame, params: kind.keep(params), lat, lon, altitudeM: centimetres / 100 };
}
