import { fresh, isSilent } from '../autopilot/telemetry/fresh.js';
import type { Readiness, VehicleState } from '../autopilot/types.js';
import { strangerFix } from '../dispatch/clearance/strangers.js';
import type { Context } from '../dispatch/context.js';
import { coveredNow } from '../dispatch/coverage/cover.js';
import { CONDUCT, ifUnheardOf, isHomebound, isOnPad, phaseOf } from '../dispatch/vehicle/conduct.js';
import { timeLeftS } from '../dispatch/vehicle/endurance.js';
import type { Member } from '../dispatch/vehicle/member.js';
import type { State } from '../dispatch/vehicle/state.js';
import { groundOf } from '../site/ground.js';
import { estimateOf } from '../dispatch/wind/own-wind.js';
import type { Connection } from './connection.js';
import type { Missing } from './missing.js';
import type { DroneView } from './types.js';

type FlightView = Pick<
  DroneView,
  'paused' | 'faults' | 'waitsFor' | 'timeLeftS' | 'station' | 'route' | 'covers' | 'wind'
>;

const NO_FLIGHT: FlightView = {
  paused: false,
  faults: [],
  waitsFor: [],
  timeLeftS: null,
  station: null,
  route: [],
  covers: [],
};

/** `missing` tells of the last deployment, where none is under way. */
export function droneViews(
  connection: Connection,
  context: Context | undefined,
  missing: Missing | undefined,
): DroneView[] {
  const listed = [...connection.roster.entries, ...connection.fleet.vehicles()].map(({ sysid }) => sysid);
  const lost = [...(missing?.swarm.drones.keys() ?? [])].filter((sysid) => missing!.has(sysid));
  return [...new Set([...listed, ...lost])]
    .sort((a, b) => a - b)
    .map((sysid) => droneView(connection, context, missing, sysid));
}

function stateOf(
  { roster }: Connection,
  context: Context | undefined,
  missing: Missing | undefined,
  sysid: number,
): State {
  const known = context ? context.swarm.drones.get(sysid) : missing?.has(sysid) && missing.swarm.drones.get(sysid);
  // One that the yes did not name launches only once it is released.
  return known || { is: context && roster.entry(sysid) ? 'grounded' : 'spare', sinceMs: 0 };
}

function droneView(
  connection: Connection,
  context: Context | undefined,
  missing: Missing | undefined,
  sysid: number,
): DroneView {
  const { fleet, roster, scheduler } = connection;
  const nowMs = scheduler.now();
  const entry = roster.entry(sysid);
  const heard = fleet.vehicle(sysid)?.state;
  const heartbeat = heard && fresh(heard, 'heartbeat', nowMs);
  const position = heard && fresh(heard, 'position', nowMs);
  const member = context?.members.get(sysid);
  const state = stateOf(connection, context, missing, sysid);
  const swarm = context?.swarm ?? missing?.swarm;
  // Pre-flight checks say nothing useful about a drone that we have launched.
  const launched = state.flight !== undefined && !isOnPad(state);
  const reason =
    state.is === 'traffic'
      ? state.reason
      : state.is === 'missing' && 'it was given up as silent, and may still be flying';
  const readiness: Readiness = launched ? { reasons: reason ? [reason] : [], warnings: [] } : roster.readiness(sysid);

  const last = heard?.position
    ? { position: heard.position.value, atMs: heard.position.atMs - heard.position.value.lateMs }
    : swarm?.sighted.get(sysid);
  const ageS = last && Math.max(0, nowMs - last.atMs) / 1000;
  const place = last && { lat: last.position.lat, lon: last.position.lon, altitudeM: last.position.altitudeM };
  const ended = swarm?.drones.get(sysid);
  // Armed, and with no flight of ours: someone else is flying it.
  const shown = !state.flight && heartbeat?.armed && ended?.is !== 'down' ? 'traffic' : state.is;
  return {
    sysid,
    name: entry?.name ?? `Drone ${sysid}`,
    listed: entry !== undefined,
    heard: heard !== undefined && !isSilent(heard, nowMs),
    ready: !launched && readiness.reasons.length === 0,
    ...readiness,
    phase: phaseOf(state),
    state: shown,
    ifUnheard: shown === state.is ? ifUnheardOf(state) : CONDUCT[shown].ifUnheard,
    end: ended?.is === 'down' ? ended.end : state.is === 'missing' ? 'unknown' : null,
    mode: heartbeat?.mode ?? null,
    armed: heartbeat?.armed ?? null,
    position: position ? place! : null,
    ...(context?.swarm.job.site.ground.kind === 'terrain' && heightsOverTerrain(context, position && heard, member)),
    positionAgeS: position ? ageS! : null,
    lastPosition: place ? { ...place, ageS: ageS! } : null,
    speedMps: position ? Math.hypot(position.northMps, position.eastMps, position.upMps) : null,
    silentS: heard ? (nowMs - heard.lastHeardMs) / 1000 : null,
    batteryFraction: roster.chargeFraction(sysid) ?? null,
    voltageV: (heard && fresh(heard, 'batteries', nowMs)?.[0]?.voltageV) ?? null,
    lossFraction: heard?.link.lossFraction ?? null,
    latencyMs: heard?.link.latencyMs ?? null,
    radiusM: entry?.radiusM ?? null,
    ...(context && member ? flightView(context, member) : NO_FLIGHT),
  };
}

/** `heard` is given only with a fresh position. */
function heightsOverTerrain(
  context: Context,
  heard: VehicleState | undefined,
  member: Member | undefined,
): Pick<DroneView, 'aboveGroundM' | 'elevationM'> {
  if (!heard?.position) return { aboveGroundM: null, elevationM: null };
  const position = heard.position.value;
  const ground = groundOf(context.swarm.job.site, context.line.frame);
  const { at, heightM } = member
    ? member.course.locate(position, position.accuracyM)
    : heard.heartbeat?.value.armed === false
      ? { at: ground.under(context.line.ground(position)), heightM: 0 }
      : strangerFix(context, heard);
  return { aboveGroundM: ground.isKnownAt(at) ? heightM : null, elevationM: at.z };
}

function flightView(context: Context, member: Member): FlightView {
  const { state, track } = member;
  const wind = estimateOf(member)?.wind;
  const isForetold = CONDUCT[state.is].occupies === 'foretold';
  return {
    paused: state.flight.paused,
    faults: member.faults.map(({ code, message }) => ({ code, message })),
    waitsFor: member.waitsFor,
    timeLeftS: state.is === 'on-station' && track.reported ? Math.max(0, timeLeftS(member, context.now())) : null,
    station: isHomebound(state) ? null : member.nextSortie.station,
    route: isForetold ? [] : member.route.map((point) => member.course.padFrame.toGeo(point)),
    covers: coveredNow(context, member),
    ...(wind && { wind: { ...wind, source: 'estimated' } }),
  };
}
