import type { Context } from '../dispatch/context.js';
import { coveredNow } from '../dispatch/coverage.js';
import { timeLeftS } from '../dispatch/endurance.js';
import { remainingRoute } from '../dispatch/presence.js';
import { fresh, isSilent } from '../autopilot/telemetry/fresh.js';
import type { Readiness } from '../autopilot/types.js';
import type { Connection } from './connection.js';
import type { DroneView } from './types.js';

type FlightView = Pick<DroneView, 'phase' | 'paused' | 'waitsFor' | 'timeLeftS' | 'station' | 'route' | 'covers'>;

export function droneViews(connection: Connection, context: Context | undefined): DroneView[] {
  const sysids = new Set([...connection.roster.entries, ...connection.fleet.vehicles()].map(({ sysid }) => sysid));
  return [...sysids].sort((a, b) => a - b).map((sysid) => droneView(connection, context, sysid));
}

function droneView({ fleet, roster, scheduler }: Connection, context: Context | undefined, sysid: number): DroneView {
  const nowMs = scheduler.now();
  const entry = roster.entry(sysid);
  const state = fleet.vehicle(sysid)?.state;
  const heartbeat = state && fresh(state, 'heartbeat', nowMs);
  const position = state && fresh(state, 'position', nowMs);
  const flight = context?.flights.get(sysid);
  // Pre-flight checks say nothing useful about a drone that we have launched.
  const launched = flight !== undefined && !flight.unarmed;
  const handedOver = flight?.entry.handedOver;
  const readiness: Readiness = launched
    ? { reasons: handedOver ? [handedOver.reason] : [], warnings: [] }
    : roster.readiness(sysid);
  return {
    sysid,
    name: entry?.name ?? `Drone ${sysid}`,
    listed: entry !== undefined,
    heard: state !== undefined && !isSilent(state, nowMs),
    ready: !launched && readiness.reasons.length === 0,
    ...readiness,
    mode: heartbeat?.mode ?? null,
    armed: heartbeat?.armed ?? null,
    position: position ? { lat: position.lat, lon: position.lon, altitudeM: position.altitudeM } : null,
    speedMps: position ? Math.hypot(position.northMps, position.eastMps, position.upMps) : null,
    silentS: state ? (nowMs - state.lastHeardMs) / 1000 : null,
    batteryFraction: roster.chargeFraction(sysid) ?? null,
    voltageV: (state && fresh(state, 'batteries', nowMs)?.[0]?.voltageV) ?? null,
    lossFraction: state?.link.lossFraction ?? null,
    latencyMs: state?.link.latencyMs ?? null,
    radiusM: entry?.radiusM ?? null,
    ...flightView(context, sysid),
  };
}

function flightView(context: Context | undefined, sysid: number): FlightView {
  const flight = context?.flights.get(sysid);
  if (!context || !flight) {
    // One that the yes did not name is shown as dropped out: it too launches only once released.
    const outsideTheYes = context?.roster.entry(sysid) ? 'dropped-out' : 'idle';
    const phase = context?.ledger.grounded.get(sysid) ?? outsideTheYes;
    return { phase, paused: false, waitsFor: [], timeLeftS: null, station: null, route: [], covers: [] };
  }
  const { phase } = flight;
  return {
    phase,
    paused: flight.entry.paused,
    waitsFor: flight.waitsFor,
    timeLeftS: phase === 'on-station' && flight.seen.at ? Math.max(0, timeLeftS(flight, context.now())) : null,
    station: flight.homebound ? null : flight.sortie.station,
    route: phase === 'taken-over' ? [] : remainingRoute(flight).map((point) => context.line.frame.toGeo(point)),
    covers: coveredNow(context, flight),
  };
}
