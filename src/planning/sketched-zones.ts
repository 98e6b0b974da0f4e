// Routes are sketched in heights above the ground, as if that were level, and only then laid over it. A limit that is
// above sea level has no one height above the ground, so a sketch reckons with it at its least or at its most.
import { boxOf } from '../separation/occupancy.js';
import type { Vec3 } from '../site/geometry.js';
import type { Ground } from '../site/ground.js';
import { Prism } from '../site/prism.js';
import { ZoneMap } from '../site/zone-map.js';
import { remembered } from './remembered.js';

const EVERYWHERE = { low: { x: -Infinity, y: -Infinity, z: 0 }, high: { x: Infinity, y: Infinity, z: 0 } };

/** A straight move over uneven ground needs about this much more room than one over level ground. */
const UNEVENNESS_M = 6;

interface Zoned {
  zones: ZoneMap;
  ground: Ground;
}

const extremesOf = remembered<{ least: Prism; most: Prism }[]>();
const mapOf = remembered<ZoneMap>();

function deepened({ zone, outline, lowM, highM }: Prism): Prism {
  return new Prism(zone, outline, lowM - UNEVENNESS_M, highM + UNEVENNESS_M);
}

function extremes({ zones, ground }: Zoned): { least: Prism; most: Prism }[] {
  return extremesOf(zones, '', () =>
    zones.prisms.flatMap((prism) => {
      if (!prism.isLimited) return { least: prism, most: prism };
      if (!prism.onDatum.low && !prism.onDatum.high) return { least: prism, most: deepened(prism) };
      const { low, high } = prism.outline.inverted ? EVERYWHERE : boxOf(prism.outline.rings.flat());
      const { lowM, highM } = ground.rangeIn(low, high) ?? ground.rangeIn(EVERYWHERE.low, EVERYWHERE.high)!;
      return { least: prism.aboveGround(lowM, highM), most: deepened(prism.aboveGround(highM, lowM)) };
    }),
  );
}

/** Those that no height gets past. */
export function zonesOfAllHeights({ zones }: Zoned): ZoneMap {
  return mapOf(
    zones,
    'all',
    () =>
      new ZoneMap(
        zones.prisms.filter(({ isLimited }) => !isLimited),
        zones.marginM,
      ),
  );
}

/** The heights above the ground that are forbidden wherever the ground is. */
export function zonesAtLeast(zoned: Zoned): ZoneMap {
  const { zones, ground } = zoned;
  if (ground.isLevel) return zones;
  const least = (): Prism[] => extremes(zoned).flatMap(({ least: prism }) => (prism.lowM < prism.highM ? prism : []));
  return mapOf(zones, 'least', () => new ZoneMap(least(), zones.marginM));
}

/** The heights that are forbidden anywhere, except of zones that would then seem to hold one of these places. */
export function zonesAtMost(zoned: Zoned, places: Vec3[]): ZoneMap {
  const { zones, ground } = zoned;
  if (ground.isLevel) return zones;
  const prisms = extremes(zoned).map(({ least, most }) =>
    most !== least && places.some((place) => most.bars(place, place, zones.marginM)) ? least : most,
  );
  return new ZoneMap(
    prisms.filter(({ lowM, highM }) => lowM < highM),
    zones.marginM,
  );
}
