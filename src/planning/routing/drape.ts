// Lays a route that was sketched in heights above the ground over the real ground, with as few stops as will do.
import { atHeight, between, clamp, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Aircraft } from '../aircraft.js';
import { zonesOfAllHeights } from '../sketched-zones.js';
import { corridorOf, type Hindrance } from './corridor.js';
import { tidy } from './paths.js';
import { tautLine, type Corridor } from './taut-line.js';

/** A move over no more ground than this belongs to a take-off, a landing or a stop, and need only keep off the ground. */
export const LOCAL_MOVE_M = 4.9;

/** A point with its height above the ground. */
export function sketched({ ground }: Aircraft, point: Vec3): Vec3 {
  return ground.isLevel ? point : atHeight(point, ground.heightOf(point));
}

/** The sketch's own points on the datum, whatever lies between them. */
export function raised({ ground }: Aircraft, sketch: Vec3[]): Vec3[] {
  return ground.isLevel ? sketch : sketch.map((point) => ground.above(point, point.z));
}

/** A path that keeps the sketch's ends and its track, or else what forbids one. A way out of a zone does not heed zones. */
export function drape(aircraft: Aircraft, sketch: Vec3[], heedsZones = true): Vec3[] | Hindrance {
  const barred = (path: Vec3[], zones = aircraft.zones): Hindrance | undefined => {
    const zone = heedsZones ? zones.barring(path) : undefined;
    return zone && { cause: 'no-room', at: path[0]!, zone };
  };
  if (aircraft.ground.isLevel) return barred(sketch) ?? sketch;
  const wall = barred(sketch, zonesOfAllHeights(aircraft));
  if (wall) return wall;
  const path = overGround(aircraft, sketch, heedsZones);
  if (!Array.isArray(path)) return path;
  // The other moves have kept clear of zones by their corridors.
  for (let i = 1; i < path.length; i++) {
    const hindrance = groundDistance(path[i - 1]!, path[i]!) <= LOCAL_MOVE_M && barred([path[i - 1]!, path[i]!]);
    if (hindrance) return hindrance;
  }
  return path;
}

function overGround(aircraft: Aircraft, sketch: Vec3[], heedsZones: boolean): Vec3[] | Hindrance {
  const points = raised(aircraft, sketch);
  const corridors: (Corridor | undefined)[] = [];
  for (let i = 1; i < sketch.length; i++) {
    const isLocal = groundDistance(sketch[i - 1]!, sketch[i]!) <= LOCAL_MOVE_M;
    const corridor = isLocal ? undefined : corridorOf(aircraft, sketch[i - 1]!, sketch[i]!, heedsZones);
    if (corridor && 'cause' in corridor) return corridor;
    corridors.push(corridor);
  }

  // A corner takes one height that suits the moves on both sides, if there is one. If not, the drone climbs there.
  const path = [points[0]!];
  for (const [index, corridor] of corridors.entries()) {
    const [from, to] = [points[index]!, points[index + 1]!];
    if (!corridor) {
      const next = corridors[index + 1];
      const isColumn = groundDistance(from, to) === 0;
      path.push(next && isColumn ? atHeight(to, within(to.z, next, 0)) : to);
      continue;
    }
    const last = corridor.lowM.length - 1;
    const next = corridors[index + 1];
    const endM = within(next ? within(to.z, next, 0) : to.z, corridor, last);
    for (const { node, z } of tautLine(within(path.at(-1)!.z, corridor, 0), endM, corridor)) {
      path.push(atHeight(node === last ? to : between(from, to, node / last), z));
    }
  }
  return tidy([...path, points.at(-1)!]);
}

function within(z: number, { lowM, highM }: Corridor, node: number): number {
  return clamp(z, lowM[node]!, highM[node]!);
}
