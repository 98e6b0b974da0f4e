import { firstValueFrom, timer } from 'rxjs';
import { HoverlineError } from '../errors.js';
import type { VehicleState } from '../autopilot/types.js';
import type { LatLon } from '../site/types.js';
import type { Connection } from '../station/connection.js';

const POLL_MS = 250;
/** By then a drone that is switched on has been heard, and two that share an id have been told apart. */
const QUIET_MS = 6500;

export interface RollCall {
  drones: ({ sysid: number } & Partial<LatLon>)[];
  notes: string[];
}

/** An armed drone may be anywhere, but it set its home where it stood. */
function padOf({ idConflict, heartbeat, home, position }: VehicleState): LatLon | undefined {
  const place = heartbeat?.value.armed ? home?.value : position?.value;
  return place && !idConflict ? { lat: place.lat, lon: place.lon } : undefined;
}

function noteOn(state: VehicleState): string[] {
  const { sysid, unsupported, idConflict } = state;
  if (unsupported) return [`System ${sysid} is left out: it is ${unsupported}, and Hoverline flies only ArduCopter.`];
  if (idConflict) return [`Two aircraft answer to sysid ${sysid}: give each its own, and add a row for the other.`];
  return padOf(state)
    ? []
    : [`Drone ${sysid} has no position yet. Its lat and lon matter only for plans with no link.`];
}

/** The ArduCopters on the links, once each has a position and no new one is coming, or after `waitS`. */
export async function rollCall({ network, fleet, scheduler }: Connection, waitS: number): Promise<RollCall> {
  await network.opened();
  const states = () => fleet.vehicles().map(({ state }) => state);
  const copters = () => states().filter(({ unsupported }) => !unsupported);
  const endMs = scheduler.now() + waitS * 1000;
  for (let placed = 0, lastNewMs = Infinity; scheduler.now() < endMs;) {
    await firstValueFrom(timer(POLL_MS, scheduler));
    const pads = copters().map(padOf);
    if (!pads.every(Boolean)) continue;
    if (pads.length > placed) [placed, lastNewMs] = [pads.length, scheduler.now()];
    if (scheduler.now() - lastNewMs >= QUIET_MS) break;
  }

  const linkErrors = network.links().flatMap(({ state }) => (state.kind === 'down' ? state.error.message : []));
  const notes = [...linkErrors, ...states().flatMap(noteOn)];
  const drones = copters().map((state) => ({ sysid: state.sysid, ...padOf(state) }));
  if (drones.length > 0) return { drones, notes };
  const links = network.links().map(({ name }) => name);
  const cause = `No ArduCopter was heard on ${links.join(' or ')} in ${waitS} s, so nothing was written.`;
  throw new HoverlineError('no-drones', [cause, ...notes, 'Check power and radios, or raise --wait.'].join(' '));
}
