import type { LatLon } from '../site/types.js';

const EARTH_RADIUS_M = 6_371_000;
const RADIANS = Math.PI / 180;

/** On a sphere: good to 0.5%, which is enough to tell near from far. */
export function roughDistanceM(a: LatLon, b: LatLon): number {
  const haversine = (degrees: number) => Math.sin((degrees * RADIANS) / 2) ** 2;
  const h = haversine(b.lat - a.lat) + Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * haversine(b.lon - a.lon);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(h)));
}

export function kilometres(metres: number): string {
  return `${Math.round(metres / 1000).toLocaleString('en')} km`;
}

/** The cause and remedy where a point is out of range in a way that shows why. `order` is the format's own. */
export function explainRange({ lat, lon }: LatLon, order = 'exchange them'): string | undefined {
  if (Math.abs(lat) > 90 && Math.abs(lat) <= 180 && Math.abs(lon) <= 90) {
    return `latitude ${lat} is beyond 90°, so latitude and longitude look swapped; ${order}`;
  }
  if (Math.abs(lat) > 360 && Math.abs(lon) > 360) {
    return `latitude ${lat} and longitude ${lon} are not degrees; save the file in WGS84 (EPSG:4326)`;
  }
  return undefined;
}

export interface Slip {
  /** Follows "with". */
  words: string;
  mend: (place: LatLon) => LatLon;
}

export const SWAPPED_AXES: Slip = {
  words: 'latitude and longitude swapped',
  mend: ({ lat, lon }) => ({ lat: lon, lon: lat }),
};

/** The usual ways in which coordinates end up far from their place. */
export const SLIPS: Slip[] = [
  SWAPPED_AXES,
  { words: 'north and south swapped', mend: ({ lat, lon }) => ({ lat: -lat, lon }) },
  { words: 'east and west swapped', mend: ({ lat, lon }) => ({ lat, lon: -lon }) },
  { words: 'both signs changed', mend: ({ lat, lon }) => ({ lat: -lat, lon: -lon }) },
];
