import { HoverlineError } from '../../src/errors.js';

const INT8 = 2;
const INT16 = 4;
const INT32 = 6;
const FLOAT = 9;

/** Default and MAV_PARAM_TYPE; then, where ArduCopter 4.7 has renamed it, the new name and new units per old. */
type Definition = readonly [value: number, type: number, metricName?: string, metricScale?: number];

const DEFINITIONS = {
  WPNAV_SPEED: [1000, FLOAT, 'WP_SPD', 0.01],
  WPNAV_SPEED_UP: [250, FLOAT, 'WP_SPD_UP', 0.01],
  WPNAV_SPEED_DN: [150, FLOAT, 'WP_SPD_DN', 0.01],
  WPNAV_ACCEL: [250, FLOAT, 'WP_ACC', 0.01],
  WPNAV_ACCEL_Z: [100, FLOAT, 'WP_ACC_Z', 0.01],
  WPNAV_RADIUS: [200, FLOAT, 'WP_RADIUS_M', 0.01],
  WPNAV_JERK: [1, FLOAT, 'WP_JERK', 1],
  RTL_ALT: [1500, INT32, 'RTL_ALT_M', 0.01],
  RTL_CLIMB_MIN: [0, INT16, 'RTL_CLIMB_MIN_M', 0.01],
  RTL_CONE_SLOPE: [3, FLOAT],
  RTL_SPEED: [0, INT16, 'RTL_SPEED_MS', 0.01],
  RTL_ALT_FINAL: [0, INT16, 'RTL_ALT_FINAL_M', 0.01],
  RTL_LOIT_TIME: [5000, INT32],
  RALLY_TOTAL: [0, INT8],
  RALLY_LIMIT_KM: [0.3, FLOAT],
  RALLY_INCL_HOME: [1, INT8],
  LAND_SPEED: [50, INT16, 'LAND_SPD_MS', 0.01],
  LAND_SPEED_HIGH: [0, INT16, 'LAND_SPD_HIGH_MS', 0.01],
  LAND_ALT_LOW: [1000, INT16, 'LAND_ALT_LOW_M', 0.01],
  SYSID_MYGCS: [255, INT16, 'MAV_GCS_SYSID', 1],
  DISARM_DELAY: [10, INT8],
  AUTO_OPTIONS: [0, INT32],
  MIS_RESTART: [0, INT8],
  FLTMODE_GCSBLOCK: [0, INT32],
  GPS_HDOP_GOOD: [140, INT16],
  FS_THR_ENABLE: [1, INT8],
  RC_FS_TIMEOUT: [1, FLOAT],
  FS_EKF_ACTION: [1, INT8],
  FS_GCS_ENABLE: [0, INT8],
  FS_GCS_TIMEOUT: [5, FLOAT],
  FS_OPTIONS: [16, INT32],
  BATT_MONITOR: [4, INT8],
  BATT_CAPACITY: [10_000, INT32],
  BATT_LOW_VOLT: [10.5, FLOAT],
  BATT_LOW_MAH: [0, FLOAT],
  BATT_CRT_VOLT: [0, FLOAT],
  BATT_CRT_MAH: [0, FLOAT],
  BATT_LOW_TIMER: [10, INT8],
  BATT_FS_VOLTSRC: [0, INT8],
  BATT_FS_LOW_ACT: [0, INT8],
  BATT_FS_CRT_ACT: [0, INT8],
  FENCE_ENABLE: [0, INT8],
  FENCE_AUTOENABLE: [0, INT8],
  FENCE_TYPE: [7, INT8],
  FENCE_ACTION: [1, INT8],
  FENCE_ALT_MAX: [100, FLOAT],
  FENCE_ALT_MIN: [-10, FLOAT],
  FENCE_TOTAL: [0, INT8],
  FENCE_RADIUS: [300, FLOAT],
  FENCE_MARGIN: [2, FLOAT],
  FENCE_OPTIONS: [0, INT16],
  // These are there to be read, and change nothing.
  FS_THR_VALUE: [975, INT16],
  FS_EKF_THRESH: [0.8, FLOAT],
  FS_DR_ENABLE: [2, INT8],
  FS_DR_TIMEOUT: [30, INT16],
  RTL_ALT_TYPE: [0, INT8],
  GUID_OPTIONS: [0, INT32],
  OA_TYPE: [0, INT8],
  SIM_BATT_CAP_AH: [0, FLOAT],
  EK3_DRAG_BCOEF_X: [0, FLOAT],
  EK3_DRAG_MCOEF: [0, FLOAT],
} as const satisfies Record<string, Definition>;

type ClassicName = keyof typeof DEFINITIONS;

export interface Parameter {
  name: string;
  value: number;
  type: number;
  index: number;
}

interface Spelling {
  name: string;
  classicName: ClassicName;
  scale: number;
  type: number;
}

function spellings(generation: 'classic' | 'metric'): Spelling[] {
  return (Object.entries(DEFINITIONS) as [ClassicName, Definition][]).map(([classicName, [, type, name, scale]]) =>
    generation === 'metric' && name && scale
      ? { name, classicName, scale, type: scale === 1 ? type : FLOAT }
      : { name: classicName, classicName, scale: 1, type },
  );
}

const SPELLINGS = { classic: spellings('classic'), metric: spellings('metric') };

export class Parameters {
  /** By the classic names and in their units, whichever names it answers to. */
  readonly values = Object.fromEntries(Object.entries(DEFINITIONS).map(([name, [value]]) => [name, value])) as Record<
    ClassicName,
    number
  >;
  private readonly spoken: Spelling[];

  constructor(generation: 'classic' | 'metric', overrides: Record<string, number>) {
    this.spoken = SPELLINGS[generation];
    for (const [name, value] of Object.entries(overrides)) this.set(name, value);
  }

  get count(): number {
    return this.spoken.length;
  }

  /** Takes a name of either generation. */
  set(name: string, value: number): void {
    const spelling = [...SPELLINGS.classic, ...SPELLINGS.metric].find((candidate) => candidate.name === name);
    if (!spelling || !Number.isFinite(value)) {
      const known = Object.keys(DEFINITIONS).join(', ');
      throw new HoverlineError('bad-sim-option', `The embedded copter cannot set ${name} to ${value}; it has ${known}`);
    }
    this.values[spelling.classicName] = (spelling.type === FLOAT ? value : Math.trunc(value)) / spelling.scale;
  }

  /** Knows only the names of its own generation, as the firmware does. */
  find(nameOrIndex: string | number): Parameter | undefined {
    const index =
      typeof nameOrIndex === 'number' ? nameOrIndex : this.spoken.findIndex(({ name }) => name === nameOrIndex);
    const spelling = this.spoken[index];
    if (!spelling) return undefined;
    return {
      name: spelling.name,
      value: this.values[spelling.classicName] * spelling.scale,
      type: spelling.type,
      index,
    };
  }
}
