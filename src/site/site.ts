import type { Terrain } from './terrain.js';
import type { Zone } from './zone.js';

/** Taken to be the same at every height. */
export interface Wind {
  /** Where it blows from, clockwise from true north. */
  fromDeg: number;
  speedMps: number;
  /** The speed of its gusts. */
  gustMps?: number;
}

/**
 * Where a job is flown. Inside Hoverline every height is above the site's datum, and a drone's own heights, which are
 * above its pad, are converted at the edge. It is plain data, so that it crosses threads and goes into the journal.
 */
export interface Site {
  /** Level ground lies at the datum everywhere. With terrain, the datum is sea level. */
  ground: { kind: 'level' } | Terrain;
  /** How far two drones' heights may be out against each other, because their pads may not be where the site says. */
  heightErrorM: number;
  /** The same for their places, by the accuracy that they report. Absent where none reports any. */
  positionErrorM?: number;
  /** These bind every drone. A drone's own fence binds it alone, and is on its record. */
  zones?: Zone[];
  /** Absent is calm. */
  wind?: Wind;
}

export const LEVEL_SITE: Site = { ground: { kind: 'level' }, heightErrorM: 0 };
