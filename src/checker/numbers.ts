import type { FlightRules, Sortie, Traffic } from '../planning/types.js';
import type { Site } from '../site/site.js';
import type { Terrain } from '../site/terrain.js';
import type { Zone } from '../site/zone.js';
import { airspeedLimitOf } from './air.js';
import { marginsOf } from './terms.js';

const AIRFRAME_FIGURES = ['climbMps', 'cruiseMps', 'descentMps', 'landMps', 'accelerationMps2', 'hoverW', 'capacityWh'];

/** Where a null is meant. Anywhere else it is a NaN that has been through JSON. */
const NULLABLE = new Set(['station']);
/** Zones have nulls of their own, and are checked apart. */
const ZONE_LISTS = new Set(['zones', 'fence']);

/** NaN passes every comparison that follows, so nothing else is checked until this finds nothing. */
export function numberProblems(subject: string, value: unknown): string[] {
  const fault = firstFault(value, '');
  return fault ? [`${subject}: ${fault.replace(/^\./, '')}.`] : [];
}

function firstFault(value: unknown, key: string): string | undefined {
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return ` is ${value}, not a finite number`;
    if (key === 'lat' && Math.abs(value) > 90) return ` is ${value}, not a latitude`;
    if (key === 'lon' && Math.abs(value) > 180) return ` is ${value}, not a longitude`;
  } else if (value === null) {
    if (!NULLABLE.has(key)) return ' is null, not a finite number';
  } else if (typeof value === 'object' && !ZONE_LISTS.has(key)) {
    for (const [name, inner] of Object.entries(value)) {
      const fault = firstFault(inner, name);
      if (fault) return `${Array.isArray(value) ? `[${name}]` : `.${name}`}${fault}`;
    }
  }
  return undefined;
}

/** Also catches a figure that is missing, which `numberProblems` cannot see. */
function outOfRange(subject: string, owner: object, keys: string[], wanted: string, fits: (value: number) => boolean) {
  return keys.flatMap((key) => {
    const value = (owner as Record<string, unknown>)[key];
    return typeof value === 'number' && Number.isFinite(value) && fits(value)
      ? []
      : [`${subject}: ${key} is ${String(value)}, and must be ${wanted}.`];
  });
}

const positive = (subject: string, owner: object, keys: string[]) =>
  outOfRange(subject, owner, keys, 'above 0', (value) => value > 0);
const notNegative = (subject: string, owner: object, keys: string[]) =>
  outOfRange(subject, owner, keys, '0 or more', (value) => value >= 0);

function zoneFigureProblems(zones: Zone[] = []): string[] {
  return zones.flatMap(({ name, keep, shapes, floorM, ceilingM }) => {
    const subject = `Zone "${name}"`;
    const circles = shapes.filter((shape) => shape.kind === 'circle');
    return [
      ...(keep === 'in' || keep === 'out' ? [] : [`${subject}: it keeps drones neither in nor out.`]),
      ...numberProblems(subject, { shapes, floorM: floorM ?? 0, ceilingM: ceilingM ?? 0 }),
      ...circles.flatMap((circle) => positive(subject, circle, ['radiusM'])),
    ];
  });
}

function terrainFigureProblems(terrain: Terrain): string[] {
  const { columns, rows, elevations, tops = elevations } = terrain;
  const isWhole = [elevations, tops].every(({ counts }) => Buffer.byteLength(counts, 'base64') === 2 * columns * rows);
  return [
    ...numberProblems('The terrain', terrain),
    ...(isWhole ? [] : [`The terrain: it does not have ${columns} by ${rows} posts.`]),
  ];
}

function siteFigureProblems({ ground, heightErrorM, positionErrorM = 0, wind, zones }: Site): string[] {
  return [
    ...notNegative('The site', { heightErrorM, positionErrorM }, ['heightErrorM', 'positionErrorM']),
    ...(wind ? outOfRange('The wind', wind, ['fromDeg'], 'a number', () => true) : []),
    ...(wind ? notNegative('The wind', { ...wind, gustMps: wind.gustMps ?? 0 }, ['speedMps', 'gustMps']) : []),
    ...(ground.kind === 'terrain' ? terrainFigureProblems(ground) : []),
    ...zoneFigureProblems(zones),
  ];
}

export function termProblems(rules: FlightRules, site: Site | undefined): string[] {
  const subject = 'The rules';
  return [
    ...positive(subject, rules, ['ceilingM', 'maxRangeM']),
    ...notNegative(subject, rules, ['overlapM', 'separationM', 'trackingMarginM', 'minTransitAltitudeM', 'minHoldS']),
    ...outOfRange(subject, rules, ['reserveFraction'], 'from 0 to below 1', (value) => value >= 0 && value < 1),
    ...notNegative(subject, marginsOf(rules), Object.keys(marginsOf(rules))),
    ...(site ? siteFigureProblems(site) : []),
  ];
}

export function figureProblems(sortie: Sortie): string[] {
  const subject = `Drone ${sortie.sysid}`;
  // No figure for its charge, however wild, keeps a drone from its way home.
  const drone = sortie.station ? sortie.drone : { ...sortie.drone, chargeWh: 0 };
  const broken = numberProblems(subject, { ...sortie, drone });
  if (broken.length > 0) return broken;
  const { station, outbound, homebound } = sortie;
  const points = [drone.position, { ...drone.pad, altitudeM: 0 }, station ?? [], outbound, ...homebound].flat();
  // ArduCopter keeps a hold as 16 bits of whole seconds.
  const storable = (value: number) => Number.isInteger(value) && value >= 0 && value <= 65_535;
  return [
    ...points.flatMap((point) => outOfRange(subject, point, ['lat', 'lon', 'altitudeM'], 'a number', () => true)),
    ...positive(subject, drone, ['radiusM', 'altitudeM']),
    ...positive(subject, drone.airframe, AIRFRAME_FIGURES),
    ...positive(subject, { maxAirspeedMps: airspeedLimitOf(drone.airframe) }, ['maxAirspeedMps']),
    ...notNegative(subject, drone.airframe, ['climbWhPerM', 'cruiseWhPerM']),
    ...notNegative(subject, drone, ['chargeWh']),
    ...outOfRange(subject, sortie, ['holdS', 'gateS'], 'whole seconds from 0 to 65535', storable),
    ...notNegative(subject, sortie.timetable, ['releaseS', 'arriveS', 'leaveS', 'landS']),
    ...notNegative(subject, sortie, ['homeS', 'homeWh', 'totalWh', 'reserveWh']),
    ...zoneFigureProblems(drone.fence),
  ];
}

export function trafficFigureProblems({ sysid, parksAt, route, occupies, due }: Traffic): string[] {
  return numberProblems(`Drone ${sysid}`, { parksAt, route, occupies, homebound: due?.sortie.homebound });
}

/** What it takes to say when a drone on station comes home. */
export function dueFigureProblems({ sysid, due }: Traffic): string[] {
  if (!due) return [];
  const subject = `Drone ${sysid}`;
  return [
    ...outOfRange(subject, due, ['leavesInS'], 'a number', () => true),
    ...notNegative(subject, due.sortie, ['gateS']),
    ...positive(subject, due.sortie.drone.airframe, AIRFRAME_FIGURES),
  ];
}
