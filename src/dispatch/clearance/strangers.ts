// Aircraft that are no part of the deployment: drones that someone else flies, and crewed aircraft on ADS-B.
import { fresh } from '../../autopilot/telemetry/fresh.js';
import type { Aircraft, VehicleState } from '../../autopilot/types.js';
import type { Plan } from '../../planning/types.js';
import { occupancyOf, type Occupancy } from '../../separation/occupancy.js';
import { straightOn, type Fix } from '../../separation/reach.js';
import { atHeight } from '../../site/geometry.js';
import { groundOf } from '../../site/ground.js';
import { PadFrame } from '../../site/pad-frame.js';
import type { LatLon } from '../../site/types.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isOnPad } from '../vehicle/conduct.js';
import type { State } from '../vehicle/state.js';
import { sightingOf, type Sighting } from '../vehicle/track.js';
import type { Uncertainty } from '../vehicle/uncertainty.js';
import { PILOT_AHEAD_S, strayM } from './whereabouts.js';

export interface Stranger {
  /** Absent for a crewed aircraft. */
  sysid?: number;
  label: string;
  fix: Fix & { heightM: number };
  occupancy: Occupancy;
  uncertainty?: Uncertainty;
}

/** A stranger that falls silent in the air is kept clear of for this long. */
const REMEMBERED_MS = 60_000;
/** ADS-B positions are coarse, their heights coarser, and the wake of a rotor is wide. */
const CREWED_MARGIN_M = 30;
const CREWED_AHEAD_S = 30;
/** Where nothing but its GPS gives a stranger's height, that may be out by this much against ours. */
const GPS_HEIGHT_ERROR_M = 5;

const datums = new WeakMap<Plan, number | undefined>();

/** The height above sea level at which the drones' receivers put the site's datum. */
function datumElevationM({ swarm: { plan, job }, line }: Context): number | undefined {
  if (!datums.has(plan)) {
    const misfitsM = [...plan.sorties.map(({ drone }) => drone), ...plan.spares].flatMap((drone) =>
      drone.padElevationM === undefined
        ? []
        : drone.padElevationM - new PadFrame(job.site, line.frame, drone).elevationM,
    );
    const byDefaultM = job.site.ground.kind === 'level' ? undefined : 0;
    datums.set(plan, misfitsM.length > 0 ? misfitsM.reduce((sum, it) => sum + it) / misfitsM.length : byDefaultM);
  }
  return datums.get(plan);
}

/** Of a drone with no flight of ours, whose heights are above this pad. */
export function sightingFrom({ swarm, line }: Context, state: VehicleState, pad: LatLon): Sighting | undefined {
  return sightingOf(state, {
    locate(geo) {
      const at = new PadFrame(swarm.job.site, line.frame, { pad }).toLocal(geo);
      return { at, heightM: groundOf(swarm.job.site, line.frame).heightOf(at) };
    },
  });
}

/**
 * Of a vehicle that has a position. Its own height is above a pad that we never measured, and its height above the sea
 * is only as good as its GPS, so it is put between the two. `doubtM` is how far out that may be.
 */
export function strangerFix(context: Context, state: VehicleState): Sighting & { doubtM: number } {
  const { swarm, line } = context;
  const ground = groundOf(swarm.job.site, line.frame);
  const home = state.home?.value;
  const isPadKnown = ground.isLevel || (!!home && ground.isKnownAt(line.frame.toLocal(home)));
  const sighting = sightingFrom(context, state, (isPadKnown && home) || state.position!.value)!;
  const [{ elevationM }, datumM] = [state.position!.value, datumElevationM(context)];
  const goesByPad = datumM === undefined || elevationM === null || (isPadKnown && swarm.drones.has(state.sysid));
  const byGpsM = goesByPad ? sighting.at.z : elevationM - datumM;
  const at = atHeight(sighting.at, isPadKnown ? (sighting.at.z + byGpsM) / 2 : byGpsM);
  const doubtM = isPadKnown ? Math.abs(sighting.at.z - byGpsM) / 2 : GPS_HEIGHT_ERROR_M;
  return { ...sighting, at, heightM: ground.heightOf(at), doubtM };
}

export function strangers(context: Context): Stranger[] {
  const { fleet, members } = context;
  const others = fleet.vehicles().filter(({ sysid, state }) => {
    const member = members.get(sysid);
    return state.heartbeat?.value.armed && state.position && (!member || isOnPad(member.state));
  });
  return [
    ...others.flatMap(({ state }) => drone(context, state) ?? []),
    ...fleet.aircraft().map((it) => aircraft(context, it)),
  ];
}

const flownAgain = new WeakSet<State>();

/**
 * A wreck stays armed, and so does a drone that the wind leans on. Neither is traffic until it moves. The site's ground
 * may be some metres out, so it is judged by where it came down.
 */
export function isStillDown(ours: State | undefined, { geo, heightM, velocity }: Sighting): boolean {
  if (ours?.is !== 'down' || !ours.position) return false;
  const hasMoved = Math.abs(geo.altitudeM - ours.position.altitudeM) > LIMITS.stoppableAboveM;
  if (ours.end === 'crashed' && heightM < LIMITS.lowestTurnM) return true;
  if (hasMoved || velocity.z > LIMITS.stoppedMps) flownAgain.add(ours);
  return !flownAgain.has(ours);
}

function drone(context: Context, state: VehicleState): Stranger | undefined {
  const { roster, now, swarm } = context;
  const { sysid } = state;
  const fix = strangerFix(context, state);
  const isLow = Math.min(fix.heightM, fix.geo.altitudeM) < LIMITS.airborneAboveM;
  const isParked = fresh(state, 'landed', now()) && isLow && fix.velocity.z < LIMITS.climbingMps;
  const ours = swarm.drones.get(sysid);
  // An autopilot that knows it is down also says when it no longer is.
  if (isParked && ours) flownAgain.add(ours);
  if (isParked || isStillDown(ours, fix) || now() - fix.atMs > REMEMBERED_MS) return undefined;
  const marginM = strayM(fix.velocity) + fix.doubtM;
  const aheadS = PILOT_AHEAD_S + Math.min(PILOT_AHEAD_S, (now() - fix.atMs) / 1000);
  const uncertainty = { accuracyM: fix.accuracyM ?? 0, driftM: 0 };
  return {
    sysid,
    label: roster.label(sysid),
    fix,
    uncertainty,
    occupancy: occupancyOf([straightOn(fix, aheadS, true)], marginM),
  };
}

function aircraft(context: Context, heard: Aircraft): Stranger {
  const { line, swarm } = context;
  const { icao, callsign, elevationM, eastMps, northMps, upMps, atMs } = heard;
  const [ground, datumM] = [groundOf(swarm.job.site, line.frame), datumElevationM(context)];
  const place = line.frame.toLocal(heard);
  // One whose height is unknown is reckoned to be low.
  const at =
    elevationM === null || datumM === undefined
      ? ground.above(place, CREWED_MARGIN_M)
      : atHeight(place, elevationM - datumM);
  const fix = { at, heightM: ground.heightOf(at), velocity: { x: eastMps, y: northMps, z: upMps }, atMs };
  const label = `Aircraft ${callsign.trim() || icao.toString(16).toUpperCase()}`;
  return { label, fix, occupancy: occupancyOf([straightOn(fix, CREWED_AHEAD_S, false)], CREWED_MARGIN_M) };
}
