import { STOCK_FAILSAFES, type FailsafeAction, type Failsafes } from '../../separation/failsafes.js';
import type { Parameter, Parameters } from './parameters.js';

/** FS_OPTIONS. */
export const CONTINUES = { radioInAuto: 1, stationInAuto: 2, radioInGuided: 4 };
/** The value, of any action parameter, that follows the mission's own way home. */
export const RETURN_PATH_ACTION = 6;
export const TERMINATE_ACTION = 5;

// By each parameter's value. Braking ends in a landing or a fall on the same spot, so it counts as landing.
const [NONE, HOME, PATH, RETRACE, LAND] = ['none', 'straight-home', 'return-path', 'retrace', 'land'] as const;
const RADIO_ACTIONS = [NONE, HOME, HOME, LAND, RETRACE, RETRACE, PATH, LAND];
const STATION_ACTIONS = [NONE, HOME, HOME, RETRACE, RETRACE, LAND, PATH, LAND];
const BATTERY_ACTIONS = [NONE, LAND, HOME, RETRACE, RETRACE, LAND, PATH, LAND];

/** The battery actions from the gravest down. Any other ranks below them all, even below doing nothing. */
const BATTERY_RANKS = [TERMINATE_ACTION, 1, 2, 4, 3, 0];
const rankOf = (action: number): number =>
  BATTERY_RANKS.includes(action) ? BATTERY_RANKS.indexOf(action) : BATTERY_RANKS.length;

/** `version` is AUTOPILOT_VERSION's. */
export function returnMarkOf(version: number | undefined): Failsafes['returnMark'] {
  const release = (version ?? 0) >>> 16;
  if (release >= 0x0406) return 'path';
  return release >= 0x0403 ? 'start' : 'none';
}

/** A stage with both thresholds at zero never trips. One that is unread may. */
const canTrip = (...thresholds: (Parameter | undefined)[]): boolean => thresholds.some((each) => each?.value !== 0);

/** Once the low stage has tripped, the critical one acts only if its action is at least as grave. */
export function isCriticalActionMasked({ lowAction, lowMah, lowV, criticalAction }: Parameters): boolean {
  return canTrip(lowMah, lowV) && rankOf(criticalAction?.value ?? 0) > rankOf(lowAction?.value ?? 0);
}

/** The value of each battery action, or 0 where it can never run. */
export function batteryActionsOf(known: Parameters): { low: number; critical: number } {
  const criticalRuns = canTrip(known.criticalMah, known.criticalV) && !isCriticalActionMasked(known);
  return {
    low: canTrip(known.lowMah, known.lowV) ? (known.lowAction?.value ?? 0) : 0,
    critical: criticalRuns ? (known.criticalAction?.value ?? 0) : 0,
  };
}

/** Only an estimator that knows the airframe's drag goes on by dead reckoning, so only then can that failsafe fire. */
export const canDeadReckon = ({ bodyDrag, rotorDrag }: Parameters): boolean =>
  Boolean(bodyDrag?.value || rotorDrag?.value);

type Trigger = Exclude<keyof Failsafes['actions'], 'estimator'> | 'deadReckoning';

/** What each parameter asks for, before FS_OPTIONS and the firmware have their say. Unread is stock. */
export function chosenActions(known: Parameters): Record<Trigger, FailsafeAction> {
  const battery = batteryActionsOf(known);
  const deadReckoning = canDeadReckon(known) ? (known.deadReckoningAction?.value ?? 0) : 0;
  return {
    radio: RADIO_ACTIONS[known.radioFailsafe?.value ?? 1] ?? LAND,
    station: STATION_ACTIONS[known.stationFailsafe?.value ?? 0] ?? HOME,
    lowBattery: BATTERY_ACTIONS[battery.low] ?? NONE,
    criticalBattery: BATTERY_ACTIONS[battery.critical] ?? NONE,
    // It is numbered like the battery's.
    deadReckoning: BATTERY_ACTIONS[deadReckoning] ?? NONE,
  };
}

export function failsafesFrom(known: Parameters, version: number | undefined): Failsafes {
  const returnMark = returnMarkOf(version);
  const options = known.failsafeOptions?.value ?? 0;
  const chosen = chosenActions(known);
  const flown = (action: FailsafeAction): FailsafeAction => (action === PATH && returnMark === 'none' ? HOME : action);
  // 0 only reports, and 2 holds its height for a pilot.
  const withoutPosition = [0, 2].includes(known.estimatorAction?.value ?? 1) ? NONE : LAND;
  return {
    actions: {
      radio: options & CONTINUES.radioInAuto ? NONE : flown(chosen.radio),
      station: options & CONTINUES.stationInAuto ? NONE : flown(chosen.station),
      lowBattery: flown(chosen.lowBattery),
      criticalBattery: flown(chosen.criticalBattery),
      // Dead reckoning comes first, where there is any.
      estimator: chosen.deadReckoning === NONE ? withoutPosition : flown(chosen.deadReckoning),
    },
    returnMark,
    returnHeightM: known.rtlAltitudeM?.value ?? STOCK_FAILSAFES.returnHeightM,
    returnClimbM: known.rtlClimbM?.value ?? STOCK_FAILSAFES.returnClimbM,
    returnConeSlope: known.rtlConeSlope?.value ?? STOCK_FAILSAFES.returnConeSlope,
    ...(known.rtlSpeedMps?.value ? { returnSpeedMps: known.rtlSpeedMps.value } : {}),
  };
}
