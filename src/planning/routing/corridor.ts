// The heights between which a move over terrain may be flown.
import { between, type Vec3 } from '../../site/geometry.js';
import type { Profile } from '../../site/ground.js';
import { ROUNDING_M, type Prism } from '../../site/prism.js';
import type { Zone } from '../../site/zone.js';
import type { Aircraft } from '../aircraft.js';
import type { Corridor } from './taut-line.js';

/** Why no route can follow a sketch. */
export interface Hindrance {
  cause: 'unknown-ground' | 'no-room';
  at: Vec3;
  /** The zone that takes the room, if one does. */
  zone?: Zone;
}

interface Move {
  aircraft: Aircraft;
  from: Vec3;
  to: Vec3;
  profile: Profile;
}

/** What holds for a track at any height. */
interface Track {
  aircraft: Aircraft;
  open: Corridor | Hindrance;
  /** The zones with a floor or a ceiling that it crosses, and the nodes at which it does. */
  crossings: { prism: Prism; nodes: number[] }[];
}

const TRACKS = new WeakMap<Profile, Track>();

/** For a move whose heights are above the ground. */
export function corridorOf(aircraft: Aircraft, from: Vec3, to: Vec3, heedsZones: boolean): Corridor | Hindrance {
  const profile = aircraft.ground.profile(from, to, aircraft.strayM);
  const move = { aircraft, from, to, profile };
  if (TRACKS.get(profile)?.aircraft !== aircraft) TRACKS.set(profile, trackOf(move));
  const { open, crossings } = TRACKS.get(profile)!;
  if ('cause' in open) return open;
  const corridor = heedsZones && crossings.length > 0 ? pastZones(open, crossings, move) : open;
  // A move in a higher layer crosses hills that much higher, or all layers would meet at every crest.
  const liftM = Math.min(from.z, to.z) - aircraft.floorM;
  if ('cause' in corridor || liftM <= 0) return corridor;
  const { lowM, highM } = corridor;
  const lifted = (metres: number, node: number): number =>
    Math.max(metres, Math.min(open.lowM[node]! + liftM, (metres + highM[node]!) / 2));
  return { lowM: lowM.map(lifted), highM };
}

/** It passes each zone on the side that the move is nearer to. */
function pastZones(
  open: Corridor,
  crossings: Track['crossings'],
  { aircraft, from, to, profile }: Move,
): Corridor | Hindrance {
  const [lowM, highM] = [open.lowM.slice(), open.highM.slice()];
  const spans = lowM.length - 1;
  const keptM = aircraft.zones.marginM + ROUNDING_M;
  for (const { prism, nodes } of crossings) {
    const undersM = nodes.map((node) => prism.lowOver(profile.lowM[node]!) - keptM);
    const oversM = nodes.map((node) => prism.highOver(profile.highM[node]!) + keptM);
    const fitsUnder = nodes.every((node, index) => undersM[index]! >= lowM[node]!);
    const fitsOver = nodes.every((node, index) => oversM[index]! <= highM[node]!);
    if (!fitsUnder && !fitsOver)
      return { cause: 'no-room', at: between(from, to, nodes[0]! / spans), zone: prism.zone };
    const sketchedM = profile.highM[nodes[0]!]! + between(from, to, nodes[0]! / spans).z;
    const goesUnder = !fitsOver || (fitsUnder && 2 * sketchedM < undersM[0]! + oversM[0]!);
    for (const [index, node] of nodes.entries()) {
      if (goesUnder) highM[node] = Math.min(highM[node]!, undersM[index]!);
      else lowM[node] = Math.max(lowM[node]!, oversM[index]!);
    }
  }
  return { lowM, highM };
}

function trackOf({ aircraft, from, to, profile }: Move): Track {
  const { zones, floorM, ceilingM, topM } = aircraft;
  if (profile.unknownAt) return { aircraft, open: { cause: 'unknown-ground', at: profile.unknownAt }, crossings: [] };
  const spans = profile.lowM.length - 1;
  const lowM = profile.highM.map((metres) => metres + floorM + ROUNDING_M);
  const highM = profile.lowM.map((metres) => Math.min(metres + ceilingM, topM) - ROUNDING_M);
  const tight = lowM.findIndex((metres, node) => metres > highM[node]!);
  if (tight >= 0) return { aircraft, open: { cause: 'no-room', at: between(from, to, tight / spans) }, crossings: [] };

  const nodesOver = (prism: Prism, first: number, last: number): number[] => {
    const [a, b] = [between(from, to, first / spans), between(from, to, last / spans)];
    if (!prism.isOver(a, b, zones.marginM)) return [];
    const middle = (first + last) >> 1;
    return middle === first ? [first, last] : [...nodesOver(prism, first, middle), ...nodesOver(prism, middle, last)];
  };
  const crossings = zones.prisms
    .filter((prism) => prism.isLimited && prism.outline.mayBeNear([from, to], zones.marginM + ROUNDING_M))
    .map((prism) => ({ prism, nodes: nodesOver(prism, 0, spans) }))
    .filter(({ nodes }) => nodes.length > 0);
  return { aircraft, open: { lowM, highM }, crossings };
}
