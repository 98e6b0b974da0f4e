// Lays a route that was sketched in heights above the ground over the real ground, with as few stops as will do.
import { atHeight, between, clamp, groundDistance, type Vec3 } from '../../site/geometry.js';
import { ROUNDING_M } from '../../site/prism.js';
import type { Zone } from '../../site/zone.js';
import type { Aircraft } from '../aircraft.js';
import { tidy } from './paths.js';
import { tautLine, type Corridor } from './taut-line.js';

/** A move over no more ground than this belongs to a take-off, a landing or a stop, and need only keep off the ground. */
export const LOCAL_MOVE_M = 4.9;

/** Why no route can follow a sketch. */
export interface Hindrance {
  cause: 'unknown-ground' | 'no-room';
  at: Vec3;
  /** The zone that takes the room, if one does. */
  zone?: Zone;
}

/** A point with its height above the ground. */
export function sketched({ ground }: Aircraft, point: Vec3): Vec3 {
  return ground.isLevel ? point : atHeight(point, ground.heightOf(point));
}

/** The sketch's own points on the datum, whatever lies between them. */
export function raised({ ground }: Aircraft, sketch: Vec3[]): Vec3[] {
  return ground.isLevel ? sketch : sketch.map((point) => ground.above(point, point.z));
}

/** It keeps its ends. A way out of a zone does not heed zones. */
export function drape(aircraft: Aircraft, sketch: Vec3[], heedsZones = true): Vec3[] | Hindrance {
  if (aircraft.ground.isLevel) return sketch;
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

/** The heights between which a move may be flown. It passes each zone on the side that the sketch is nearer to. */
function corridorOf(aircraft: Aircraft, from: Vec3, to: Vec3, heedsZones: boolean): Corridor | Hindrance {
  const { ground, zones, floorM, ceilingM, topM, strayM } = aircraft;
  const profile = ground.profile(from, to, strayM);
  if (profile.unknownAt) return { cause: 'unknown-ground', at: profile.unknownAt };
  const spans = profile.lowM.length - 1;
  const placeOf = (node: number): Vec3 => between(from, to, node / spans);
  const lowM = profile.highM.map((metres) => metres + floorM + ROUNDING_M);
  const highM = profile.lowM.map((metres) => Math.min(metres + ceilingM, topM) - ROUNDING_M);
  const tight = lowM.findIndex((metres, node) => metres > highM[node]!);
  if (tight >= 0) return { cause: 'no-room', at: placeOf(tight) };

  const { marginM } = zones;
  for (const prism of heedsZones ? zones.prisms : []) {
    if (!prism.isLimited || !prism.outline.mayBeNear([from, to], marginM + ROUNDING_M)) continue;
    const nodes: number[] = [];
    for (let span = 0; span < spans; span++) {
      if (prism.isOver(placeOf(span), placeOf(span + 1), marginM)) nodes.push(span, span + 1);
    }
    const underM = (node: number): number => prism.lowOver(profile.lowM[node]!) - marginM - ROUNDING_M;
    const overM = (node: number): number => prism.highOver(profile.highM[node]!) + marginM + ROUNDING_M;
    const sketchedM = (node: number): number => profile.highM[node]! + placeOf(node).z;
    const fitsUnder = nodes.every((node) => underM(node) >= lowM[node]!);
    const fitsOver = nodes.every((node) => overM(node) <= highM[node]!);
    if (!fitsUnder && !fitsOver) return { cause: 'no-room', at: placeOf(nodes[0]!), zone: prism.zone };
    const goesUnder =
      !fitsOver || (fitsUnder && nodes.some((node) => 2 * sketchedM(node) < underM(node) + overM(node)));
    for (const node of nodes) {
      if (goesUnder) highM[node] = Math.min(highM[node]!, underM(node));
      else lowM[node] = Math.max(lowM[node]!, overM(node));
    }
  }
  return { lowM, highM };
}
