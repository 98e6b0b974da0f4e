import { restingCellFraction } from '../telemetry/battery.js';
import { batteryActionsOf, canDeadReckon, failsafesFrom } from './failsafes.js';
import type { VehicleFigures } from '../types.js';

const CM = 0.01;

/** Each setting, by the names that it goes under, with the factor that takes each to SI. 4.7's name comes first. */
export const PARAMETER_NAMES = {
  cruiseMps: { WP_SPD: 1, WPNAV_SPEED: CM },
  climbMps: { WP_SPD_UP: 1, WPNAV_SPEED_UP: CM },
  descentMps: { WP_SPD_DN: 1, WPNAV_SPEED_DN: CM },
  accelerationMps2: { WP_ACC: 1, WPNAV_ACCEL: CM },
  landMps: { LAND_SPD_MS: 1, LAND_SPEED: CM },
  landHighMps: { LAND_SPD_HIGH_MS: 1, LAND_SPEED_HIGH: CM },
  rtlAltitudeM: { RTL_ALT_M: 1, RTL_ALT: CM },
  rtlClimbM: { RTL_CLIMB_MIN_M: 1, RTL_CLIMB_MIN: CM },
  rtlConeSlope: { RTL_CONE_SLOPE: 1 },
  rtlSpeedMps: { RTL_SPEED_MS: 1, RTL_SPEED: CM },
  rtlFinalM: { RTL_ALT_FINAL_M: 1, RTL_ALT_FINAL: CM },
  rtlAboveTerrain: { RTL_ALT_TYPE: 1 },
  rallyPoints: { RALLY_TOTAL: 1 },
  radioFailsafe: { FS_THR_ENABLE: 1 },
  estimatorAction: { FS_EKF_ACTION: 1 },
  deadReckoningAction: { FS_DR_ENABLE: 1 },
  bodyDrag: { EK3_DRAG_BCOEF_X: 1 },
  rotorDrag: { EK3_DRAG_MCOEF: 1 },
  mostHdop: { GPS_HDOP_GOOD: 0.01 },
  blockedModes: { FLTMODE_GCSBLOCK: 1 },
  avoidance: { OA_TYPE: 1 },
  stationId: { MAV_GCS_SYSID: 1, SYSID_MYGCS: 1 },
  stationFailsafe: { FS_GCS_ENABLE: 1 },
  failsafeOptions: { FS_OPTIONS: 1 },
  missionRestart: { MIS_RESTART: 1 },
  autoOptions: { AUTO_OPTIONS: 1 },
  capacityMah: { BATT_CAPACITY: 1 },
  lowAction: { BATT_FS_LOW_ACT: 1 },
  lowMah: { BATT_LOW_MAH: 1 },
  lowV: { BATT_LOW_VOLT: 1 },
  criticalAction: { BATT_FS_CRT_ACT: 1 },
  criticalMah: { BATT_CRT_MAH: 1 },
  criticalV: { BATT_CRT_VOLT: 1 },
  voltageSource: { BATT_FS_VOLTSRC: 1 },
  fenceEnabled: { FENCE_ENABLE: 1 },
  fenceAutoEnabled: { FENCE_AUTOENABLE: 1 },
  fenceTypes: { FENCE_TYPE: 1 },
  fenceCeilingM: { FENCE_ALT_MAX: 1 },
  fenceCeilingDatum: { FENCE_ALT_MAX_TP: 1 },
  fenceFloorM: { FENCE_ALT_MIN: 1 },
  fenceRadiusM: { FENCE_RADIUS: 1 },
  fenceMarginM: { FENCE_MARGIN: 1 },
  fencePoints: { FENCE_TOTAL: 1 },
  fenceOptions: { FENCE_OPTIONS: 1 },
} satisfies Record<string, Record<string, number>>;

export type Setting = keyof typeof PARAMETER_NAMES;

/** Of features that older firmware or a small board may lack. What is not there does no harm. */
export const OPTIONAL_SETTINGS: ReadonlySet<Setting> = new Set([
  'rtlAboveTerrain',
  'rallyPoints',
  'deadReckoningAction',
  'bodyDrag',
  'rotorDrag',
  'blockedModes',
  'avoidance',
  'fenceCeilingDatum',
  'fenceOptions',
]);

export interface Parameter {
  /** What this vehicle calls it. */
  name: string;
  /** In SI units. */
  value: number;
  /** From the vehicle's units to SI. */
  factor: number;
}

export type Parameters = Partial<Record<Setting, Parameter>> & {
  /** A switch or a command can turn the fence on and leave FENCE_ENABLE at 0. */
  fenceSwitchedOn?: boolean;
  /** It has not answered for AUTOPILOT_VERSION, so it is taken for the oldest firmware. */
  versionUnknown?: boolean;
};

const SETTINGS = Object.keys(PARAMETER_NAMES) as Setting[];

const BY_NAME = new Map(
  SETTINGS.flatMap((setting) =>
    Object.entries(PARAMETER_NAMES[setting]).map(([name, factor]) => [name, { setting, factor }] as const),
  ),
);

/** Drops the noise of a 32-bit float. */
export const tidy = (value: number): number => Number(value.toPrecision(6));

export function interpretParameter(name: string, raw: number): [Setting, Parameter] | undefined {
  const known = BY_NAME.get(name);
  if (!known || !Number.isFinite(raw)) return undefined;
  return [
    known.setting,
    { name, value: known.factor === 1 && Number.isInteger(raw) ? raw : tidy(raw * known.factor), factor: known.factor },
  ];
}

export const FENCE_TYPE_BITS = { ceiling: 1, circle: 2, polygon: 4, floor: 8 };
export const FENCE_OPTION_UNION = 2;

const fenceIsOn = (known: Parameters): boolean =>
  Boolean(known.fenceEnabled?.value || known.fenceAutoEnabled?.value || known.fenceSwitchedOn);

export function hasFence(known: Parameters, type: keyof typeof FENCE_TYPE_BITS): boolean {
  return fenceIsOn(known) && ((known.fenceTypes?.value ?? 0) & FENCE_TYPE_BITS[type]) !== 0;
}

export const joinsInclusions = (known: Parameters): boolean =>
  Boolean((known.fenceOptions?.value ?? 0) & FENCE_OPTION_UNION);

/** Its other datums, which are home, the estimator's origin and the terrain, are all the level ground. */
export const hasCeilingAboveSea = (known: Parameters): boolean => known.fenceCeilingDatum?.value === 0;

const hasBatteryAction = (known: Parameters): unknown => known.lowAction?.value || known.criticalAction?.value;

/** Settings that matter only where another switches them on. Leaving them unread spares a thin link. */
const MATTERS_IF: Partial<Record<Setting, (known: Parameters) => unknown>> = {
  lowMah: hasBatteryAction,
  lowV: hasBatteryAction,
  criticalMah: (known) => known.criticalAction?.value,
  criticalV: (known) => known.criticalAction?.value,
  voltageSource: hasBatteryAction,
  deadReckoningAction: canDeadReckon,
  fenceTypes: fenceIsOn,
  fenceMarginM: fenceIsOn,
  fenceCeilingM: (known) => hasFence(known, 'ceiling'),
  fenceCeilingDatum: (known) => hasFence(known, 'ceiling'),
  fenceFloorM: (known) => hasFence(known, 'floor'),
  fenceRadiusM: (known) => hasFence(known, 'circle'),
  fencePoints: (known) => hasFence(known, 'polygon'),
  fenceOptions: (known) => hasFence(known, 'polygon'),
};

export function settingsThatMatter(known: Parameters): Setting[] {
  return SETTINGS.filter((setting) => MATTERS_IF[setting]?.(known) ?? !(setting in MATTERS_IF));
}

const NOMINAL_CELL_V = 3.7;
const FULLEST_CELL_V = 4.36;
/** Nobody sets out on a pack with less. */
const EMPTIEST_CELL_V = 3.65;

/** What a healthy cell loses in a hover. */
const HOVER_SAG_CELL_V = 0.1;

/** The charge left when a voltage failsafe trips. Unless BATT_FS_VOLTSRC is 1, it looks at the voltage under load. */
export function voltageTripFraction(known: Parameters, cellV: number): number {
  return restingCellFraction(cellV + (known.voltageSource?.value ? 0 : HOVER_SAG_CELL_V));
}

/** The share of the capacity at which the first battery failsafe with an action is tripped. */
function failsafeFraction(known: Parameters, cells: number | undefined): number | undefined {
  const { low, critical } = batteryActionsOf(known);
  const stages = [
    ...(low ? [[known.lowMah, known.lowV]] : []),
    ...(critical ? [[known.criticalMah, known.criticalV]] : []),
  ];
  const capacityMah = known.capacityMah?.value;
  const fractions = stages.flatMap(([mah, volts]) => [
    mah && capacityMah ? mah.value / capacityMah : 0,
    volts && cells ? voltageTripFraction(known, volts.value / cells) : 0,
  ]);
  return stages.length > 0 ? Math.min(1, Math.max(...fractions)) : undefined;
}

/** `packV` is the highest voltage seen since boot. The fewest cells that can give it err towards less energy. */
export function figuresFrom(
  known: Parameters,
  packV: number | undefined,
  version: number | undefined,
  ceilingDatumM = 0,
): VehicleFigures {
  const cells = packV ? Math.ceil(packV / FULLEST_CELL_V) : undefined;
  const figures: VehicleFigures = { failsafes: failsafesFrom(known, version) };
  const put = (key: Exclude<keyof VehicleFigures, 'failsafes'>, value: number | undefined): void => {
    if (value !== undefined && value > 0) figures[key] = tidy(value);
  };
  for (const key of ['climbMps', 'cruiseMps', 'descentMps', 'landMps', 'accelerationMps2'] as const) {
    put(key, known[key]?.value);
  }
  put('capacityWh', cells && known.capacityMah && (known.capacityMah.value / 1000) * cells * NOMINAL_CELL_V);
  if (packV && cells === Math.floor(packV / EMPTIEST_CELL_V)) put('cells', cells);
  put('failsafeFraction', failsafeFraction(known, cells));

  const inside = (limit: number): number => Math.max(0, tidy(limit - (known.fenceMarginM?.value ?? 0)));
  if (known.fenceCeilingM && hasFence(known, 'ceiling'))
    figures.ceilingM = inside(known.fenceCeilingM.value + ceilingDatumM);
  if (known.fenceRadiusM && hasFence(known, 'circle')) figures.maxRangeM = inside(known.fenceRadiusM.value);
  return figures;
}
