import { Line } from '../../site/line.js';
import type { Drone, Plan } from '../../planning/types.js';
import type { LatLon, Stretch } from '../../site/types.js';
import type { Zone } from '../../site/zone.js';
import type { PadElevations } from './elevations.js';
import { hundredths } from './missions.js';
import { circleRing, distinctZones, zoneRings } from './zones.js';

export type ShapeKind =
  'line' | 'dark' | 'station' | 'footprint' | 'outbound' | 'homebound' | 'pad' | 'spare' | 'keep-out' | 'keep-in';

/** One thing on the map, for GeoJSON and KML alike. */
export interface Shape {
  kind: ShapeKind;
  name: string;
  geometry: 'Point' | 'LineString' | 'Polygon';
  /** Those without a height lie on the ground. `altitudeM` is above the drone's pad. */
  points: (LatLon & { altitudeM?: number })[];
  holes?: LatLon[][];
  /** Over terrain, that pad's height above sea level. */
  padElevationM?: number | undefined;
  figures: Record<string, number>;
}

const onGround = ({ lat, lon }: LatLon): LatLon => ({ lat, lon });

function stretchPoints(line: Line, { fromM, toM }: Stretch): LatLon[] {
  const bendsM = line.segments.map((segment) => segment.toM).filter((atM) => atM > fromM && atM < toM);
  return [fromM, ...bendsM, toM].map((atM) => onGround(line.frame.toGeo(line.pointAt(atM))));
}

/** Those that are known. */
function figuresOf(values: Record<string, number | null | undefined>): Shape['figures'] {
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) => (typeof value === 'number' ? [[key, hundredths(value)]] : [])),
  );
}

function zoneShapes({ name, keep, shapes, floorM, ceilingM, onDatum = [] }: Zone, overTerrain: boolean): Shape[] {
  const key = (limit: 'floor' | 'ceiling') =>
    overTerrain && onDatum.includes(limit) ? `${limit}ElevationM` : `${limit}M`;
  const figures = figuresOf({ [key('floor')]: floorM, [key('ceiling')]: ceilingM });
  return shapes
    .map(zoneRings)
    .map(([points, ...holes]) => ({ kind: `keep-${keep}`, name, geometry: 'Polygon', points, holes, figures }));
}

export function shapesOf(plan: Plan, padElevationOf: PadElevations): Shape[] {
  const line = new Line(plan.line);
  const shapes: Shape[] = [
    {
      kind: 'line',
      name: 'line',
      geometry: 'LineString',
      points: plan.line,
      figures: { lengthM: hundredths(plan.lengthM) },
    },
  ];
  for (const dark of plan.dark) {
    const figures = { fromM: hundredths(dark.fromM), toM: hundredths(dark.toM) };
    shapes.push({
      kind: 'dark',
      name: 'not covered',
      geometry: 'LineString',
      points: stretchPoints(line, dark),
      figures,
    });
  }
  const add = (drone: Drone, kind: ShapeKind, geometry: Shape['geometry'], points: Shape['points'], figures = {}) => {
    if (geometry === 'LineString' && points.length < 2) return;
    const name = kind === 'station' ? drone.name : `${drone.name} ${kind}`;
    shapes.push({
      kind,
      name,
      geometry,
      points,
      padElevationM: padElevationOf(drone),
      figures: { sysid: drone.sysid, ...figures },
    });
  };
  const addPad = (drone: Drone, kind: 'pad' | 'spare') =>
    add(
      drone,
      kind,
      'Point',
      [onGround(drone.pad)],
      figuresOf({ groundElevationM: padElevationOf({ pad: drone.pad }) }),
    );
  for (const { drone, station, outbound, homebound } of plan.sorties) {
    if (station) {
      const { altitudeM, aboveGroundM, groundElevationM, radiusM, alongM, routedEnergyWh } = station;
      const figures = figuresOf({ altitudeM, aboveGroundM, groundElevationM, radiusM, alongM, routedEnergyWh });
      add(drone, 'station', 'Point', [station], figures);
      add(drone, 'footprint', 'Polygon', circleRing(station, radiusM), { radiusM });
    }
    add(drone, 'outbound', 'LineString', outbound);
    add(
      drone,
      'homebound',
      'LineString',
      homebound.flatMap((leg, index) => leg.slice(index === 0 ? 0 : 1)),
    );
    addPad(drone, 'pad');
  }
  for (const drone of plan.spares) addPad(drone, 'spare');
  const zones = distinctZones(plan.site, [...plan.sorties.map(({ drone }) => drone), ...plan.spares]);
  return [...shapes, ...zones.flatMap((zone) => zoneShapes(zone, plan.site?.ground.kind === 'terrain'))];
}
