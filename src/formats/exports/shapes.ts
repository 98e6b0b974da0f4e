import { Line } from '../../site/line.js';
import { LocalFrame } from '../../site/local-frame.js';
import type { Drone, Plan, Station } from '../../planning/types.js';
import type { LatLon, Stretch } from '../../site/types.js';
import { hundredths } from './missions.js';

export type ShapeKind = 'line' | 'dark' | 'station' | 'footprint' | 'outbound' | 'homebound' | 'pad' | 'spare';

/** One thing on the map, for GeoJSON and KML alike. */
export interface Shape {
  kind: ShapeKind;
  name: string;
  geometry: 'Point' | 'LineString' | 'Polygon';
  /** Those without a height lie on the ground. */
  points: (LatLon & { altitudeM?: number })[];
  figures: Record<string, number>;
}

const CIRCLE_SIDES = 72;

const onGround = ({ lat, lon }: LatLon): LatLon => ({ lat, lon });

/** Anticlockwise and closed, as both formats want. */
function footprint(station: Station): LatLon[] {
  const frame = new LocalFrame(station);
  return Array.from({ length: CIRCLE_SIDES + 1 }, (_, side) => {
    const angle = (2 * Math.PI * (side % CIRCLE_SIDES)) / CIRCLE_SIDES;
    return onGround(frame.toGeo({ x: station.radiusM * Math.cos(angle), y: station.radiusM * Math.sin(angle), z: 0 }));
  });
}

function stretchPoints(line: Line, { fromM, toM }: Stretch): LatLon[] {
  const bendsM = line.segments.map((segment) => segment.toM).filter((atM) => atM > fromM && atM < toM);
  return [fromM, ...bendsM, toM].map((atM) => onGround(line.frame.toGeo(line.pointAt(atM))));
}

export function shapesOf(plan: Plan): Shape[] {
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
    shapes.push({ kind, name, geometry, points, figures: { sysid: drone.sysid, ...figures } });
  };
  for (const { drone, station, outbound, homebound } of plan.sorties) {
    if (station) {
      const { altitudeM, radiusM, alongM, routedEnergyWh } = station;
      const figures = Object.entries({ altitudeM, radiusM, alongM, routedEnergyWh });
      add(
        drone,
        'station',
        'Point',
        [station],
        Object.fromEntries(figures.map(([key, value]) => [key, hundredths(value)])),
      );
      add(drone, 'footprint', 'Polygon', footprint(station), { radiusM });
    }
    add(drone, 'outbound', 'LineString', outbound);
    add(
      drone,
      'homebound',
      'LineString',
      homebound.flatMap((leg, index) => leg.slice(index === 0 ? 0 : 1)),
    );
    add(drone, 'pad', 'Point', [onGround(drone.pad)]);
  }
  for (const drone of plan.spares) add(drone, 'spare', 'Point', [onGround(drone.pad)]);
  return shapes;
}
