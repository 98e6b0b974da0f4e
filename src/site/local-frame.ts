import type { Vec3 } from './geometry.js';
import type { GeoPoint, LatLon } from './types.js';

const EQUATORIAL_RADIUS_M = 6378137;
const FLATTENING = 1 / 298.257223563;
/** The square of the polar radius over the equatorial one. */
const SQUASH = (1 - FLATTENING) ** 2;
const RADIANS = Math.PI / 180;

const dot = (a: Vec3, b: Vec3): number => a.x * b.x + a.y * b.y + a.z * b.z;
/** The product under which the ellipsoid is a sphere. */
const roundDot = (a: Vec3, b: Vec3): number => a.x * b.x + a.y * b.y + (a.z * b.z) / SQUASH;
const plus = (a: Vec3, b: Vec3, times: number): Vec3 => ({
  x: a.x + b.x * times,
  y: a.y + b.y * times,
  z: a.z + b.z * times,
});

function earthCentred({ lat, lon }: LatLon): Vec3 {
  const sin = Math.sin(lat * RADIANS);
  const cos = Math.cos(lat * RADIANS);
  const radius = EQUATORIAL_RADIUS_M / Math.sqrt(1 - (1 - SQUASH) * sin * sin);
  return {
    x: radius * cos * Math.cos(lon * RADIANS),
    y: radius * cos * Math.sin(lon * RADIANS),
    z: radius * SQUASH * sin,
  };
}

/**
 * Metres east and north on the plane that touches WGS84 at the origin. Heights pass through unchanged.
 * Distances shrink by 3 parts in 100,000 at 50 km from the origin, and never grow.
 */
export class LocalFrame {
  private readonly centre: Vec3;
  private readonly east: Vec3;
  private readonly north: Vec3;
  private readonly up: Vec3;

  constructor(readonly origin: LatLon) {
    const [sinLat, cosLat] = [Math.sin(origin.lat * RADIANS), Math.cos(origin.lat * RADIANS)];
    const [sinLon, cosLon] = [Math.sin(origin.lon * RADIANS), Math.cos(origin.lon * RADIANS)];
    this.centre = earthCentred(origin);
    this.east = { x: -sinLon, y: cosLon, z: 0 };
    this.north = { x: -sinLat * cosLon, y: -sinLat * sinLon, z: cosLat };
    this.up = { x: cosLat * cosLon, y: cosLat * sinLon, z: sinLat };
  }

  /** A point with no height is at the datum. */
  toLocal(point: LatLon & { altitudeM?: number }): Vec3 {
    const offset = plus(earthCentred(point), this.centre, -1);
    return { x: dot(offset, this.east), y: dot(offset, this.north), z: point.altitudeM ?? 0 };
  }

  toGeo(point: Vec3): GeoPoint {
    const onPlane = plus(plus(this.centre, this.east, point.x), this.north, point.y);
    // Drop from the plane to the ellipsoid: the nearer root of a quadratic, in the form that does not cancel.
    const half = roundDot(onPlane, this.up);
    const excess = roundDot(onPlane, onPlane) - EQUATORIAL_RADIUS_M ** 2;
    const drop = excess / (half + Math.sqrt(half * half - roundDot(this.up, this.up) * excess));
    const { x, y, z } = plus(onPlane, this.up, -drop);
    return {
      lat: Math.atan2(z, SQUASH * Math.hypot(x, y)) / RADIANS,
      lon: Math.atan2(y, x) / RADIANS,
      altitudeM: point.z,
    };
  }
}
