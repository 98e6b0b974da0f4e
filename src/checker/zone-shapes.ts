// Zones on the checker's own map, with no polygon library: margins are measured, and no outline is ever grown.
import geographiclib from 'geographiclib-geodesic';
import type { LatLon } from '../site/types.js';
import type { Zone, ZoneShape } from '../site/zone.js';
import type { Chart } from './chart.js';
import { between, boxesApart, gap, nearestOn, segment, segmentToSegment, track } from './geometry.js';
import type { Point, Segment, Track } from './geometry.js';
import type { Surface } from './surface.js';

/** How far the sides of a circle's polygon stray from it. */
const CIRCLE_TOLERANCE_M = 0.02;
/** An edge is straight in degrees, and over this many it is straight on the map too. */
const LONGEST_EDGE_DEGREES = 0.003;
/** An edge with a zone's inside this near on both hands is a seam between its shapes. */
const SEAM_M = 0.1;
/** A path that comes this near an edge touches it. */
const TOUCH_M = 0.001;
/** Over terrain, a move that comes near a zone's floor or ceiling is halved until its pieces are this short. */
const FINEST_M = 0.05;
const FAR_SIDE_M = 10_000_000;

/** The outline comes first, and then the holes. */
type Figure = Track[];

const flat = (point: Point): Point => ({ ...point, z: 0 });

/** The map stretches a shape on the far side of the earth into a ring round everything. */
const isOnThisSide = ([outline]: Figure): boolean =>
  outline!.segments.some(({ from }) => Math.hypot(from.x, from.y) < FAR_SIDE_M);

function cornersOf(shape: ZoneShape): LatLon[][] {
  if (shape.kind === 'polygon') return [shape.outline, ...shape.holes].map(closed);
  const { centre, radiusM } = shape;
  const count = Math.ceil(Math.PI * Math.sqrt(radiusM / (2 * CIRCLE_TOLERANCE_M))) + 3;
  const around = Array.from({ length: count }, (_, index) =>
    geographiclib.Geodesic.WGS84.Direct(centre.lat, centre.lon, (index * 360) / count, radiusM),
  );
  return [[...around, around[0]!].map(({ lat2, lon2 }) => ({ lat: lat2!, lon: lon2! }))];
}

function closed(loop: LatLon[]): LatLon[] {
  const corners = [{ lat: loop.at(-1)!.lat, lon: loop.at(-1)!.lon }];
  for (const to of loop) {
    const from = corners.at(-1)!;
    const lon = to.lon - 360 * Math.round((to.lon - from.lon) / 360);
    const steps = Math.ceil(Math.max(Math.abs(to.lat - from.lat), Math.abs(lon - from.lon)) / LONGEST_EDGE_DEGREES);
    for (let step = 1; step <= steps; step++) {
      const share = step / steps;
      corners.push({ lat: from.lat * (1 - share) + to.lat * share, lon: from.lon * (1 - share) + lon * share });
    }
  }
  return corners;
}

/** True only if a move keeps `limitM` from the circle round a loop's box, seen from above. */
function isFarFrom({ low, high }: Track, from: Point, to: Point, limitM: number): boolean {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const [x, y] = [(low.x + high.x) / 2 - from.x, (low.y + high.y) / 2 - from.y];
  const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
  return Math.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2) > gap(low, high) / 2 + limitM + TOUCH_M;
}

/** By the winding number. */
function encloses({ segments, low, high }: Track, { x, y }: Point): boolean {
  if (x < low.x || x > high.x || y < low.y || y > high.y) return false;
  let turns = 0;
  for (const { from, to } of segments) {
    const side = (to.x - from.x) * (y - from.y) - (x - from.x) * (to.y - from.y);
    if (from.y <= y && y < to.y && side > 0) turns++;
    if (to.y <= y && y < from.y && side < 0) turns--;
  }
  return turns !== 0;
}

/** The share of the way along `edge` at which `other` meets it, if it does. */
function meeting(edge: Segment, other: Segment): number | undefined {
  if (boxesApart(edge, other, SEAM_M) || segmentToSegment(edge, other) >= SEAM_M) return undefined;
  const { from, to } = other;
  const aside = ({ x, y }: Point): number => (to.x - from.x) * (y - from.y) - (x - from.x) * (to.y - from.y);
  const share = aside(edge.from) / (aside(edge.from) - aside(edge.to));
  return share > 0 && share < 1 ? share : undefined;
}

export class LaidZone {
  private readonly figures: Figure[];
  private readonly bounding = new Map<Segment, Segment[]>();
  private readonly floorM: number;
  private readonly ceilingM: number;
  private readonly surface: Surface;
  /** Whether each limit rises and falls with the ground. */
  private readonly follows: { floor: boolean; ceiling: boolean };

  constructor(
    readonly zone: Zone,
    { project, surface }: Chart,
    heightErrorM: number,
  ) {
    this.figures = zone.shapes
      .map((shape) => cornersOf(shape).map((loop) => track(loop.map(project))))
      .filter(isOnThisSide);
    const growthM = zone.keep === 'out' ? heightErrorM : -heightErrorM;
    const isOnDatum = (limit: 'floor' | 'ceiling'): boolean =>
      !surface.isLevel && Boolean(zone.onDatum?.includes(limit));
    const hasFloor = zone.floorM !== null && (zone.floorM > 0 || isOnDatum('floor'));
    this.floorM = hasFloor ? zone.floorM! - growthM : -Infinity;
    this.ceilingM = (zone.ceilingM ?? Infinity) + growthM;
    this.surface = surface;
    this.follows = {
      floor: !surface.isLevel && hasFloor && !isOnDatum('floor'),
      ceiling: !surface.isLevel && zone.ceilingM !== null && !isOnDatum('ceiling'),
    };
  }

  /** Whether any part of a move is where the zone forbids, or less than `marginM` from there: sideways, up or down. */
  isBrokenBy({ from, to }: Segment, marginM: number): boolean {
    if (this.zone.keep === 'out' && this.figures.every((loops) => isFarFrom(loops[0]!, from, to, marginM)))
      return false;
    const [lower, upper] = from.z <= to.z ? [from, to] : [to, from];
    if (this.zone.keep === 'in') {
      const { overFloorM, underCeilingM } = this.depthsOf(lower, upper);
      if (Math.min(overFloorM[0], underCeilingM[0]) < marginM) return true;
      return !this.holds(lower) || this.edgeIsNear(segment(flat(lower), flat(upper)), marginM);
    }
    if (this.follows.floor || this.follows.ceiling) return this.isEnteredOverTerrain(from, to, marginM);
    const [bottomM, topM] = [this.floorM - marginM, this.ceilingM + marginM];
    if (upper.z <= bottomM || lower.z >= topM) return false;
    const at = (z: number): Point => between(lower, upper, (z - lower.z) / (upper.z - lower.z));
    const [start, end] = [lower.z < bottomM ? at(bottomM) : lower, upper.z > topM ? at(topM) : upper];
    return this.isOverOrNear(start, end, marginM);
  }

  /** The least and the most by which a move is above the floor, and below the ceiling. Unknown ground counts for nothing. */
  private depthsOf(from: Point, to: Point): Record<'overFloorM' | 'underCeilingM', [number, number]> {
    const { floor, ceiling } = this.follows;
    const onDatum = { leastM: Math.min(from.z, to.z), mostM: Math.max(from.z, to.z) };
    const onGround = floor || ceiling ? this.surface.heightsAlong(from, to) : onDatum;
    const [low, high] = [floor ? onGround : onDatum, ceiling ? onGround : onDatum];
    return {
      overFloorM: [low.leastM - this.floorM, low.mostM - this.floorM],
      underCeilingM: [this.ceilingM - high.mostM, this.ceilingM - high.leastM],
    };
  }

  private isLevelWith(from: Point, to: Point, marginM: number): boolean {
    const { overFloorM, underCeilingM } = this.depthsOf(from, to);
    return Math.min(overFloorM[1], underCeilingM[1]) > -marginM;
  }

  private isOverOrNear(from: Point, to: Point, marginM: number): boolean {
    return this.holds(from) || this.edgeIsNear(segment(flat(from), flat(to)), marginM);
  }

  private isEnteredOverTerrain(from: Point, to: Point, marginM: number): boolean {
    if (!this.isOverOrNear(from, to, marginM) || !this.isLevelWith(from, to, marginM)) return false;
    const middle = between(from, to, 0.5);
    if (gap(from, to) > FINEST_M) {
      return this.isEnteredOverTerrain(from, middle, marginM) || this.isEnteredOverTerrain(middle, to, marginM);
    }
    if (!this.isLevelWith(middle, middle, marginM)) return false;
    if (this.holds(middle)) return true;
    // Beside a zone on a slope, the ground under the drone is not the ground that the zone stands on.
    const edge = { ...this.nearestEdgePoint(flat(middle)), z: middle.z };
    return this.isLevelWith(edge, edge, marginM);
  }

  private nearestEdgePoint(point: Point): Point {
    return this.figures
      .flat()
      .flatMap(({ segments }) => segments.map((edge) => nearestOn(edge, point)))
      .reduce((a, b) => (gap(b, point) < gap(a, point) ? b : a));
  }

  private holds(point: Point): boolean {
    return this.figures.some(
      (loops) => encloses(loops[0]!, point) && !loops.slice(1).some((hole) => encloses(hole, point)),
    );
  }

  private edgeIsNear(move: Segment, marginM: number): boolean {
    const limitM = Math.max(marginM, TOUCH_M);
    const isNear = (edge: Segment): boolean => !boxesApart(edge, move, limitM) && segmentToSegment(edge, move) < limitM;
    return this.figures.some((loops) =>
      loops.some(
        (loop) =>
          !isFarFrom(loop, move.from, move.to, limitM) &&
          loop.segments.some((edge) => isNear(edge) && this.boundingParts(edge).some(isNear)),
      ),
    );
  }

  /** A drone that is kept in may cross from one of a zone's shapes into another. */
  private boundingParts(edge: Segment): Segment[] {
    if (this.zone.keep === 'out' || this.figures.length === 1) return [edge];
    if (!this.bounding.has(edge)) {
      const { from, to } = edge;
      const others = this.figures.flat().flatMap(({ segments }) => segments);
      const cuts = [0, ...others.flatMap((other) => meeting(edge, other) ?? []).sort((a, b) => a - b), 1];
      const parts = cuts
        .slice(1)
        .map((share, index) => segment(between(from, to, cuts[index]!), between(from, to, share)));
      const scale = SEAM_M / gap(from, to);
      const isSeam = (part: Segment): boolean => {
        const { x, y } = between(part.from, part.to, 0.5);
        return [scale, -scale].every((by) =>
          this.holds({ x: x - (to.y - from.y) * by, y: y + (to.x - from.x) * by, z: 0 }),
        );
      };
      this.bounding.set(
        edge,
        parts.filter((part) => !isSeam(part)),
      );
    }
    return this.bounding.get(edge)!;
  }
}
