import { ardupilotmega, build, common, minimal, standard } from '../../src/mavlink/codec.js';
import type { Message } from '../../src/mavlink/types.js';
import { MODE_NUMBERS } from '../modes.js';
import { clamp, norm, type Vec3 } from '../vector.js';
import { BOOT_MS, type Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';

/** Gives nothing while the firmware would send nothing. */
export type Report = (craft: Craft, pilot: Autopilot) => Message | Message[] | undefined;

const QUADROTOR = 2;
const ARDUPILOT = 3;
const BASE_MODE = { always: 81, guided: 8, armed: 128 } as const;
const STATE = { boot: 1, standby: 3, active: 4, critical: 5 } as const;
const SENSORS = {
  present: 1399979055,
  enabled: 1382128687,
  healthy: 1198652463,
  gps: 1 << 5,
  prearm: 1 << 28,
} as const;
const EKF_FLAGS = { constantPosition: 167, navigating: 831 } as const;
const LANDED_STATE = { onGround: 1, inAir: 2, takeoff: 3, landing: 4 } as const;
const MISSION_STATE = { none: 1, stopped: 2, running: 3, paused: 4, complete: 5 } as const;
const UNKNOWN_UINT16 = 65535;
const UNKNOWN_INT16 = 32767;
const UNUSED_CELLS: number[] = Array<number>(10).fill(UNKNOWN_UINT16);
const VERSION_4_7_DEV = 0x04070000;
/** A 64-bit field, which the message class declares as an enum. */
const CAPABILITIES = 64495n as unknown as number;
/** Where a receiver without a fix may put it: near 0, 0 but not on it. */
const NO_FIX = { lat: 0.0000123, lon: -0.0000456 };

const e7 = (deg: number): number => Math.round(deg * 1e7);
const centi = (value: number): number => clamp(Math.round(value * 100), -UNKNOWN_INT16, UNKNOWN_INT16);
const milli = (value: number): number => Math.round(value * 1000);
const courseDeg = ({ x, y }: Vec3): number => (norm(x, y) < 0.5 ? 0 : ((Math.atan2(x, y) * 180) / Math.PI + 360) % 360);

function reportedPlace({ body, ground, faults }: Craft, known: boolean): { lat: number; lon: number } {
  if (!known) return { lat: 0, lon: 0 };
  return faults.noFix && !body.airborne ? NO_FIX : ground.locate(body.estimate);
}

function remainingPercent({ battery, parameters }: Craft): number {
  const capacityMah = parameters.values.BATT_CAPACITY;
  return capacityMah > 10 ? clamp(Math.trunc((100 * (capacityMah - battery.consumedMah)) / capacityMah), 0, 100) : -1;
}

function systemStatus({ failsafes, landed, bootMs }: Autopilot): number {
  if (bootMs < BOOT_MS.initialised) return STATE.boot;
  if (failsafes.tripped) return STATE.critical;
  return landed ? STATE.standby : STATE.active;
}

const heartbeat: Report = ({ options }, pilot) =>
  build(minimal.Heartbeat, {
    type: options.identity?.type ?? QUADROTOR,
    autopilot: options.identity?.autopilot ?? ARDUPILOT,
    baseMode:
      BASE_MODE.always |
      (pilot.mode === 'STABILIZE' || pilot.mode === 'ALT_HOLD' ? 0 : BASE_MODE.guided) |
      (pilot.armed ? BASE_MODE.armed : 0),
    customMode: MODE_NUMBERS[pilot.mode],
    systemStatus: systemStatus(pilot),
    mavlinkVersion: 3,
  });

const sysStatus: Report = (craft, pilot) => {
  const monitored = craft.parameters.values.BATT_MONITOR !== 0;
  const prearm = pilot.armed || pilot.prearmProblem() === undefined ? SENSORS.prearm : 0;
  return build(common.SysStatus, {
    onboardControlSensorsPresent: SENSORS.present,
    onboardControlSensorsEnabled: SENSORS.enabled,
    onboardControlSensorsHealth: (SENSORS.healthy | prearm) & ~(craft.faults.noFix ? SENSORS.gps : 0),
    voltageBattery: monitored ? milli(craft.battery.voltageV) : 0,
    currentBattery: monitored ? centi(craft.battery.currentA) : -1,
    batteryRemaining: monitored ? remainingPercent(craft) : -1,
  });
};

const batteryStatus: Report = (craft, pilot) => {
  const { battery, parameters, options } = craft;
  if (!parameters.values.BATT_MONITOR) return undefined;
  const first = build(common.BatteryStatus, {
    temperature: UNKNOWN_INT16,
    voltages: UNUSED_CELLS.with(0, milli(battery.voltageV)),
    currentBattery: centi(battery.currentA),
    currentConsumed: Math.trunc(battery.consumedMah),
    energyConsumed: Math.trunc(battery.consumedMah * battery.voltageV * 0.036),
    batteryRemaining: remainingPercent(craft),
    chargeState: pilot.failsafes.chargeState,
  });
  if (!options.idleSecondBattery) return first;
  const unknown = { currentBattery: -1, currentConsumed: -1, energyConsumed: -1, batteryRemaining: -1 };
  return [
    first,
    build(common.BatteryStatus, { id: 1, temperature: UNKNOWN_INT16, voltages: UNUSED_CELLS, ...unknown }),
  ];
};

const globalPosition: Report = (craft, { bootMs, home, hasHome }) => {
  const { estimate, velocity } = craft.body;
  const { lat, lon } = reportedPlace(craft, hasHome);
  return build(common.GlobalPositionInt, {
    timeBootMs: bootMs,
    lat: e7(lat),
    lon: e7(lon),
    alt: hasHome ? milli(craft.groundAmslM + estimate.z) : 0,
    relativeAlt: milli(estimate.z - home.z),
    vx: centi(velocity.y),
    vy: centi(velocity.x),
    vz: centi(-velocity.z),
    hdg: Math.trunc(courseDeg(velocity) * 100),
  });
};

const gpsRaw: Report = (craft, { bootMs }) => {
  const { estimate, velocity } = craft.body;
  const { lat, lon } = reportedPlace(craft, bootMs >= BOOT_MS.gpsFix);
  const fixed = bootMs >= BOOT_MS.gpsFix && !craft.faults.noFix;
  return build(common.GpsRawInt, {
    timeUsec: BigInt(bootMs * 1000),
    fixType: fixed ? 6 : 1,
    lat: e7(lat),
    lon: e7(lon),
    alt: fixed ? milli(craft.groundAmslM + estimate.z) : 0,
    eph: fixed ? 121 : UNKNOWN_UINT16,
    epv: fixed ? 200 : UNKNOWN_UINT16,
    vel: centi(norm(velocity.x, velocity.y)),
    cog: Math.trunc(courseDeg(velocity) * 100),
    satellitesVisible: fixed ? 10 : 3,
    hAcc: 300,
    vAcc: 300,
  });
};

const ekfStatus: Report = (_, { hasPosition }) =>
  build(ardupilotmega.EkfStatusReport, {
    flags: hasPosition ? EKF_FLAGS.navigating : EKF_FLAGS.constantPosition,
    velocityVariance: 0.005,
    posHorizVariance: 0.001,
    posVertVariance: 0.001,
    compassVariance: 0.01,
  });

function landedState({ landed, navigator }: Autopilot): number {
  if (landed) return LANDED_STATE.onGround;
  if (navigator.kind === 'land') return LANDED_STATE.landing;
  return navigator.kind === 'takeoff' && !navigator.arrived ? LANDED_STATE.takeoff : LANDED_STATE.inAir;
}

const missionCurrent: Report = ({ items }, { auto: { mission }, navigator, mode }) =>
  build(common.MissionCurrent, {
    seq: mission.seq,
    total: Math.max(0, items.length - 1),
    missionState: MISSION_STATE[mission.present ? (navigator.paused ? 'paused' : mission.state) : 'none'],
    missionMode: mode === 'AUTO' ? 1 : 0,
  });

const homePosition: Report = ({ ground, groundAmslM }, { home, hasHome, bootMs }) => {
  if (!hasHome) return undefined;
  const { lat, lon } = ground.locate(home);
  return build(common.HomePosition, {
    latitude: e7(lat),
    longitude: e7(lon),
    altitude: milli(groundAmslM + home.z),
    timeUsec: BigInt(bootMs * 1000),
  });
};

const vfrHud: Report = ({ body: { velocity, estimate }, groundAmslM }, { landed }) =>
  build(common.VfrHud, {
    airspeed: norm(velocity.x, velocity.y),
    groundspeed: norm(velocity.x, velocity.y),
    alt: groundAmslM + estimate.z,
    climb: velocity.z,
    heading: Math.trunc(courseDeg(velocity)),
    throttle: landed ? 0 : 36,
  });

const attitude: Report = ({ body }, { bootMs }) =>
  build(common.Attitude, { timeBootMs: bootMs, yaw: (((courseDeg(body.velocity) + 180) % 360) / 180 - 1) * Math.PI });

/** By message id. */
export const REPORTS = new Map<number, Report>([
  [minimal.Heartbeat.MSG_ID, heartbeat],
  [common.SysStatus.MSG_ID, sysStatus],
  [common.SystemTime.MSG_ID, (_, { bootMs }) => build(common.SystemTime, { timeBootMs: bootMs })],
  [common.BatteryStatus.MSG_ID, batteryStatus],
  [common.GlobalPositionInt.MSG_ID, globalPosition],
  [common.GpsRawInt.MSG_ID, gpsRaw],
  [ardupilotmega.EkfStatusReport.MSG_ID, ekfStatus],
  [
    common.ExtendedSysState.MSG_ID,
    (_, pilot) => build(common.ExtendedSysState, { vtolState: 3, landedState: landedState(pilot) }),
  ],
  [common.MissionCurrent.MSG_ID, missionCurrent],
  [common.HomePosition.MSG_ID, homePosition],
  [common.VfrHud.MSG_ID, vfrHud],
  [common.Attitude.MSG_ID, attitude],
  [
    standard.AutopilotVersion.MSG_ID,
    () => build(standard.AutopilotVersion, { capabilities: CAPABILITIES, flightSwVersion: VERSION_4_7_DEV }),
  ],
]);
