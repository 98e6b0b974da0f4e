// The way round zones, seen from above.
import { between, groundDistance, groundLength, type Vec3 } from '../../site/geometry.js';
import { leftOf } from '../../site/outline.js';
import { ROUNDING_M, type Prism } from '../../site/prism.js';
import { remembered } from '../remembered.js';
import { shortestWay } from './shortest-way.js';

/** The search looks this much further than the straight line at first, and then by these multiples of that. */
const FIRST_LOOK = { share: 0.02, metres: 50 };
const WIDENINGS = [1, 4, 16, 64, Infinity];
/** A skirt lies less than this outside the margin. */
const SKIRT_M = 1;
/** A drone stops at every corner. One stop is saved for up to these metres, and all of them for up to this share. */
const FEWER_STOPS = { metres: 30, share: 0.04 };

export interface Ground {
  walls: Prism[];
  marginM: number;
  isInRange: (point: Vec3) => boolean;
}

/** A place at which a shortest way may turn, with its neighbours on the same skirt. */
interface Corner {
  at: Vec3;
  wall?: Prism;
  before: Vec3;
  after: Vec3;
}

const cornersRound = remembered<Corner[]>();

function cornersOf(wall: Prism, marginM: number): Corner[] {
  return cornersRound(wall, String(marginM), () =>
    wall
      .skirt(marginM)
      .flatMap((ring) =>
        ring
          .map((at, index) => ({ at, wall, before: ring.at(index - 1)!, after: ring[(index + 1) % ring.length]! }))
          .filter(({ before, at, after }) => leftOf(before, at, after) > 0 !== wall.outline.inverted),
      ),
  );
}

/** Whether the line from a place only touches the skirt at this corner. A shortest way has no other kind. */
function grazes(from: Vec3, { at, before, after }: Corner): boolean {
  return leftOf(from, at, before) * leftOf(from, at, after) >= -1e-6;
}

function isClear(a: Vec3, b: Vec3, walls: Prism[], marginM: number): boolean {
  return !walls.some(({ outline }) => outline.edgeNears(a, b, marginM + ROUNDING_M));
}

/** A short way with few corners, between two places that keep the margin. Undefined if none is as short as `mostM`. */
export function groundTrack(from: Vec3, to: Vec3, ground: Ground, mostM: number): Vec3[] | undefined {
  if (isClear(from, to, ground.walls, ground.marginM)) return [from, to];
  const straightM = groundDistance(from, to);
  for (const widening of WIDENINGS) {
    const lookM = Math.min(mostM, straightM + widening * (FIRST_LOOK.metres + FIRST_LOOK.share * straightM));
    const track = shortestTrack(from, to, ground, lookM);
    if (track) return withFewerStops(track, ground);
    if (lookM === mostM) break;
  }
  return undefined;
}

function shortestTrack(from: Vec3, to: Vec3, ground: Ground, mostM: number): Vec3[] | undefined {
  const { marginM, isInRange } = ground;
  const skirtM = marginM + SKIRT_M;
  const walls = ground.walls.filter(({ outline }) => outline.leastWayByM(from, to) - 2 * skirtM <= mostM);
  const corners = walls.flatMap((wall) =>
    cornersOf(wall, marginM).filter(
      ({ at }) => groundDistance(from, at) + groundDistance(at, to) <= mostM && isInRange(at),
    ),
  );
  const [start, goal] = [from, to].map((at): Corner => ({ at, before: at, after: at })) as [Corner, Corner];
  // From inside a skirt, no line grazes it.
  const hugged = new Set(walls.filter(({ outline }) => outline.edgeNears(from, from, skirtM)));
  const follows = (node: Corner, corner: Corner): boolean =>
    (grazes(node.at, corner) && grazes(corner.at, node)) || (node === start && hugged.has(corner.wall!));
  return shortestWay<Corner>(
    {
      start,
      goal,
      next: (node) => [goal, ...corners.filter((corner) => follows(node, corner))],
      lengthM: (a, b) => groundDistance(a.at, b.at),
      isClear: (a, b) => isClear(a.at, b.at, walls, marginM),
    },
    mostM,
  )?.map(({ at }) => at);
}

/** Makes two corners into one, where the moves before and after them meet, the cheapest first. */
function withFewerStops(shortest: Vec3[], { walls, marginM, isInRange }: Ground): Vec3[] {
  const track = [...shortest];
  for (let spareM = FEWER_STOPS.share * groundLength(track); ;) {
    const mergers = [];
    for (let i = 1; i + 2 < track.length; i++) {
      const [a, b, c, d] = [track[i - 1]!, track[i]!, track[i + 1]!, track[i + 2]!];
      const share = leftOf(c, d, a) / (leftOf(c, d, a) - leftOf(c, d, b));
      const at = between(a, b, share);
      const extraM = groundLength([a, at, d]) - groundLength([a, b, c, d]);
      if (share > 0 && extraM <= Math.min(spareM, FEWER_STOPS.metres)) mergers.push({ i, at, extraM });
    }
    const merger = mergers
      .sort((a, b) => a.extraM - b.extraM)
      .find(
        ({ i, at }) =>
          isInRange(at) && isClear(track[i - 1]!, at, walls, marginM) && isClear(at, track[i + 2]!, walls, marginM),
      );
    if (!merger) return track;
    track.splice(merger.i, 2, merger.at);
    spareM -= merger.extraM;
  }
}
