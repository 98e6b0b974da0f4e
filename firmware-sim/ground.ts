import { HoverlineError } from '../src/errors.js';
import type { CopterOptions, ElevationAt, TruePosition } from './types.js';
import type { Vec3 } from './vector.js';

const EQUATOR_RADIUS_M = 6378137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const RAD_PER_DEG = Math.PI / 180;

/** ArduPilot's usual test field. */
export const DEFAULT_HOME = { lat: -35.363261, lon: 149.16523, amslM: 584 };

const wrapDeg = (deg: number): number => deg - 360 * Math.round(deg / 360);

/** The ground around an origin, scaled as WGS84 is there. It is level unless it is given elevations. */
export class Ground {
  /** Of a `z` of 0. */
  readonly datumAmslM: number;
  private readonly metresPerDegLat: number;
  private readonly metresPerDegLon: number;

  constructor(
    private readonly origin: { lat: number; lon: number },
    readonly elevationAt?: ElevationAt,
  ) {
    this.datumAmslM = elevationAt ? 0 : DEFAULT_HOME.amslM;
    const latRad = origin.lat * RAD_PER_DEG;
    const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(latRad) ** 2;
    this.metresPerDegLat = (RAD_PER_DEG * EQUATOR_RADIUS_M * (1 - ECCENTRICITY_SQUARED)) / flattening ** 1.5;
    this.metresPerDegLon = (RAD_PER_DEG * EQUATOR_RADIUS_M * Math.cos(latRad)) / Math.sqrt(flattening);
  }

  toLocal(lat: number, lon: number, z = 0): Vec3 {
    return {
      x: wrapDeg(lon - this.origin.lon) * this.metresPerDegLon,
      y: (lat - this.origin.lat) * this.metresPerDegLat,
      z,
    };
  }

  locate({ x, y, z }: Vec3, padZ = 0): TruePosition {
    const lat = this.origin.lat + y / this.metresPerDegLat;
    return { x, y, z, lat, lon: wrapDeg(this.origin.lon + x / this.metresPerDegLon), altitudeM: z - padZ };
  }

  /** The `z` of the ground under a point. */
  surfaceZ(point: Vec3): number {
    if (!this.elevationAt) return 0;
    const { lat, lon } = this.locate(point);
    return this.elevationAt(lat, lon);
  }

  padOf({ sysid, lat, lon, padElevationM = 0 }: CopterOptions): TruePosition {
    const z = this.surfaceZ(this.toLocal(lat, lon)) + padElevationM;
    if (Number.isFinite(z)) return this.locate(this.toLocal(lat, lon, z), z);
    throw new HoverlineError('bad-sim-option', `Copter ${sysid} stands at ${lat}, ${lon}, where there is no ground`);
  }
}

/** A touchdown faster than this is a crash. */
export const CRASH_MPS = 4;

/** Pads in a row that runs east from `home`, with system ids from 1. */
export function padsInRow(
  count: number,
  spacingM: number,
  home: { lat: number; lon: number } = DEFAULT_HOME,
): { sysid: number; lat: number; lon: number }[] {
  const ground = new Ground(home);
  return Array.from({ length: count }, (_, index) => {
    const { lat, lon } = ground.locate({ x: index * spacingM, y: 0, z: 0 });
    return { sysid: index + 1, lat, lon };
  });
}
