import type { Vec3 } from './geometry.js';
import type { Zone } from './zone.js';

/**
 * Where a job is flown. Inside Hoverline every height is above the site's datum, and a drone's own heights, which are
 * above its pad, are converted at the edge. It is plain data, so that it crosses threads and goes into the journal.
 */
export interface Site {
  /** Level ground lies at the datum everywhere. */
  ground: { kind: 'level' };
  /** How far two drones' heights may be out against each other, because their pads may not be where the site says. */
  heightErrorM: number;
  /** These bind every drone. A drone's own fence binds it alone, and is on its record. */
  zones?: Zone[];
}

export const LEVEL_SITE: Site = { ground: { kind: 'level' }, heightErrorM: 0 };

/** Less than this is the noise of two altimeters, which the tracking margin takes. */
const LEAST_SPREAD_M = 1;

/**
 * Pads that report different elevations stand on a slope, or have poor GPS heights. Nothing tells which, so the whole
 * spread counts as error, and separation holds either way.
 */
export function levelSite(padElevationsM: readonly number[]): Site {
  const spreadM = Math.max(...padElevationsM) - Math.min(...padElevationsM);
  return { ...LEVEL_SITE, heightErrorM: spreadM > LEAST_SPREAD_M ? Math.ceil(spreadM) : 0 };
}

/** The ground under a point. */
export function groundUnder({ ground }: Site, { x, y }: Vec3): Vec3 {
  switch (ground.kind) {
    case 'level':
      return { x, y, z: 0 };
  }
}

/** How far apart two drones must seem to be, for the rule's separation to hold in truth. */
export function separationOn(site: Site, rules: { separationM: number }): number {
  return rules.separationM + site.heightErrorM;
}
