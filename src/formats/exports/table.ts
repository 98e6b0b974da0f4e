import type { Drone, Plan, Sortie, Station } from '../../planning/types.js';
import { toCsv, type CsvCell } from '../csv.js';
import type { PadElevations } from './elevations.js';
import { degrees, hundredths } from './missions.js';

const HEADER = [
  'sysid',
  'name',
  'role',
  'pad_lat',
  'pad_lon',
  'station_lat',
  'station_lon',
  'altitude_m',
  'radius_m',
  'along_m',
  'covers_from_m',
  'covers_to_m',
  'energy_wh',
  'routed_energy_wh',
  'total_wh',
  'release_s',
  'arrive_s',
  'leave_s',
  'land_s',
];

function droneCells({ sysid, name, pad }: Drone, role: string): CsvCell[] {
  return [sysid, name, role, degrees(pad.lat), degrees(pad.lon)];
}

function sortieCells({ drone, station, totalWh, timetable }: Sortie): CsvCell[] {
  if (!station) return droneCells(drone, 'returning');
  const { lat, lon, altitudeM, radiusM, alongM, covers, energyWh, routedEnergyWh } = station;
  const figures = [altitudeM, radiusM, alongM, covers.fromM, covers.toM, energyWh, routedEnergyWh, totalWh];
  const times = [timetable.releaseS, timetable.arriveS, timetable.leaveS, timetable.landS];
  return [
    ...droneCells(drone, 'station'),
    degrees(lat),
    degrees(lon),
    ...figures.map(hundredths),
    ...times.map(Math.round),
  ];
}

/** One row for each drone: the stations in order along the line, then the spares. */
export function planCsv(plan: Plan, padElevationOf: PadElevations): string {
  const alongM = ({ station }: Sortie) => station?.alongM ?? plan.lengthM;
  const row = (cells: CsvCell[], drone: Drone, station?: Station | null): CsvCell[] => {
    const heights = [station?.aboveGroundM ?? station?.altitudeM, station?.groundElevationM, padElevationOf(drone)];
    return [
      ...HEADER.map((_, index) => cells[index]),
      plan.version,
      ...heights.map((heightM) => heightM && hundredths(heightM)),
    ];
  };
  return toCsv([
    [...HEADER, 'version', 'above_ground_m', 'ground_elevation_m', 'pad_elevation_m'],
    ...plan.sorties
      .toSorted((a, b) => alongM(a) - alongM(b))
      .map((sortie) => row(sortieCells(sortie), sortie.drone, sortie.station)),
    ...plan.spares.map((drone) => row(droneCells(drone, 'spare'), drone)),
  ]);
}
