// Ways round, over and under zones. Each is a track over the ground, and then the heights at which to fly it.
import { atHeight, between, groundDistance, groundLength, pathLength, type Vec3 } from '../../site/geometry.js';
import { ROUNDING_M, type Prism } from '../../site/prism.js';
import { ZoneMap } from '../../site/zone-map.js';
import type { Aircraft } from '../aircraft.js';
import { remembered } from '../remembered.js';
import { zonesAtMost } from '../sketched-zones.js';
import { prismsNear, wallsAmong } from '../walls.js';
import { sketched } from './drape.js';
import { groundTrack } from './ground-track.js';
import { shortestWay } from './shortest-way.js';

/** A way that is no longer than this many times the shortest may be taken for its energy. */
export const NEARLY_SHORTEST = 1.03;
/** How many sets of zones to go round are tried. */
const MOST_CHOICES = 16;
/** A drone is over or under a zone this far before its margin begins. */
const LEAD_M = 0.3;

/** A place along a track, with a height. */
interface Mark {
  alongM: number;
  z: number;
}

const detoursOf = remembered<Vec3[][]>();

/**
 * The short ways between two places in the air that keep the margin, shortest first. None where there is no way. All
 * heights are above the ground.
 */
export function detours(aircraft: Aircraft, from: Vec3, to: Vec3): Vec3[][] {
  return detoursOf(aircraft, [from.x, from.y, from.z, to.x, to.y, to.z].join(), () => {
    const { pad, floorM, ceilingM } = aircraft;
    const zones = zonesAtMost(aircraft, [from, to]);
    const { marginM } = zones;
    if (zones.barring([from]) || zones.barring([to])) return [];
    const rangeM = Math.max(aircraft.rangeM, groundDistance(from, pad), groundDistance(to, pad));
    const isInRange = (point: Vec3): boolean => groundDistance(point, pad) <= rangeM;
    const [lowM, highM] = [Math.min(from.z, to.z), Math.max(from.z, to.z)];
    const prisms = prismsNear(zones, pad, rangeM).filter((prism) =>
      prism.spans(Math.min(lowM, floorM), Math.max(highM, ceilingM), marginM),
    );
    // There is no way round one that lies over or under an end.
    const roundable = prisms.filter(({ outline }) =>
      [from, to].every((end) => !outline.contains(end) && !outline.edgeNears(end, end, marginM + ROUNDING_M)),
    );

    const ways: Vec3[][] = [];
    const inTheWay = roundable.filter((prism) => prism.spans(lowM, Math.max(highM, floorM), marginM));
    const impassable = wallsAmong(roundable, aircraft);
    // Each choice is a set of zones to go round. One that costs height to pass leads to a choice that goes round it.
    const choices = [impassable];
    for (const [index, walls] of choices.entries()) {
      const shortestM = Math.min(...ways.map(pathLength));
      const track = groundTrack(from, to, { walls, marginM, isInRange }, shortestM);
      if (!track) continue;
      const crossed = prisms.filter((prism) => !walls.includes(prism) && isCrossed(prism, track, marginM));
      const way = flownAlong(track, new ZoneMap(crossed, marginM), aircraft);
      if (way) ways.push(way);
      if (way && pathLength(way) <= NEARLY_SHORTEST * Math.hypot(groundLength(track), highM - lowM)) continue;
      if (index === 0) choices.push([...new Set([...impassable, ...inTheWay])]);
      for (const prism of crossed.filter((each) => roundable.includes(each))) {
        const more = [...walls, prism];
        const isNew = !choices.some(
          (other) => other.length === more.length && more.every((each) => other.includes(each)),
        );
        if (isNew && choices.length < MOST_CHOICES) choices.push(more);
      }
    }
    ways.sort((a, b) => pathLength(a) - pathLength(b));
    return ways.filter((way) => pathLength(way) <= NEARLY_SHORTEST * pathLength(ways[0]!));
  });
}

function isCrossed({ outline }: Prism, track: Vec3[], marginM: number): boolean {
  return (
    outline.contains(track[0]!) ||
    track.some((to, i) => i > 0 && outline.edgeNears(track[i - 1]!, to, marginM + LEAD_M))
  );
}

/** The shortest way along a track, over and under the zones that it crosses. */
function flownAlong(track: Vec3[], crossed: ZoneMap, { floorM, ceilingM }: Aircraft): Vec3[] | undefined {
  const { marginM } = crossed;
  const cornersM = track.map((_, index) => groundLength(track.slice(0, index + 1)));
  const start = { alongM: 0, z: track[0]!.z };
  const goal = { alongM: cornersM.at(-1)!, z: track.at(-1)!.z };
  const marks = crossed.prisms.flatMap(({ outline, lowM, highM }) => {
    const edgesM = track
      .slice(1)
      .flatMap((to, index) =>
        outline
          .stretchesNear(track[index]!, to, marginM + LEAD_M)
          .flatMap(({ fromM, toM }) => [cornersM[index]! + fromM, cornersM[index]! + toM]),
      );
    return [lowM - marginM, Math.max(floorM, highM + marginM)]
      .filter((z) => z >= floorM && z <= ceilingM)
      .flatMap((z) => edgesM.map((alongM) => ({ alongM, z })));
  });

  const placeOf = ({ alongM, z }: Mark): Vec3 => {
    const index = Math.min(
      cornersM.findLastIndex((cornerM) => cornerM <= alongM),
      track.length - 2,
    );
    const share = (alongM - cornersM[index]!) / (cornersM[index + 1]! - cornersM[index]! || 1);
    return atHeight(between(track[index]!, track[index + 1]!, share), z);
  };
  const after = (a: Mark, b: Mark): Vec3[] => [
    ...track.flatMap((corner, index) => {
      const share = (cornersM[index]! - a.alongM) / (b.alongM - a.alongM);
      return share > 0 && share < 1 ? atHeight(corner, Math.max(floorM, a.z + (b.z - a.z) * share)) : [];
    }),
    b === goal ? track.at(-1)! : placeOf(b),
  ];
  const way = shortestWay<Mark>({
    start,
    goal,
    next: (mark) => [...marks.filter(({ alongM }) => alongM >= mark.alongM), goal],
    lengthM: (a, b) => Math.hypot(b.alongM - a.alongM, b.z - a.z),
    isClear: (a, b) => !crossed.barring([placeOf(a), ...after(a, b)]),
  });
  return way && [track[0]!, ...way.slice(1).flatMap((mark, index) => after(way[index]!, mark))];
}

/** What the zones add to the solver's figure for getting somewhere: the further climb and the further distance. */
export function detourWh(aircraft: Aircraft, station: Vec3): number {
  const { zones, start, floorM, drone } = aircraft;
  if (zones.prisms.length === 0) return 0;
  const from = drone.airborne ? sketched(aircraft, start) : atHeight(start, floorM);
  const point = sketched(aircraft, station);
  if (!zonesAtMost(aircraft, [from, point]).barring([from, point])) return 0;
  const whOf = (path: Vec3[]): number =>
    groundLength(path) * drone.airframe.cruiseWhPerM +
    path.reduce((sum, { z }, i) => sum + Math.max(0, z - (path[i - 1]?.z ?? z)), 0) * drone.airframe.climbWhPerM;
  const ways = detours(aircraft, from, point);
  return ways.length > 0 ? Math.min(...ways.map(whOf)) - whOf([from, point]) : 0;
}
