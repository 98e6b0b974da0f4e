import type { Vec3 } from './geometry.js';
import { groundOf } from './ground.js';
import type { LocalFrame } from './local-frame.js';
import type { Site } from './site.js';
import type { GeoPoint, LatLon } from './types.js';

/** Between one drone's own heights, which are above the pad that it took off from, and the site's datum. */
export class PadFrame {
  /** Of that pad, above the datum. */
  readonly elevationM: number;

  constructor(
    site: Site,
    private readonly frame: LocalFrame,
    { pad, takeoffPad = pad }: { pad: LatLon; takeoffPad?: LatLon },
  ) {
    this.elevationM = groundOf(site, frame).elevationAt(frame.toLocal(takeoffPad));
  }

  toLocal({ lat, lon, altitudeM }: GeoPoint): Vec3 {
    return this.frame.toLocal({ lat, lon, altitudeM: altitudeM + this.elevationM });
  }

  toGeo({ x, y, z }: Vec3): GeoPoint {
    return this.frame.toGeo({ x, y, z: z - this.elevationM });
  }
}
