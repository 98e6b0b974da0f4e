import { atHeight, between, type Vec3 } from './geometry.js';
import { groundOf, LEVEL_GROUND, type Ground } from './ground.js';
import type { LocalFrame } from './local-frame.js';
import type { Ring } from './outline.js';
import { remainder } from './polygons.js';
import { prismsOf, ROUNDING_M, SAME_HEIGHT_M, type Prism } from './prism.js';
import type { Site } from './site.js';
import type { Zone } from './zone.js';

/** For rules that state none. */
export const DEFAULT_ZONE_MARGIN_M = 10;

/** The shares of a span between which a figure that runs straight from `first` to `last` is above zero. */
function sharesAboveZero(first: number, last: number): [number, number] | undefined {
  if (first <= 0) return last <= 0 ? undefined : [first / (first - last), 1];
  return [0, last <= 0 ? first / (first - last) : 1];
}

/** Over terrain, a move is tested span by span, since a limit that follows the ground is straight only in each. */
function barsMove(prism: Prism, from: Vec3, to: Vec3, marginM: number, ground: Ground): boolean {
  if (ground.isLevel || !prism.isLimited) return prism.bars(from, to, marginM);
  if (!prism.isOver(from, to, marginM)) return false;
  const { lowM, highM } = ground.profile(from, to, 0);
  const spans = lowM.length - 1;
  const reachM = marginM - SAME_HEIGHT_M;
  for (let span = 0; span < spans; span++) {
    const first = from.z + ((to.z - from.z) * span) / spans;
    const last = first + (to.z - from.z) / spans;
    const overFloor = sharesAboveZero(
      first - prism.lowOver(lowM[span]!) + reachM,
      last - prism.lowOver(lowM[span + 1]!) + reachM,
    );
    const underTop = sharesAboveZero(
      prism.highOver(highM[span]!) + reachM - first,
      prism.highOver(highM[span + 1]!) + reachM - last,
    );
    if (!overFloor || !underTop) continue;
    const [enters, leaves] = [Math.max(overFloor[0], underTop[0]), Math.min(overFloor[1], underTop[1])];
    if (enters > leaves) continue;
    if (prism.isOver(between(from, to, (span + enters) / spans), between(from, to, (span + leaves) / spans), marginM))
      return true;
  }
  return false;
}

function bars(prism: Prism, path: readonly Vec3[], marginM: number, ground: Ground): boolean {
  if (!prism.outline.mayBeNear(path, marginM + ROUNDING_M)) return false;
  for (let i = path.length > 1 ? 1 : 0; i < path.length; i++) {
    if (barsMove(prism, path[Math.max(i - 1, 0)]!, path[i]!, marginM, ground)) return true;
  }
  return false;
}

/** All the zones that bind one drone, in metres, with the margin that it keeps from them. */
export class ZoneMap {
  constructor(
    readonly prisms: Prism[],
    readonly marginM: number,
    private readonly ground = LEVEL_GROUND,
  ) {}

  /** A zone whose margin a path enters, if any. A path may be one point. */
  barring(path: readonly Vec3[], marginM = this.marginM): Zone | undefined {
    return this.prisms.find((prism) => bars(prism, path, marginM, this.ground))?.zone;
  }

  /** The same for a drone that may be too near already. It may come no nearer, and cannot enter a zone that it is in. */
  entered(path: readonly Vec3[], marginM: number): Zone | undefined {
    const slackM = 2 * ROUNDING_M;
    const groundM = this.ground.elevationAt(path[0]!);
    const start = atHeight(path[0]!, path[0]!.z - groundM);
    return this.prisms.find((prism) => {
      const keptM = prism.aboveGround(groundM).gapM(start, marginM + slackM) - slackM;
      return keptM > 0 && bars(prism, path, keptM, this.ground);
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

const NO_ZONES: Zone[] = [];
/** By the parts of a site, and not by the site, which is replaced whenever the wind changes. */
const MAPS = new WeakMap<LocalFrame, WeakMap<Site['ground'], WeakMap<Zone[], Map<string, ZoneMap>>>>();

function within<Key extends object, Value>(map: WeakMap<Key, Value>, key: Key, empty: () => Value): Value {
  if (!map.has(key)) map.set(key, empty());
  return map.get(key)!;
}

/** The site's zones, with a drone's own fence. Drones with the same fence share one map, and all that it works out. */
export function zoneMapOf(terms: Terms, fence: Zone[] = []): ZoneMap {
  const { site, rules, line } = terms;
  const byGround = within(MAPS, line.frame, () => new WeakMap());
  const byZones = within(byGround, site.ground, () => new WeakMap());
  const maps = within(byZones, site.zones ?? NO_ZONES, () => new Map<string, ZoneMap>());

  const marginM = rules.zoneMarginM ?? DEFAULT_ZONE_MARGIN_M;
  const key = JSON.stringify([marginM, site.heightErrorM, fence]);
  if (!maps.has(key)) {
    const laidOut = (zones: Zone[]): Prism[] => zones.flatMap((zone) => prismsOf(zone, line.frame, site.heightErrorM));
    const prisms = fence.length > 0 ? [...zoneMapOf(terms).prisms, ...laidOut(fence)] : laidOut(site.zones ?? []);
    maps.set(key, new ZoneMap(prisms, marginM, groundOf(site, line.frame)));
  }
  return maps.get(key)!;
}
