// Aircraft that are no part of the deployment: drones that someone else flies, and crewed aircraft on ADS-B.
import { fresh } from '../../autopilot/telemetry/fresh.js';
import type { Aircraft, VehicleState } from '../../autopilot/types.js';
import { occupancyOf, type Occupancy } from '../../separation/occupancy.js';
import { straightOn, type Fix } from '../../separation/reach.js';
import type { Context } from '../context.js';
import { isOnPad } from '../vehicle/conduct.js';
import { sightingOf } from '../vehicle/track.js';
import { PILOT_AHEAD_S, strayM } from './whereabouts.js';

export interface Stranger {
  /** Absent for a crewed aircraft. */
  sysid?: number;
  label: string;
  fix: Fix;
  occupancy: Occupancy;
}

/** A stranger that falls silent in the air is kept clear of for this long. */
const REMEMBERED_MS = 60_000;
/** ADS-B positions are coarse, their heights coarser, and the wake of a rotor is wide. */
const CREWED_MARGIN_M = 30;
const CREWED_AHEAD_S = 30;

/** The height above sea level of the site's datum, where the pads reported theirs. */
function datumElevationM({ swarm: { plan } }: Context): number | undefined {
  const pads = [...plan.sorties.map(({ drone }) => drone), ...plan.spares].flatMap(
    ({ padElevationM }) => padElevationM ?? [],
  );
  return pads.length > 0 ? pads.reduce((sum, it) => sum + it) / pads.length : undefined;
}

export function strangers(context: Context): Stranger[] {
  const { fleet, members } = context;
  const others = fleet.vehicles().filter(({ sysid, state }) => {
    const member = members.get(sysid);
    return state.heartbeat?.value.armed && state.position && (!member || isOnPad(member.state));
  });
  const crewed = fleet.aircraft();
  if (others.length + crewed.length === 0) return [];
  const datumM = datumElevationM(context);
  return [
    ...others.flatMap(({ state }) => drone(context, state, datumM) ?? []),
    ...crewed.map((it) => aircraft(context, it, datumM)),
  ];
}

function drone(
  { line, roster, now, swarm }: Context,
  state: VehicleState,
  datumM: number | undefined,
): Stranger | undefined {
  const { sysid } = state;
  const sighting = sightingOf(state, line.frame)!;
  const ours = swarm.drones.get(sysid);
  const isWreck = ours?.is === 'down' && ours.end === 'crashed' && sighting.at.z < 1;
  if (
    isWreck ||
    now() - sighting.atMs > REMEMBERED_MS ||
    (fresh(state, 'landed', now()) && sighting.at.z < 0.5 && sighting.velocity.z < 0.2)
  )
    return undefined;
  // Its own height is above a pad that we never measured, and its height above the sea is only as good as its GPS.
  const { elevationM } = state.position!.value;
  const byGpsM = datumM === undefined || elevationM === null || ours ? sighting.at.z : elevationM - datumM;
  const fix = { ...sighting, at: { ...sighting.at, z: (sighting.at.z + byGpsM) / 2 } };
  const marginM = strayM(fix.velocity) + Math.abs(sighting.at.z - byGpsM) / 2;
  const aheadS = PILOT_AHEAD_S + Math.min(PILOT_AHEAD_S, (now() - fix.atMs) / 1000);
  return { sysid, label: roster.label(sysid), fix, occupancy: occupancyOf([straightOn(fix, aheadS, true)], marginM) };
}

function aircraft({ line }: Context, heard: Aircraft, datumM: number | undefined): Stranger {
  const { icao, callsign, elevationM, eastMps, northMps, upMps, atMs } = heard;
  // One whose height is unknown is reckoned to be low.
  const altitudeM = elevationM === null || datumM === undefined ? CREWED_MARGIN_M : elevationM - datumM;
  const fix = {
    at: line.frame.toLocal({ ...heard, altitudeM }),
    velocity: { x: eastMps, y: northMps, z: upMps },
    atMs,
  };
  const label = `Aircraft ${callsign.trim() || icao.toString(16).toUpperCase()}`;
  return { label, fix, occupancy: occupancyOf([straightOn(fix, CREWED_AHEAD_S, false)], CREWED_MARGIN_M) };
}
