import type { Drone } from '../planning/types.js';
import type { Site, Wind } from '../site/site.js';
import type { LatLon } from '../site/types.js';
import type { Point } from './geometry.js';
import { projectionAbout, type Project } from './ground.js';
import { LEVEL, Relief, type Surface } from './surface.js';

/** The site on the checker's own map, where every height is above the datum. */
export class Chart {
  /** For a point whose height is above the datum already. */
  readonly project: Project;
  readonly surface: Surface;
  readonly wind: Wind | undefined;

  constructor(centre: LatLon, site: Site | undefined) {
    this.project = projectionAbout(centre);
    this.surface = site?.ground.kind === 'terrain' ? new Relief(site.ground, centre) : LEVEL;
    this.wind = site?.wind;
  }

  /** Its height is NaN where the ground is not known. */
  under(point: Point): Point {
    return { ...point, z: point.z - this.surface.heightOf(point) };
  }

  /** The place that a drone's own heights are measured from, and that its RTL goes to. */
  homeOf({ pad, takeoffPad = pad }: Drone): Point {
    return this.under(this.project(takeoffPad));
  }

  /** For the points of a drone's own sortie. */
  projectFor(drone: Drone): Project {
    if (this.surface.isLevel) return this.project;
    const homeM = this.homeOf(drone).z;
    return ({ lat, lon, altitudeM = 0 }) => this.project({ lat, lon, altitudeM: altitudeM + homeM });
  }
}
