import {
  hasFence,
  OPTIONAL_SETTINGS,
  PARAMETER_NAMES,
  settingsThatMatter,
  tidy,
  type Parameters,
} from '../parameters/parameters.js';
import type { PreflightContext, Readiness, VehicleFigures } from '../types.js';

const SPEED_TOLERANCE_FRACTION = 0.1;
/** FLTMODE_GCSBLOCK. It cannot block RTL or LAND. */
const NEEDED_MODE_BITS = { AUTO: 8, GUIDED: 16 };
/** Arming in AUTO, and taking off with the throttle down. */
const AUTO_OPTIONS_LAUNCH_ON_ARMING = 3;

const SPEEDS = { climbMps: 'climbs', cruiseMps: 'cruises', descentMps: 'descends' } as const;

function checkSpeeds(known: Parameters, context: PreflightContext, { reasons, warnings }: Readiness): void {
  for (const key of Object.keys(SPEEDS) as (keyof typeof SPEEDS)[]) {
    const actual = known[key];
    const expected = context.expected[key];
    if (!actual || !expected || Math.abs(actual.value - expected) <= expected * SPEED_TOLERANCE_FRACTION) continue;
    reasons.push(
      `it ${SPEEDS[key]} at ${actual.value} m/s but the fleet file says ${expected} m/s: ` +
        `set ${actual.name} to ${tidy(expected / actual.factor)}, or correct the file`,
    );
  }
  const { landHighMps, descentMps } = known;
  if (landHighMps?.value && descentMps && landHighMps.value !== descentMps.value) {
    warnings.push(
      `its landing starts at ${landHighMps.value} m/s, not the planned ${descentMps.value} m/s: ` +
        `set ${landHighMps.name} to 0`,
    );
  }
}

function checkFence(known: Parameters, figures: VehicleFigures, altitudeM: number, result: Readiness): void {
  if (figures.ceilingM !== undefined && figures.ceilingM < altitudeM) {
    result.reasons.push(
      `its fence allows ${figures.ceilingM} m, below its working height of ${altitudeM} m: ` +
        'raise FENCE_ALT_MAX, or lower altitude_m',
    );
  }
  if (hasFence(known, 'floor') && known.fenceFloorM && known.fenceFloorM.value > 0) {
    const floor = `its fence has a floor at ${known.fenceFloorM.value} m`;
    if (known.fenceFloorM.value >= altitudeM) {
      result.reasons.push(`${floor}, not below its working height of ${altitudeM} m: lower FENCE_ALT_MIN`);
    } else {
      result.warnings.push(`${floor}, which routes are not checked against: compare it with the plan`);
    }
  }
}

function checkBlockedModes({ blockedModes }: Parameters, { reasons }: Readiness): void {
  const mask = blockedModes?.value ?? 0;
  const blocked = Object.entries(NEEDED_MODE_BITS).filter(([, bit]) => mask & bit);
  if (blocked.length === 0) return;
  const unblocked = blocked.reduce((rest, [, bit]) => rest & ~bit, mask);
  const modes = blocked.map(([mode]) => mode).join(' and ');
  reasons.push(`it refuses ${modes} from a ground station: set FLTMODE_GCSBLOCK to ${unblocked}`);
}

function checkMissionOptions(known: Parameters, { reasons, warnings }: Readiness): void {
  if (known.missionRestart?.value) {
    reasons.push('it would start its mission again after every pause: set MIS_RESTART to 0');
  }
  if (((known.autoOptions?.value ?? 0) & AUTO_OPTIONS_LAUNCH_ON_ARMING) === AUTO_OPTIONS_LAUNCH_ON_ARMING) {
    warnings.push('it stays in AUTO after landing, where arming it would launch it at once: clear AUTO_OPTIONS bit 0');
  }
}

/** Adds to `result` whatever in the vehicle's parameters would defeat the plan, or is worth knowing. */
export function checkParameters(
  known: Parameters,
  figures: VehicleFigures,
  context: PreflightContext,
  result: Readiness,
): void {
  checkSpeeds(known, context, result);
  checkFence(known, figures, context.altitudeM, result);
  checkBlockedModes(known, result);
  checkMissionOptions(known, result);
  if (known.avoidance?.value)
    result.warnings.push('it may leave its separated route to avoid obstacles: set OA_TYPE to 0');
  const unread = settingsThatMatter(known).filter((setting) => !known[setting] && !OPTIONAL_SETTINGS.has(setting));
  if (unread.length > 0) {
    const names = unread.map((setting) => Object.keys(PARAMETER_NAMES[setting]).join(' or '));
    result.warnings.push(`it does not answer for ${names.join(', ')}: check by hand`);
  }
}
