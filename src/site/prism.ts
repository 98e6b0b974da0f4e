import geographiclib from 'geographiclib-geodesic';
import { between, type Vec3 } from './geometry.js';
import { geodesicM } from './line.js';
import type { LocalFrame } from './local-frame.js';
import { Outline, type Ring } from './outline.js';
import { grown, joined, withHoles, WORLD_M } from './polygons.js';
import type { LatLon } from './types.js';
import type { Zone, ZoneShape } from './zone.js';

/** So that a margin is still kept after rounding to centimetres. */
export const ROUNDING_M = 0.05;
/** A circle becomes a polygon that errs by no more than this, on the safe side. */
const CIRCLE_ERROR_M = 0.1;
/** An edge is straight in degrees. It is cut into pieces of this size, which are straight on the map too. */
const PIECE_DEGREES = 0.004;
export const SAME_HEIGHT_M = 1e-6;

/** Which of a prism's limits are above the datum. The others are above the ground. */
export interface OnDatum {
  low: boolean;
  high: boolean;
}

const NEITHER: OnDatum = { low: false, high: false };
const SKIRTS = new WeakMap<Outline, Map<number, Ring[]>>();

/** Air that is forbidden: a part of the ground, between two heights. Its own tests take the ground to be level. */
export class Prism {
  constructor(
    readonly zone: Zone,
    readonly outline: Outline,
    readonly lowM: number,
    readonly highM: number,
    readonly onDatum = NEITHER,
  ) {}

  get isLimited(): boolean {
    return this.lowM > -Infinity || this.highM < Infinity;
  }

  /** Its floor above the datum, where the ground is at `groundM`. */
  lowOver(groundM: number): number {
    return this.lowM + (this.onDatum.low ? 0 : groundM);
  }

  highOver(groundM: number): number {
    return this.highM + (this.onDatum.high ? 0 : groundM);
  }

  /** In heights above the ground, taking that to be at one elevation for its floor and at one for its ceiling. */
  aboveGround(underFloorM: number, underCeilingM = underFloorM): Prism {
    if (!this.onDatum.low && !this.onDatum.high) return this;
    const [lowM, highM] = [this.lowOver(underFloorM) - underFloorM, this.highOver(underCeilingM) - underCeilingM];
    return new Prism(this.zone, this.outline, lowM, highM);
  }

  /** Whether its margin reaches in between two heights. */
  spans(lowM: number, highM: number, marginM: number): boolean {
    return highM > this.lowM - marginM + SAME_HEIGHT_M && lowM < this.highM + marginM - SAME_HEIGHT_M;
  }

  /** Whether the move from `a` to `b` comes within a margin, which counts sideways, above and below. */
  bars(a: Vec3, b: Vec3, marginM: number): boolean {
    if (a.z > b.z) return this.bars(b, a, marginM);
    if (!this.spans(a.z, b.z, marginM)) return false;
    const bottomM = this.lowM - marginM + SAME_HEIGHT_M;
    const topM = this.highM + marginM - SAME_HEIGHT_M;
    const from = a.z < bottomM ? between(a, b, (bottomM - a.z) / (b.z - a.z)) : a;
    const to = b.z > topM ? between(a, b, (topM - a.z) / (b.z - a.z)) : b;
    return this.isOver(from, to, marginM);
  }

  /** The same at any height. */
  isOver(a: Vec3, b: Vec3, marginM: number): boolean {
    return this.outline.edgeNears(a, b, marginM + ROUNDING_M) || this.outline.contains(a);
  }

  /** The widest margin that a point keeps, up to `mostM`. Negative inside. */
  gapM(point: Vec3, mostM: number): number {
    return Math.min(mostM, Math.max(this.lowM - point.z, point.z - this.highM, this.outline.gapM(point, mostM)));
  }

  /** Rings that run just outside a margin. */
  skirt(marginM: number): Ring[] {
    if (!SKIRTS.has(this.outline)) SKIRTS.set(this.outline, new Map());
    const skirts = SKIRTS.get(this.outline)!;
    if (!skirts.has(marginM)) skirts.set(marginM, grown(this.outline, marginM + ROUNDING_M));
    return skirts.get(marginM)!;
  }
}

/** What a zone forbids. Its floor and ceiling are uncertain by `heightErrorM`. */
export function prismsOf(zone: Zone, frame: LocalFrame, heightErrorM: number): Prism[] {
  const shapes = zone.shapes.filter((shape) => isInWorld(shape, frame)).map((shape) => ringsOf(shape, zone, frame));
  const [floor, ceiling] = [zone.onDatum?.includes('floor') ?? false, zone.onDatum?.includes('ceiling') ?? false];
  const floorM = zone.floorM !== null && (floor || zone.floorM > 0) ? zone.floorM : -Infinity;
  const ceilingM = zone.ceilingM ?? Infinity;
  const prism = (outline: Outline, lowM: number, highM: number, onDatum?: OnDatum): Prism =>
    new Prism(zone, outline, lowM - heightErrorM, highM + heightErrorM, onDatum);
  if (zone.keep === 'out')
    return shapes.map((rings) => prism(new Outline(rings), floorM, ceilingM, { low: floor, high: ceiling }));
  const everywhere = new Outline([], true);
  return [
    prism(new Outline(joined(shapes), true), -Infinity, Infinity),
    ...(floorM > -Infinity ? [prism(everywhere, -Infinity, floorM, { low: false, high: floor })] : []),
    ...(ceilingM < Infinity ? [prism(everywhere, ceilingM, Infinity, { low: ceiling, high: false })] : []),
  ];
}

/** The frame would fold a shape on the far side of the earth back onto the site. */
function isInWorld(shape: ZoneShape, { origin }: LocalFrame): boolean {
  if (shape.kind === 'circle') return geodesicM(origin, shape.centre) - shape.radiusM < WORLD_M;
  const first = shape.outline[0]!;
  const awayM = geodesicM(origin, first) - WORLD_M;
  return awayM < 0 || shape.outline.some((point) => geodesicM(first, point) > awayM);
}

function ringsOf(shape: ZoneShape, { keep }: Zone, frame: LocalFrame): Ring[] {
  const local = (points: LatLon[]): Ring => points.map(({ lat, lon }) => frame.toLocal({ lat, lon }));
  if (shape.kind === 'polygon') {
    return withHoles(local(inPieces(shape.outline)), shape.holes.map(inPieces).map(local));
  }
  const { centre, radiusM } = shape;
  const sides = Math.max(8, Math.ceil(Math.PI / Math.acos(radiusM / (radiusM + CIRCLE_ERROR_M))));
  const cornerM = keep === 'out' ? radiusM / Math.cos(Math.PI / sides) : radiusM;
  const corners = Array.from({ length: sides }, (_, index) => {
    const { lat2, lon2 } = geographiclib.Geodesic.WGS84.Direct(centre.lat, centre.lon, (-360 * index) / sides, cornerM);
    return { lat: lat2!, lon: lon2! };
  });
  return [local(corners)];
}

function inPieces(loop: LatLon[]): LatLon[] {
  return loop.flatMap((from, index) => {
    const to = loop[(index + 1) % loop.length]!;
    const [north, east] = [to.lat - from.lat, ((to.lon - from.lon + 540) % 360) - 180];
    const length = Math.ceil(Math.hypot(north, east) / PIECE_DEGREES);
    return Array.from({ length }, (_, at) => ({
      lat: from.lat + (north * at) / length,
      lon: from.lon + (east * at) / length,
    }));
  });
}
