import { ardupilotmega, build, common, minimal, standard, type Fields } from '../../src/mavlink/codec.js';
import type { Message } from '../../src/mavlink/types.js';
import { MODE_NUMBERS } from '../modes.js';
import { clamp, length, norm, plus, type Vec3 } from '../vector.js';
import { BOOT_MS, fliesMission, HDOP, type Autopilot } from './autopilot.js';
import { hasThrust, type Craft } from './craft.js';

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
  radio: 1 << 16,
  battery: 1 << 25,
  prearm: 1 << 28,
} as const;
const EKF_FLAGS = { constantPosition: 167, navigating: 831 } as const;
const LANDED_STATE = { onGround: 1, inAir: 2, takeoff: 3, landing: 4 } as const;
const MISSION_STATE = { none: 1, stopped: 2, running: 3, paused: 4, complete: 5 } as const;
const UNKNOWN_UINT16 = 65535;
const UNKNOWN_INT16 = 32767;
const UNUSED_CELLS: number[] = Array<number>(10).fill(UNKNOWN_UINT16);
const VERSIONS = { '4.5': 0x040507ff, '4.7': 0x04070000 } as const;
/** Position, height, heading, speed, callsign and climb are valid. */
const ADSB_FLAGS = 0b1001_1111;
const ADSB_GEOMETRIC_HEIGHT = 1;
/** A 64-bit field, which the message class declares as an enum. */
const CAPABILITIES = 64495n as unknown as number;
/** Where a receiver without a fix may put it: near 0, 0 but not on it. */
const NO_FIX = { lat: 0.0000123, lon: -0.0000456 };

const e7 = (deg: number): number => Math.round(deg * 1e7);
const centi = (value: number): number => clamp(Math.round(value * 100), -UNKNOWN_INT16, UNKNOWN_INT16);
const milli = (value: number): number => Math.round(value * 1000);
const courseDeg = ({ x, y }: Vec3): number => (norm(x, y) < 0.5 ? 0 : ((Math.atan2(x, y) * 180) / Math.PI + 360) % 360);

const headingDeg = ({ body }: Craft): number => ((body.airframe.yawRad * 180) / Math.PI + 360) % 360;

/** For a message with few forms: builds each once. It takes up to five whole numbers under 1,024. */
function remembered<Values extends number[]>(make: (...values: Values) => Message): (...values: Values) => Message {
  const forms = new Map<number, Message>();
  return (...values) => {
    let key = 0;
    for (const value of values) key = key * 1024 + value;
    let message = forms.get(key);
    if (!message) forms.set(key, (message = make(...values)));
    return message;
  };
}

function reportedPlace(
  { body, ground }: Craft,
  known: boolean,
  lostAt: Vec3 | undefined,
  estimate = body.estimate,
): { lat: number; lon: number } {
  if (!known) return { lat: 0, lon: 0 };
  return lostAt && !body.airborne ? NO_FIX : ground.locate(lostAt ?? estimate);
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

const heartbeatOf = remembered(
  (type: number, autopilot: number, baseMode: number, customMode: number, systemStatus: number) =>
    build(minimal.Heartbeat, { type, autopilot, baseMode, customMode, systemStatus, mavlinkVersion: 3 }),
);

const heartbeat: Report = ({ options: { identity } }, pilot) => {
  const guided = pilot.mode === 'STABILIZE' || pilot.mode === 'ALT_HOLD' ? 0 : BASE_MODE.guided;
  const baseMode = BASE_MODE.always | guided | (pilot.armed ? BASE_MODE.armed : 0);
  const { type = QUADROTOR, autopilot = ARDUPILOT } = identity ?? {};
  return heartbeatOf(type, autopilot, baseMode, MODE_NUMBERS[pilot.mode], systemStatus(pilot));
};

const sysStatus: Report = (craft, pilot) => {
  const monitored = craft.parameters.values.BATT_MONITOR !== 0;
  const prearm = pilot.armed || pilot.prearmProblem() === undefined ? SENSORS.prearm : 0;
  const { radioLost, batteryTripped } = pilot.failsafes;
  const failing =
    (pilot.estimator.hasFix ? 0 : SENSORS.gps) |
    (radioLost ? SENSORS.radio : 0) |
    (batteryTripped ? SENSORS.battery : 0);
  return build(common.SysStatus, {
    onboardControlSensorsPresent: SENSORS.present,
    onboardControlSensorsEnabled: SENSORS.enabled,
    onboardControlSensorsHealth: (SENSORS.healthy | prearm) & ~failing,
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

/** Packed here, since it is sent most often and `build` would cost more than the flying does. */
const globalPosition: Report = (craft, { bootMs, home, hasHome, estimator }) => {
  const { body, faults } = craft;
  const { velocity } = body;
  const estimate = faults.strayM ? plus(body.estimate, faults.strayM) : body.estimate;
  faults.strayM = undefined;
  const { lat, lon } = reportedPlace(craft, hasHome, estimator.lostAt, estimate);
  const payload = Buffer.allocUnsafe(common.GlobalPositionInt.PAYLOAD_LENGTH);
  let at = payload.writeUInt32LE(bootMs >>> 0);
  at = payload.writeInt32LE(e7(lat), at);
  at = payload.writeInt32LE(e7(lon), at);
  at = payload.writeInt32LE(hasHome ? milli(craft.groundAmslM + estimate.z) : 0, at);
  at = payload.writeInt32LE(milli(estimate.z - home.z), at);
  at = payload.writeInt16LE(centi(velocity.y), at);
  at = payload.writeInt16LE(centi(velocity.x), at);
  at = payload.writeInt16LE(centi(-velocity.z), at);
  payload.writeUInt16LE(Math.trunc(headingDeg(craft) * 100), at);
  return { msgid: common.GlobalPositionInt.MSG_ID, payload };
};

function receiverFields(
  craft: Craft,
  { bootMs }: Autopilot,
  failed: boolean,
): Partial<Fields<common.GpsRawInt> & Fields<common.Gps2Raw>> {
  const { body, sensors, options, ground } = craft;
  const { position, estimate, velocity } = body;
  const fixed = bootMs >= BOOT_MS.gpsFix && !failed;
  const { lat, lon } = reportedPlace(craft, bootMs >= BOOT_MS.gpsFix, failed ? estimate : undefined);
  return {
    timeUsec: BigInt(bootMs * 1000),
    fixType: fixed ? 6 : 1,
    lat: e7(lat),
    lon: e7(lon),
    alt: fixed ? milli((options.groundAmslM ?? ground.datumAmslM) + position.z + sensors.gpsHeightErrorM) : 0,
    eph: fixed ? HDOP : UNKNOWN_UINT16,
    epv: fixed ? 200 : UNKNOWN_UINT16,
    vel: centi(norm(velocity.x, velocity.y)),
    cog: Math.trunc(courseDeg(velocity) * 100),
    satellitesVisible: fixed ? 10 : 3,
    hAcc: milli(sensors.accuracy.horizontalM),
    vAcc: milli(sensors.accuracy.verticalM),
  };
}

const gpsRaw: Report = (craft, pilot) =>
  build(common.GpsRawInt, receiverFields(craft, pilot, craft.faults.noFix || craft.faults.noFirstFix));

const secondGpsRaw: Report = (craft, pilot) =>
  craft.options.secondGps ? build(common.Gps2Raw, receiverFields(craft, pilot, craft.faults.noFix)) : undefined;

const adsbVehicles: Report = ({ aircraft, ground, options: { groundAmslM = ground.datumAmslM } }) =>
  [...aircraft].map(({ icao, callsign, position, velocity }) => {
    const { lat, lon } = ground.locate(position);
    return build(common.AdsbVehicle, {
      ICAOAddress: icao,
      callsign,
      lat: e7(lat),
      lon: e7(lon),
      altitudeType: ADSB_GEOMETRIC_HEIGHT,
      altitude: milli(groundAmslM + position.z),
      heading: Math.trunc(courseDeg(velocity) * 100),
      horVelocity: centi(norm(velocity.x, velocity.y)),
      verVelocity: centi(velocity.z),
      flags: ADSB_FLAGS,
    });
  });

const ekfStatusOf = remembered((flags: number) =>
  build(ardupilotmega.EkfStatusReport, {
    flags,
    velocityVariance: 0.005,
    posHorizVariance: 0.001,
    posVertVariance: 0.001,
    compassVariance: 0.01,
  }),
);

const ekfStatus: Report = (_, { hasPosition }) =>
  ekfStatusOf(hasPosition ? EKF_FLAGS.navigating : EKF_FLAGS.constantPosition);

const extendedStateOf = remembered((landedState: number) =>
  build(common.ExtendedSysState, { vtolState: 3, landedState }),
);

const missionCurrentOf = remembered((seq: number, total: number, missionState: number, missionMode: number) =>
  build(common.MissionCurrent, { seq, total, missionState, missionMode }),
);

const missionCurrent: Report = ({ items }, { auto: { mission }, navigator, mode }) => {
  const state = MISSION_STATE[mission.present ? (navigator.paused ? 'paused' : mission.state) : 'none'];
  return missionCurrentOf(mission.seq, Math.max(0, items.length - 1), state, fliesMission(mode) ? 1 : 0);
};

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

const vfrHud: Report = (craft, { landed }) => {
  const { velocity, estimate } = craft.body;
  return build(common.VfrHud, {
    // With no airspeed sensor, the firmware gives its speed by the GPS.
    airspeed: length(velocity),
    groundspeed: norm(velocity.x, velocity.y),
    alt: craft.groundAmslM + estimate.z,
    climb: velocity.z,
    heading: Math.trunc(headingDeg(craft)),
    throttle: landed ? 0 : hasThrust(craft) ? 36 : 100,
  });
};

const attitude: Report = ({ body: { airframe, airborne } }, { bootMs }) =>
  build(common.Attitude, {
    timeBootMs: bootMs,
    roll: airborne ? airframe.rollRad : 0,
    pitch: airborne ? airframe.pitchRad : 0,
    yaw: airframe.yawRad,
  });

/** By message id. */
export const REPORTS = new Map<number, Report>([
  [minimal.Heartbeat.MSG_ID, heartbeat],
  [common.SysStatus.MSG_ID, sysStatus],
  [common.SystemTime.MSG_ID, (_, { bootMs }) => build(common.SystemTime, { timeBootMs: bootMs })],
  [common.BatteryStatus.MSG_ID, batteryStatus],
  [common.GlobalPositionInt.MSG_ID, globalPosition],
  [common.GpsRawInt.MSG_ID, gpsRaw],
  [common.Gps2Raw.MSG_ID, secondGpsRaw],
  [common.AdsbVehicle.MSG_ID, adsbVehicles],
  [ardupilotmega.EkfStatusReport.MSG_ID, ekfStatus],
  [common.ExtendedSysState.MSG_ID, (_, pilot) => extendedStateOf(LANDED_STATE[pilot.landedState])],
  [common.MissionCurrent.MSG_ID, missionCurrent],
  [common.HomePosition.MSG_ID, homePosition],
  [common.VfrHud.MSG_ID, vfrHud],
  [common.Attitude.MSG_ID, attitude],
  [
    standard.AutopilotVersion.MSG_ID,
    ({ options }) =>
      build(standard.AutopilotVersion, {
        capabilities: CAPABILITIES,
        flightSwVersion: VERSIONS[options.firmware ?? '4.7'],
      }),
  ],
]);
