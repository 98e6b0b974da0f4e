import { contradictingFraction, fitsCellCount, flightBattery } from '../telemetry/battery.js';
import { fresh, isSilent, type ReadingKey } from '../telemetry/fresh.js';
import type { Parameters } from '../parameters/parameters.js';
import { checkFailsafes } from './failsafe-checks.js';
import { checkHome } from './home.js';
import { checkParameters } from './parameter-checks.js';
import { GPS_FIX_3D } from '../telemetry/readings.js';
import type { PreflightContext, Readiness, VehicleState } from '../types.js';

const STOCK_MOST_HDOP = 1.4;
const POOR_LINK_LOSS_FRACTION = 0.4;

export interface PreflightFacts {
  state: VehicleState;
  nowMs: number;
  /** This station's. */
  systemId: number;
  parameters: Parameters;
  /** Its position or its clock jumps, though not yet for long enough to call it an id conflict. */
  identityInDoubt: boolean;
  /** It is heard by two routes, which may yet turn out to be two aircraft. */
  routesUncompared: boolean;
  mavlinkVersion: number;
  /** It has been asked for a while, and has answered nothing. */
  ignoresRequests: boolean;
  /** Even the slowest rates do not fit its link. */
  linkOverloaded: boolean;
  /** What is wrong with its signatures, if anything. */
  signingProblem?: string;
  /** Why its fence is not known. */
  fenceProblem?: string;
  /** Why the vehicle itself last said that it would not arm. */
  prearmText?: string;
}

const percent = (fraction: number): string => `${Math.round(fraction * 100)}%`;

/** A reason that makes the rest of its telemetry meaningless. */
function overridingReason(facts: PreflightFacts): string | undefined {
  const { state, nowMs, signingProblem, identityInDoubt, mavlinkVersion } = facts;
  if (state.unsupported) return `it is ${state.unsupported}, and only ArduCopter is supported: leave it out`;
  if (state.idConflict) {
    return `two aircraft share system id ${state.sysid} (id conflict): give each its own MAV_SYSID or SYSID_THISMAV`;
  }
  if (signingProblem) return signingProblem;
  if (isSilent(state, nowMs)) return 'it has fallen silent: check its power and its radio';
  if (mavlinkVersion === 1) {
    return "it speaks MAVLink 1: set SERIALn_PROTOCOL to 2 for its radio's port, and restart it";
  }
  if (identityInDoubt)
    return `its position or its clock jumps: check that no other aircraft has system id ${state.sysid}`;
  return undefined;
}

function checkTelemetry(facts: PreflightFacts, { reasons, warnings }: Readiness): void {
  const { state, nowMs } = facts;
  const required: [ReadingKey, string][] = [
    ['heartbeat', 'heartbeat'],
    ['gps', 'GPS status'],
    ['ekf', 'EKF status'],
    ['prearmOk', 'system status'],
  ];
  const missing = required.filter(([key]) => fresh(state, key, nowMs) === undefined).map(([, name]) => name);
  if (facts.ignoresRequests) {
    reasons.push(
      'it answers no requests: check that the link works both ways, that the signing passphrase matches, ' +
        `and that it accepts ground station ${facts.systemId}`,
    );
  } else if (missing.length > 0) {
    reasons.push(`no fresh ${missing.join(', ')}: wait while it is asked again, or check the link`);
  }
  if (facts.routesUncompared) reasons.push('it is heard by two routes: wait while they are shown to be one aircraft');
  if (facts.linkOverloaded) warnings.push('its link has too many drones for their telemetry: add a link');
  if ((state.link.lossFraction ?? 0) > POOR_LINK_LOSS_FRACTION) {
    warnings.push(`its link loses over ${percent(POOR_LINK_LOSS_FRACTION)} of its packets: check the antennas`);
  }
}

function checkNavigation({ state, nowMs, parameters }: PreflightFacts, result: Readiness): void {
  const { reasons } = result;
  const gps = fresh(state, 'gps', nowMs);
  const ekf = fresh(state, 'ekf', nowMs);
  const position = fresh(state, 'position', nowMs);
  if (!gps || !ekf) return;
  if (gps.fixType < GPS_FIX_3D) {
    reasons.push('no 3D GPS fix: wait, or move it to open sky');
  } else if (!ekf.healthy) {
    reasons.push('its EKF has no position estimate that it trusts: keep it still and wait');
  } else if (!position) {
    reasons.push('no fresh position: wait while it is asked again, or check the link');
  } else {
    checkHome(state, result);
  }
  const mostHdop = parameters.mostHdop?.value ?? STOCK_MOST_HDOP;
  // Parked in a mode that needs no GPS, it passes its own pre-arm checks, and fails only as it is armed.
  if (gps.fixType >= GPS_FIX_3D && (gps.hdop ?? 0) > mostHdop) {
    reasons.push(`its HDOP is above ${mostHdop}, so it will not arm (GPS_HDOP_GOOD): wait for more satellites`);
  }
}

function checkArming({ state, nowMs, prearmText }: PreflightFacts, { reasons }: Readiness): void {
  const heartbeat = fresh(state, 'heartbeat', nowMs);
  if (heartbeat?.armed) reasons.push('it is already armed: land and disarm it');
  if (heartbeat?.failsafe) reasons.push('a failsafe is active: clear its cause, or restart the autopilot');
  if (fresh(state, 'prearmOk', nowMs) === false) {
    reasons.push(
      prearmText
        ? `its pre-arm checks fail ("${prearmText}"): put that right, or wait if it has just started`
        : 'its pre-arm checks have not passed: wait for it to finish starting',
    );
  }
}

function batteryReason({ state, nowMs }: PreflightFacts, cells: number | undefined): string | undefined {
  const battery = flightBattery(state, nowMs);
  if (!battery && fresh(state, 'prearmOk', nowMs) === undefined) return undefined; // Named as missing telemetry.
  if (!battery || battery.remainingFraction === null) {
    return 'its battery charge is unknown: set BATT_MONITOR to one that measures current, and BATT_CAPACITY';
  }
  const { voltageV, remainingFraction } = battery;
  if (cells && voltageV !== null && !fitsCellCount(voltageV, cells)) {
    return `its battery reads ${voltageV.toFixed(1)} V, which does not fit ${cells} cells: check the pack and the fleet file`;
  }
  const byVoltage = contradictingFraction(state, nowMs, cells);
  if (byVoltage !== undefined) {
    return (
      `its battery reports ${percent(remainingFraction)}, but its voltage means about ${percent(byVoltage)}: ` +
      'fit a charged pack'
    );
  }
  const failsafeFraction = state.figures?.failsafeFraction;
  if (failsafeFraction !== undefined && remainingFraction <= failsafeFraction) {
    return (
      `its battery is at ${percent(remainingFraction)} and its battery failsafe acts at ${percent(failsafeFraction)}: ` +
      'fit a charged pack, or lower the BATT_LOW and BATT_CRT thresholds'
    );
  }
  return remainingFraction === 0 ? 'its battery is empty: fit a charged pack' : undefined;
}

export function preflight(facts: PreflightFacts, context: PreflightContext): Readiness {
  const overriding = overridingReason(facts);
  if (overriding) return { reasons: [overriding], warnings: [] };

  const result: Readiness = { reasons: [], warnings: [] };
  checkTelemetry(facts, result);
  checkNavigation(facts, result);
  checkArming(facts, result);
  const battery = batteryReason(facts, context.cells);
  if (battery) result.reasons.push(battery);
  const { figures } = facts.state;
  if (figures) {
    checkFailsafes(facts.parameters, figures, context, facts.systemId, result);
    checkParameters(facts.parameters, figures, context, result);
    if (facts.fenceProblem) result.reasons.push(facts.fenceProblem);
  } else if (!facts.ignoresRequests) {
    result.reasons.push('its parameters are still being read: wait');
  }
  return result;
}
