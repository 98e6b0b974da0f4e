import geographiclib from 'geographiclib-geodesic';
import type { LatLon } from '../site/types.js';
import type { Point } from './geometry.js';

const { WGS84 } = geographiclib.Geodesic;

export function groundDistanceM(a: LatLon, b: LatLon): number {
  return WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12!;
}

export type Project = (place: LatLon & { altitudeM?: number }) => Point;

/** Azimuthal equidistant: 100 km from the centre, lengths are still right to 1 part in 20,000. */
export function projectionAbout(centre: LatLon): Project {
  return ({ lat, lon, altitudeM = 0 }) => {
    const { s12, azi1 } = WGS84.Inverse(centre.lat, centre.lon, lat, lon);
    const bearing = (azi1! * Math.PI) / 180;
    return { x: s12! * Math.sin(bearing), y: s12! * Math.cos(bearing), z: altitudeM };
  };
}

/** The other way: from the map about `centre` to the earth. */
export function placeOnMap(centre: LatLon, x: number, y: number): LatLon {
  const { lat2, lon2 } = WGS84.Direct(centre.lat, centre.lon, (Math.atan2(x, y) * 180) / Math.PI, Math.hypot(x, y));
  return { lat: lat2!, lon: lon2! };
}

export interface Milestone extends LatLon {
  alongM: number;
}

/** The line's own points, with more along each geodesic so that no two are over `stepM` apart. */
export function milestones(line: LatLon[], stepM: number): Milestone[] {
  const result: Milestone[] = [{ ...line[0]!, alongM: 0 }];
  for (const to of line.slice(1)) {
    const from = result.at(-1)!;
    const { s12, azi1 } = WGS84.Inverse(from.lat, from.lon, to.lat, to.lon);
    const steps = Math.ceil(s12! / stepM);
    for (let step = 1; step < steps; step++) {
      const doneM = (s12! * step) / steps;
      const { lat2, lon2 } = WGS84.Direct(from.lat, from.lon, azi1!, doneM);
      result.push({ lat: lat2!, lon: lon2!, alongM: from.alongM + doneM });
    }
    if (steps > 0) result.push({ ...to, alongM: from.alongM + s12! });
  }
  return result;
}
