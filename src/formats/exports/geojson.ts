import type { Plan } from '../../planning/types.js';
import type { LatLon } from '../../site/types.js';
import { degrees, hundredths } from './missions.js';
import type { Shape } from './shapes.js';

function feature({ kind, name, geometry, points, holes = [], padElevationM, figures }: Shape): object {
  // Carrying on past 180° keeps a map from drawing the shape the long way round the world.
  const startLon = points[0]!.lon;
  const position = ({ lat, lon }: LatLon) => [degrees(lon - 360 * Math.round((lon - startLon) / 360)), degrees(lat)];
  const positions = points.map(position);
  // A third coordinate would mean height above the ellipsoid, which a plan does not know.
  const isRoute = kind === 'outbound' || kind === 'homebound';
  const above = (padM: number) => points.map(({ altitudeM = 0 }) => hundredths(altitudeM + padM));
  const heights = isRoute && {
    altitudesM: above(0),
    ...(padElevationM !== undefined && { elevationsM: above(padElevationM) }),
  };
  const rings = [positions, ...holes.map((hole) => hole.map(position))];
  const coordinates = { Point: positions[0], LineString: positions, Polygon: rings }[geometry];
  return {
    type: 'Feature',
    properties: { kind, name, ...figures, ...heights },
    geometry: { type: geometry, coordinates },
  };
}

export function planGeoJson(plan: Plan, shapes: Shape[]): object {
  return {
    type: 'FeatureCollection',
    hoverline: { version: plan.version, planId: plan.id, notes: plan.notes },
    features: shapes.map(feature),
  };
}
