import { toCsv } from '../formats/csv.js';
import { describeIncident } from './flight-log/incidents.js';
import type { Aircraft, FlightLog } from './flight-log/types.js';
import type { Comparison, Report, SeriesPoint, TrackPoint } from './types.js';

type Cell = string | number | null | undefined;

function table<Row>(rows: Row[], columns: Record<string, (row: Row) => Cell>): string {
  return toCsv([Object.keys(columns), ...rows.map((row) => Object.values(columns).map((cell) => cell(row)))]);
}

function comparison<Row>(part: string, of: (row: Row) => Comparison): Record<string, (row: Row) => Cell> {
  return {
    [`${part}_planned_s`]: (row) => of(row).plannedS,
    [`${part}_measured_s`]: (row) => of(row).measuredS,
    [`${part}_planned_wh`]: (row) => of(row).plannedWh,
    [`${part}_measured_wh`]: (row) => of(row).measuredWh,
  };
}

const series = (points: SeriesPoint[], name: string): string =>
  table(points, { at_s: (point) => point.atS, [name]: (point) => point.valueM });

export const LOG_FILE = 'flight-log.csv';

function flightLogTables({ sorties, aircraft, orders }: FlightLog): Record<string, string> {
  const which = {
    sysid: (row: Aircraft) => row.sysid,
    name: (row: Aircraft) => row.name,
    registration: (row: Aircraft) => row.registration,
  };
  return {
    [LOG_FILE]: table(sorties, {
      sortie: (sortie) => sortie.number,
      ...which,
      pilot: (sortie) => sortie.pilot,
      takeoff_utc: (sortie) => sortie.takeoffUtc,
      landing_utc: (sortie) => sortie.landingUtc,
      flight_s: (sortie) => sortie.flightS,
      takeoff_lat: (sortie) => sortie.takeoffPlace?.lat,
      takeoff_lon: (sortie) => sortie.takeoffPlace?.lon,
      landing_lat: (sortie) => sortie.landingPlace?.lat,
      landing_lon: (sortie) => sortie.landingPlace?.lon,
      end: (sortie) => sortie.end,
      greatest_height_m: (sortie) => sortie.greatestHeightM,
      height_above: (sortie) => sortie.heightAbove,
      greatest_distance_m: (sortie) => sortie.greatestDistanceM,
      flown_m: (sortie) => sortie.flownM,
      energy_wh: (sortie) => sortie.energyWh,
      takeoff_battery_fraction: (sortie) => sortie.takeoffBatteryFraction,
      landing_battery_fraction: (sortie) => sortie.landingBatteryFraction,
      incidents: (sortie) => sortie.incidents.map(describeIncident).join(' | '),
      remarks: (sortie) => sortie.remarks.join(' '),
    }),
    'flight-totals.csv': table(aircraft, {
      ...which,
      sorties: (totals) => totals.sorties,
      incomplete_sorties: (totals) => totals.incompleteSorties,
      flight_s: (totals) => totals.flightS,
      flown_m: (totals) => totals.flownM,
      energy_wh: (totals) => totals.energyWh,
      incidents: (totals) => totals.incidents,
    }),
    ...(orders && {
      'orders.csv': table(orders, {
        at_utc: (order) => order.atUtc,
        at_s: (order) => order.atS,
        order: (order) => order.order,
        sysid: (order) => order.sysid,
        message: (order) => order.message,
      }),
    }),
  };
}

/** By file name. Those that need a plan are left out without one. */
export function reportTables(report: Report): Record<string, string> {
  const names = new Map(report.drones.map(({ sysid, name }) => [sysid, name]));
  const who = {
    sysid: (row: { sysid: number | null }) => row.sysid,
    name: (row: { sysid: number | null }) => (row.sysid === null ? null : names.get(row.sysid)),
  };
  const tables: Record<string, string> = {
    'drones.csv': table(report.drones, {
      ...who,
      airborne_s: (drone) => drone.airborneS,
      unheard_s: (drone) => drone.unheardS,
      distance_m: (drone) => drone.distanceM,
      max_altitude_m: (drone) => drone.maxAltitudeM,
      energy_wh: (drone) => drone.energyWh,
      first_battery_fraction: (drone) => drone.firstBatteryFraction,
      last_battery_fraction: (drone) => drone.lastBatteryFraction,
      climb_wh_per_m: ({ fit }) => fit.climbWhPerM,
      cruise_wh_per_m: ({ fit }) => fit.cruiseWhPerM,
      hover_w: ({ fit }) => fit.hoverW,
      climb_mps: ({ fit }) => fit.climbMps,
      cruise_mps: ({ fit }) => fit.cruiseMps,
      outside_mission_s: ({ sysid }) =>
        report.outsideMissionS && (report.outsideMissionS.find((it) => it.sysid === sysid)?.seconds ?? 0),
    }),
    'tracks.csv': table(
      report.drones.flatMap(({ sysid, track }) => track.map((point) => ({ sysid, ...point }))),
      {
        sysid: (point) => point.sysid,
        at_s: (point) => point.atS,
        lat: (point) => point.lat,
        lon: (point) => point.lon,
        altitude_m: (point) => point.altitudeM,
        ...(report.profiles && {
          elevation_m: (point: TrackPoint) => point.elevationM,
          above_ground_m: (point: TrackPoint) => point.aboveGroundM,
        }),
      },
    ),
    'separation.csv': series(report.separation.series, 'closest_m'),
    'events.csv': table(report.events, {
      at_s: (event) => event.atS,
      ...who,
      source: (event) => event.source,
      level: (event) => event.level,
      type: (event) => event.type,
      message: (event) => event.message,
    }),
  };
  Object.assign(tables, flightLogTables(report.flightLog));
  if (report.coverage) tables['coverage.csv'] = series(report.coverage.series, 'covered_m');
  if (report.plan) {
    tables['sorties.csv'] = table<Report['sorties'][number]>(report.sorties, {
      ...who,
      assigned_at_s: (sortie) => sortie.assignedAtS,
      ended: (sortie) => sortie.ended,
      along_m: (sortie) => sortie.station?.alongM,
      altitude_m: (sortie) => sortie.station?.altitudeM,
      arrived_at_s: (sortie) => sortie.arrivedAtS,
      error_m: (sortie) => sortie.errorM,
      height_error_m: (sortie) => sortie.heightErrorM,
      landing_error_m: (sortie) => sortie.landingErrorM,
      ...comparison('out', (sortie) => sortie.out),
      ...comparison('hold', (sortie) => sortie.hold),
      ...comparison('home', (sortie) => sortie.home),
      end: (sortie) => sortie.end,
      last_lat: (sortie) => sortie.lastPosition?.lat,
      last_lon: (sortie) => sortie.lastPosition?.lon,
      last_altitude_m: (sortie) => sortie.lastPosition?.altitudeM,
      ...(report.profiles && {
        above_ground_m: (sortie) => sortie.station?.aboveGroundM,
        least_above_ground_m: (sortie) => sortie.lowest?.aboveGroundM,
      }),
    });
  }
  return tables;
}
