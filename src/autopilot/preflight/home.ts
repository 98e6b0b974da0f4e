import { filter, firstValueFrom, takeUntil, timer, type SchedulerLike } from 'rxjs';
import { HoverlineError } from '../../errors.js';
import { geodesicM } from '../../site/line.js';
import { pairErrorM } from '../../site/margins.js';
import type { Readiness, Vehicle, VehicleState } from '../types.js';

/** Well beyond the wander of a GPS fix, or of a barometer, at rest. */
const PARKED_TOLERANCE_M = 10;
/** Arming puts home where the drone stands, unless a ground station has set it. */
const ARMED_TOLERANCE_M = { ground: 2, height: 1.5 };
/** Well short of the 10 s after which it disarms itself. */
const NEW_HOME_AWAITED_MS = 3000;

/** Between two fixes of a drone that stands still: one taken long before, or one taken as it armed. */
const wanderM = ({ position }: VehicleState): { parked: number; armed: number } => {
  const accuracyM = position?.value.accuracyM ?? 0;
  return { parked: pairErrorM(accuracyM, accuracyM), armed: 2 * accuracyM };
};

const groundOffsetM = ({ home, position }: VehicleState): number =>
  home && position ? geodesicM(home.value, position.value) : 0;

const describeHeight = (altitudeM: number): string =>
  `${Math.abs(Math.round(altitudeM))} m ${altitudeM > 0 ? 'above' : 'below'} its home`;

/** How far a parked drone stands from its home, where that is too far. */
export function homeOffsetM(state: VehicleState): number | undefined {
  const offsetM = state.heartbeat?.value.armed ? 0 : groundOffsetM(state);
  return offsetM > Math.max(PARKED_TOLERANCE_M, wanderM(state).parked) ? Math.round(offsetM) : undefined;
}

/** Nothing shows whether home is locked, so a small error may be drift, which arming cures. */
export function checkHome(state: VehicleState, { reasons, warnings }: Readiness): void {
  const offsetM = homeOffsetM(state);
  const altitudeM = state.heartbeat?.value.armed ? 0 : (state.position?.value.altitudeM ?? 0);
  if (!state.home) {
    reasons.push('its home position is unknown: wait for it to be set');
  } else if (offsetM !== undefined) {
    reasons.push(`its home is ${offsetM} m from where it stands: restart it on its pad`);
  } else if (Math.abs(altitudeM) > PARKED_TOLERANCE_M) {
    reasons.push(`it stands ${describeHeight(altitudeM)}: restart it on its pad`);
  } else if (Math.abs(altitudeM) > ARMED_TOLERANCE_M.height) {
    warnings.push(
      `it stands over ${describeHeight(Math.sign(altitudeM))}: restart it if a ground station set that home`,
    );
  }
}

/** What is wrong with the home of a drone that has just armed, going by the readings that came after `sinceMs`. */
function homeError(state: VehicleState, sinceMs: number): string | undefined {
  const { home, position } = state;
  if (!position || position.atMs <= sinceMs) return undefined;
  if (Math.abs(position.value.altitudeM) > ARMED_TOLERANCE_M.height) return describeHeight(position.value.altitudeM);
  const offsetM = home && home.atMs > sinceMs ? groundOffsetM(state) : 0;
  return offsetM > Math.max(ARMED_TOLERANCE_M.ground, wanderM(state).armed)
    ? `${Math.round(offsetM)} m from its home`
    : undefined;
}

/** Rejects if arming did not bring home to the drone. Every height of its mission would then be out by as much. */
export async function confirmHome(vehicle: Vehicle, scheduler: SchedulerLike): Promise<void> {
  const armedAtMs = scheduler.now();
  const isAtHome = (state: VehicleState): boolean => homeError(state, -Infinity) === undefined;
  if (isAtHome(vehicle.state)) return;
  const atHome$ = vehicle.state$.pipe(filter(isAtHome), takeUntil(timer(NEW_HOME_AWAITED_MS, scheduler)));
  await firstValueFrom(atHome$, { defaultValue: undefined });
  const error = homeError(vehicle.state, armedAtMs);
  if (!error) return;
  const cause = `armed ${error}, which a ground station must have set`;
  throw new HoverlineError('home-locked', `Drone ${vehicle.sysid} ${cause}: restart it on its pad`);
}
