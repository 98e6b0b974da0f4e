import type { CommandedMode } from './types.js';

export const AUTOPILOT_COMPONENT = 1;

export const MAV_CMD = {
  setMode: 176,
  setMissionCurrent: 224,
  missionStart: 300,
  arm: 400,
  runPrearmChecks: 401,
  setMessageInterval: 511,
  requestMessage: 512,
};

const MODE_NUMBERS = {
  STABILIZE: 0,
  ACRO: 1,
  ALT_HOLD: 2,
  AUTO: 3,
  GUIDED: 4,
  LOITER: 5,
  RTL: 6,
  CIRCLE: 7,
  LAND: 9,
  DRIFT: 11,
  SPORT: 13,
  FLIP: 14,
  AUTOTUNE: 15,
  POSHOLD: 16,
  BRAKE: 17,
  THROW: 18,
  AVOID_ADSB: 19,
  GUIDED_NOGPS: 20,
  SMART_RTL: 21,
  FLOWHOLD: 22,
  FOLLOW: 23,
  ZIGZAG: 24,
  SYSTEMID: 25,
  AUTOROTATE: 26,
  AUTO_RTL: 27,
  TURTLE: 28,
};

const MODE_NAMES = new Map(Object.entries(MODE_NUMBERS).map(([name, number]) => [number, name]));

export const modeNumber = (mode: CommandedMode): number => MODE_NUMBERS[mode];
export const modeName = (customMode: number): string => MODE_NAMES.get(customMode) ?? `MODE_${customMode}`;

interface Kind {
  /** MAV_TYPE. */
  type: number;
  /** MAV_AUTOPILOT. */
  autopilot: number;
}

const AUTOPILOT = { ardupilot: 3, none: 8, px4: 12 };
const MULTICOPTER_TYPES = new Set([2, 3, 13, 14, 15, 29, 35, 43]);
/** Stations, companion computers, gimbals, cameras and the like, some of which claim an autopilot. */
const ACCESSORY_TYPES = new Set([6, 18, 26, 27, 30, 31, 32, 33, 34, 36, 37, 38, 39, 40, 41, 42, 44]);
const OTHER_VEHICLES: [string, number[]][] = [
  ['a plane', [1, 19, 20, 21, 22, 23, 24, 25]],
  ['a helicopter', [4]],
  ['an antenna tracker', [5]],
  ['an airship', [7]],
  ['a rover', [10]],
  ['a boat', [11]],
  ['a submarine', [12]],
];

export const isAutopilot = ({ type, autopilot }: Kind): boolean =>
  autopilot !== AUTOPILOT.none && !ACCESSORY_TYPES.has(type);

export function whyUnsupported({ type, autopilot }: Kind): string | undefined {
  if (autopilot === AUTOPILOT.px4) return 'PX4';
  if (autopilot !== AUTOPILOT.ardupilot) return 'not ArduPilot';
  if (MULTICOPTER_TYPES.has(type)) return undefined;
  return OTHER_VEHICLES.find(([, types]) => types.includes(type))?.[0] ?? 'not a multicopter';
}

const RELEASE_SUFFIXES = ['-dev', '-alpha', '-beta', '-rc'];
const OFFICIAL_RELEASE = 255;

/** From AUTOPILOT_VERSION's bytes: major, minor, patch and kind of release. */
export function firmwareName(version: number): string {
  const release = version & 0xff;
  const suffix = release === OFFICIAL_RELEASE ? '' : (RELEASE_SUFFIXES[release >> 6] ?? '');
  return `ArduCopter ${version >>> 24}.${(version >> 16) & 0xff}.${(version >> 8) & 0xff}${suffix}`;
}
