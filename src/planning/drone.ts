import { HoverlineError } from '../errors.js';
import type { VehicleFigures } from '../autopilot/types.js';
import { maxAirspeedOf } from '../performance/airspeed.js';
import type { Airframe } from '../performance/types.js';
import type { Drone, FigureSource, FleetEntry, FlightRules } from './types.js';
import type { GeoPoint, LatLon } from '../site/types.js';

/** ArduCopter SITL's quadcopter with a 10,000 mAh pack. */
export const DEFAULT_AIRFRAME: Readonly<Airframe> = {
  climbMps: 2.5,
  cruiseMps: 10,
  descentMps: 1.5,
  landMps: 0.5,
  accelerationMps2: 2.5,
  climbWhPerM: 0.0427,
  cruiseWhPerM: 0.0106,
  hoverW: 354,
  capacityWh: 126,
};

export interface LiveFigures {
  pad: LatLon;
  /** Its height above its pad, and above sea level and its accuracy where it reports those. */
  position: GeoPoint & { elevationM?: number | null; accuracyM?: number | null };
  airborne: boolean;
  remainingFraction: number | undefined;
  figures: VehicleFigures;
}

/** Each figure comes from the fleet file, else the vehicle, else the default airframe. */
export function resolveDrone(entry: FleetEntry, live?: LiveFigures): Drone {
  const airframe = { ...DEFAULT_AIRFRAME };
  const reported: Partial<Airframe> = live?.figures ?? {};
  const sources = {} as Record<keyof Airframe, FigureSource>;
  for (const key of Object.keys(airframe) as Exclude<keyof Airframe, 'maxAirspeedMps'>[]) {
    const fromVehicle = (reported[key] ?? 0) > 0 ? reported[key] : undefined;
    airframe[key] = entry[key] ?? fromVehicle ?? airframe[key];
    sources[key] = entry[key] !== undefined ? 'fleet-file' : fromVehicle !== undefined ? 'vehicle' : 'default';
  }

  airframe.maxAirspeedMps = entry.maxAirspeedMps ?? maxAirspeedOf(airframe);
  sources.maxAirspeedMps = entry.maxAirspeedMps === undefined ? 'default' : 'fleet-file';

  // Time aloft is nearly all the cost, so a slower or hungrier drone pays more for a metre than the default one.
  const power = airframe.hoverW / DEFAULT_AIRFRAME.hoverW;
  if (sources.climbWhPerM === 'default')
    airframe.climbWhPerM *= (power * DEFAULT_AIRFRAME.climbMps) / airframe.climbMps;
  if (sources.cruiseWhPerM === 'default') {
    airframe.cruiseWhPerM *= (power * DEFAULT_AIRFRAME.cruiseMps) / airframe.cruiseMps;
  }

  const pad = live ? { lat: live.pad.lat, lon: live.pad.lon } : listedPad(entry);
  const { lat, lon, altitudeM } = live?.position ?? { ...pad, altitudeM: 0 };
  const { ceilingM, maxRangeM, failsafeFraction, failsafes } = live?.figures ?? {};
  const heightM = live?.airborne ? altitudeM : 0;
  const elevationM = live?.position.elevationM ?? undefined;
  const accuracyM = live?.position.accuracyM ?? undefined;
  return {
    sysid: entry.sysid,
    name: entry.name ?? `drone ${entry.sysid}`,
    radiusM: entry.radiusM,
    altitudeM: entry.altitudeM,
    pad,
    position: { lat, lon, altitudeM: heightM },
    airborne: live?.airborne ?? false,
    chargeWh: airframe.capacityWh * chargeFraction(entry, live),
    airframe,
    sources: { ...sources, chargeWh: live?.remainingFraction === undefined ? 'default' : 'vehicle' },
    ...(ceilingM !== undefined && { ceilingM }),
    ...(maxRangeM !== undefined && { maxRangeM }),
    ...(failsafeFraction !== undefined && { failsafeWh: failsafeFraction * airframe.capacityWh }),
    ...(failsafes && { failsafes }),
    ...(elevationM !== undefined && { padElevationM: elevationM - heightM }),
    ...(accuracyM !== undefined && { accuracyM }),
  };
}

function listedPad({ sysid, lat, lon }: FleetEntry): LatLon {
  if (lat !== undefined && lon !== undefined) return { lat, lon };
  throw new HoverlineError(
    'no-position',
    `Drone ${sysid} has no position: give its lat and lon in the fleet file, or plan over a --link.`,
  );
}

/** An unknown charge is never counted on. In the air that must not stand in the way of a route home. */
function chargeFraction({ sysid }: FleetEntry, live?: LiveFigures): number {
  if (!live) return 1;
  if (live.remainingFraction !== undefined || live.airborne) return live.remainingFraction ?? 0;
  throw new HoverlineError(
    'battery-unknown',
    `Drone ${sysid} does not report its charge: set up its battery monitor (BATT_MONITOR and BATT_CAPACITY).`,
  );
}

/** What holds for one drone: the rules, or its own fence and failsafe where those are tighter. */
export function limitsOf(drone: Drone, rules: FlightRules): { ceilingM: number; rangeM: number; reserveWh: number } {
  return {
    ceilingM: Math.min(rules.ceilingM, drone.ceilingM ?? Infinity),
    rangeM: Math.min(rules.maxRangeM, drone.maxRangeM ?? Infinity),
    reserveWh: Math.max(rules.reserveFraction * drone.airframe.capacityWh, drone.failsafeWh ?? 0),
  };
}
