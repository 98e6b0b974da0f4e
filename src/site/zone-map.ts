import type { Vec3 } from './geometry.js';
import type { LocalFrame } from './local-frame.js';
import type { Ring } from './outline.js';
import { remainder } from './polygons.js';
import { prismsOf, ROUNDING_M, type Prism } from './prism.js';
import type { Site } from './site.js';
import type { Zone } from './zone.js';

/** For rules that state none. */
export const DEFAULT_ZONE_MARGIN_M = 10;

function bars(prism: Prism, path: readonly Vec3[], marginM: number): boolean {
  if (!prism.outline.mayBeNear(path, marginM + ROUNDING_M)) return false;
  for (let i = path.length > 1 ? 1 : 0; i < path.length; i++) {
    if (prism.bars(path[Math.max(i - 1, 0)]!, path[i]!, marginM)) return true;
  }
  return false;
}

/** All the zones that bind one drone, in metres, with the margin that it keeps from them. */
export class ZoneMap {
  constructor(
    readonly prisms: Prism[],
    readonly marginM: number,
  ) {}

  /** A zone whose margin a path enters, if any. A path may be one point. */
  barring(path: readonly Vec3[], marginM = this.marginM): Zone | undefined {
    return this.prisms.find((prism) => bars(prism, path, marginM))?.zone;
  }

  /** The same for a drone that may be too near already. It may come no nearer, and cannot enter a zone that it is in. */
  entered(path: readonly Vec3[], marginM: number): Zone | undefined {
    const slackM = 2 * ROUNDING_M;
    return this.prisms.find((prism) => {
      const keptM = prism.gapM(path[0]!, marginM + slackM) - slackM;
      return keptM > 0 && bars(prism, path, keptM);
    })?.zone;
  }

  /** The ground that these prisms and their margins leave. */
  groundLeftBy(prisms: Prism[]): Ring[] {
    const skirts = (inverted: boolean): Ring[][] =>
      prisms.filter(({ outline }) => outline.inverted === inverted).map((prism) => prism.skirt(this.marginM));
    return remainder(skirts(true), skirts(false));
  }
}

interface Terms {
  site: Site;
  rules: { zoneMarginM?: number };
  line: { frame: LocalFrame };
}

const MAPS = new WeakMap<Site, WeakMap<LocalFrame, Map<string, ZoneMap>>>();

/** The site's zones, with a drone's own fence. Drones with the same fence share one map, and all that it works out. */
export function zoneMapOf(terms: Terms, fence: Zone[] = []): ZoneMap {
  const { site, rules, line } = terms;
  if (!MAPS.has(site)) MAPS.set(site, new WeakMap());
  const ofSite = MAPS.get(site)!;
  if (!ofSite.has(line.frame)) ofSite.set(line.frame, new Map());
  const maps = ofSite.get(line.frame)!;

  const marginM = rules.zoneMarginM ?? DEFAULT_ZONE_MARGIN_M;
  const key = JSON.stringify([marginM, fence]);
  if (!maps.has(key)) {
    const laidOut = (zones: Zone[]): Prism[] => zones.flatMap((zone) => prismsOf(zone, line.frame, site.heightErrorM));
    const prisms = fence.length > 0 ? [...zoneMapOf(terms).prisms, ...laidOut(fence)] : laidOut(site.zones ?? []);
    maps.set(key, new ZoneMap(prisms, marginM));
  }
  return maps.get(key)!;
}
