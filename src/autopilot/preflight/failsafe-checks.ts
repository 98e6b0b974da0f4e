import type { FailsafeAction } from '../../separation/failsafes.js';
import {
  batteryActionsOf,
  chosenActions,
  CONTINUES,
  isCriticalActionMasked,
  RETURN_PATH_ACTION,
  TERMINATE_ACTION,
} from '../parameters/failsafes.js';
import { tidy, voltageTripFraction, type Parameter, type Parameters } from '../parameters/parameters.js';
import type { PreflightContext, Readiness, VehicleFigures } from '../types.js';

/** A lithium cell is ruined before it reads less. */
const LOWEST_USEFUL_CELL_V = 2.8;
/** A voltage failsafe that leaves more than this unused is worth a word. */
const EARLY_TRIP_FRACTION = 0.3;
const ESTIMATOR_LANDS = 1;

const list = new Intl.ListFormat('en-GB');
const namesOf = (parameters: (Parameter | undefined)[]): string[] => parameters.flatMap((each) => each?.name ?? []);
/** SmartRTL retraces a way that the others have since moved into, and often falls back on RTL. */
const leavesItsRoute = (action: FailsafeAction): boolean => action === 'straight-home' || action === 'retrace';

/**
 * Two drones that fly straight home at once are beyond any command. This is all one warning, in the same words for
 * every drone that is set alike, since nearly every drone has it.
 */
function checkWayHome(known: Parameters, { failsafes }: VehicleFigures, { warnings }: Readiness): void {
  const chosen = chosenActions(known);
  const options = known.failsafeOptions?.value ?? 0;
  const inMission = [
    { parameter: known.radioFailsafe, action: options & CONTINUES.radioInAuto ? 'none' : chosen.radio },
    { parameter: known.deadReckoningAction, action: chosen.deadReckoning },
    { parameter: known.lowAction, action: chosen.lowBattery },
    { parameter: known.criticalAction, action: chosen.criticalBattery },
  ] as const;
  const inGuided = [
    { parameter: known.radioFailsafe, action: options & CONTINUES.radioInGuided ? 'none' : chosen.radio },
    { parameter: known.stationFailsafe, action: chosen.station },
  ] as const;
  const straight = [...inMission, ...inGuided].filter(({ action }) => leavesItsRoute(action));
  const when = inMission.some(({ action }) => leavesItsRoute(action)) ? '' : ' while it is stopped or giving way';
  const hazards = straight.length > 0 ? [`a failsafe flies it straight home${when}`] : [];
  const toChange = straight.map(({ parameter }) => parameter);
  const remedies: string[] = [];

  if (known.lowAction && chosen.lowBattery === 'none' && chosen.criticalBattery === 'none') {
    hazards.push('its battery failsafe takes no action');
    if (known.lowAction.value) remedies.push('set BATT_LOW_MAH or BATT_LOW_VOLT');
    else toChange.push(known.lowAction);
  }
  const names = [...new Set(namesOf(toChange))];
  if (names.length > 0) remedies.unshift(`set ${list.format(names)} to ${RETURN_PATH_ACTION}`);
  const wantsPath = Object.values(chosen).includes('return-path');
  if (failsafes?.returnMark === 'none' && (wantsPath || names.length > 0)) {
    if (wantsPath && straight.length === 0) hazards.unshift('a failsafe flies it straight home');
    remedies.unshift(
      known.versionUnknown ? 'restart it, since it has not said which firmware it runs' : 'update it to ArduCopter 4.6',
    );
  }
  if (hazards.length > 0) warnings.push(`${hazards.join(', and ')}: ${remedies.join(', and ')}`);
}

function checkBatteryActions(known: Parameters, { reasons, warnings }: Readiness): void {
  const { lowAction, criticalAction } = known;
  const terminating = namesOf([lowAction, criticalAction].filter((each) => each?.value === TERMINATE_ACTION));
  if (terminating.length > 0) {
    reasons.push(`a low battery would stop its motors in the air: set ${list.format(terminating)} to 1, which lands`);
  }
  // A critical action that merely gives way to a graver one does no harm.
  if (criticalAction?.value && lowAction?.value === 0 && isCriticalActionMasked(known)) {
    const cause = `BATT_FS_CRT_ACT ${criticalAction.value} never runs after BATT_FS_LOW_ACT 0`;
    warnings.push(`${cause}: set BATT_FS_LOW_ACT to ${RETURN_PATH_ACTION}`);
  }
}

function checkVoltageThresholds(known: Parameters, cells: number | undefined, { warnings }: Readiness): void {
  const { low, critical } = batteryActionsOf(known);
  const stages = [
    { action: low, volts: known.lowV, mah: known.lowMah },
    { action: critical, volts: known.criticalV, mah: known.criticalMah },
  ];
  for (const { action, volts, mah } of stages) {
    if (!action || !volts?.value || !cells) continue;
    const fraction = voltageTripFraction(known, volts.value / cells);
    if (volts.value / cells < LOWEST_USEFUL_CELL_V && !mah?.value) {
      warnings.push(`${volts.name} of ${volts.value} V is too low for ${cells} cells to trip in time: raise it`);
    } else if (fraction > EARLY_TRIP_FRACTION && !known.voltageSource?.value) {
      warnings.push(
        `${volts.name} is compared with the voltage under load, and may trip at about ${Math.round(fraction * 10) * 10}%: ` +
          'lower it, or set BATT_FS_VOLTSRC to 1',
      );
    }
  }
}

function checkStationFailsafe(known: Parameters, figures: VehicleFigures, systemId: number, result: Readiness): void {
  if (known.stationId && known.stationId.value !== systemId) {
    (known.stationFailsafe?.value ? result.reasons : result.warnings).push(
      `it watches ground station ${known.stationId.value}, and this one is ${systemId}: ` +
        `set ${known.stationId.name} to ${systemId}, or change this station's system id`,
    );
  }
  const action = figures.failsafes?.actions.station ?? 'none';
  if (action === 'none' || action === 'return-path') return;
  const options = (known.failsafeOptions?.value ?? 0) | CONTINUES.stationInAuto;
  result.reasons.push(
    'a lost link would make it abandon its separated route (FS_GCS_ENABLE): ' +
      `set FS_OPTIONS to ${options}, so that the mission brings it home`,
  );
}

/** The others make room for an RTL that goes up, straight to the drone's own pad, and down. */
function checkStraightHome(known: Parameters, { altitudeM, ceilingM }: PreflightContext, result: Readiness): void {
  const { rtlAltitudeM, rtlClimbM, rtlFinalM, rtlAboveTerrain, rallyPoints } = known;
  const tooHigh = (heightM: number, { name, factor }: Parameter, mostM: number): string =>
    `RTL would climb to ${tidy(heightM)} m, above the ceiling of ${ceilingM} m: set ${name} to ${tidy(mostM / factor)} or less`;
  if (rtlAltitudeM && rtlAltitudeM.value > ceilingM) {
    result.reasons.push(tooHigh(rtlAltitudeM.value, rtlAltitudeM, ceilingM));
  }
  if (rtlClimbM?.value && altitudeM + rtlClimbM.value > ceilingM) {
    result.reasons.push(tooHigh(altitudeM + rtlClimbM.value, rtlClimbM, Math.max(0, ceilingM - altitudeM)));
  }
  if (rallyPoints?.value) {
    result.reasons.push('RTL may take it to a rally point, where nobody makes room for it: clear its rally points');
  }
  if (rtlFinalM?.value) result.warnings.push(`RTL ends in a hover above its pad: set ${rtlFinalM.name} to 0`);
  if (rtlAboveTerrain?.value)
    result.warnings.push('RTL follows the terrain at an unplanned height: set RTL_ALT_TYPE to 0');
}

/** Adds to `result` what the vehicle's own failsafes would do to the plan. */
export function checkFailsafes(
  known: Parameters,
  figures: VehicleFigures,
  context: PreflightContext,
  systemId: number,
  result: Readiness,
): void {
  checkWayHome(known, figures, result);
  checkStraightHome(known, context, result);
  checkStationFailsafe(known, figures, systemId, result);
  checkBatteryActions(known, result);
  checkVoltageThresholds(known, context.cells ?? figures.cells, result);
  if (figures.failsafes?.actions.estimator === 'none') {
    result.warnings.push(`without a position it would drift, and not land: set FS_EKF_ACTION to ${ESTIMATOR_LANDS}`);
  }
}
