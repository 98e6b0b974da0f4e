import type { Drone, Plan } from '../planning/types.js';
import type { Zone } from '../site/zone.js';
import type { Chart } from './chart.js';
import { straightHome } from './exposure.js';
import type { Flight } from './flight.js';
import { apartM, gap, segment, track, type Point, type Segment } from './geometry.js';
import type { Surface } from './surface.js';
import { marginsOf, transitOverTerrainM, type Terms } from './terms.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';
import { LaidZone } from './zone-shapes.js';

/** A way out may be this much longer than the shortest that the checker finds. */
const WAY_OUT_SLACK = { level: { share: 0.1, metres: 2 }, overTerrain: { share: 0.25, metres: 5 } };
/** Beyond a limit by the first, a drone may still be taken to be at it. By the second, it is surely past. */
const DOUBT_M = 0.5;
const SURELY_M = 1;
/** A way out that passes another zone by less than this share of its length is too narrow to insist on. */
const ROOM_SHARE = 0.03;
const BEARINGS = 36;
const PROBES = 20;

const spot = (point: Point): Segment => segment(point, point);
const movesOf = ({ whole }: Flight): Segment[] => whole.segments.filter(({ from, to }) => gap(from, to) > 0);

/** Gives the zones that bind a drone: the site's, and its own fence. */
export function zonesBinding({ site }: Terms, chart: Chart): (drone: Drone) => LaidZone[] {
  const lay = (zones: Zone[] = []): LaidZone[] =>
    zones.map((zone) => new LaidZone(zone, chart, site?.heightErrorM ?? 0));
  const shared = lay(site?.zones);
  const byFence = new Map<string, LaidZone[]>();
  return ({ fence = [] }) => {
    const key = JSON.stringify(fence);
    if (!byFence.has(key)) byFence.set(key, [...shared, ...lay(fence)]);
    return byFence.get(key)!;
  };
}

/** How many of a route's first moves are a fair way out of a zone that it starts in. */
export function movesLeavingZone(flight: Flight, zones: LaidZone[], terms: Terms, { surface }: Chart): number {
  const { drone } = flight.sortie;
  const moves = movesOf(flight);
  if (zones.length === 0 || !drone.airborne || moves.length === 0) return 0;
  return new WayOut(drone, zones, terms, moves.at(-1)!.to, surface).countIn(moves);
}

export function zoneProblems(flight: Flight, zones: LaidZone[], terms: Terms, excused: number): string[] {
  const { sysid, berths } = flight;
  const marginM = marginsOf(terms.rules).zoneMarginM;
  const faultOf = (what: string, move: Segment): string | undefined => {
    const broken = zones.find((zone) => zone.isBrokenBy(move, marginM - POSITION_TOLERANCE_M));
    if (!broken) return undefined;
    const { name, keep } = broken.zone;
    const fault = broken.isBrokenBy(move, 0)
      ? `is ${keep === 'out' ? 'inside' : 'outside'}`
      : `is within ${metres(marginM)} of`;
    return `Drone ${sysid}: ${what} ${fault} zone "${name}".`;
  };
  if (zones.length === 0) return [];
  const faults = [
    ...berths.map(({ name, at }) => faultOf(`its ${name}`, spot(at))),
    ...movesOf(flight)
      .slice(excused)
      .map((move) => faultOf('part of its route', move)),
  ];
  return faults.filter((fault) => fault !== undefined).slice(0, 1);
}

/** A drone that starts in a zone or its margin must be let out, but only by the shortest way. */
class WayOut {
  private readonly marginM: number;

  constructor(
    private readonly drone: Drone,
    private readonly zones: LaidZone[],
    private readonly terms: Terms,
    private readonly pad: Point,
    private readonly surface: Surface,
  ) {
    this.marginM = marginsOf(terms.rules).zoneMarginM;
  }

  countIn(moves: Segment[]): number {
    if (this.keeps(spot(moves[0]!.from), this.marginM + DOUBT_M)) return 0;
    return this.surface.isLevel ? this.countOnLevel(moves) : this.countOverTerrain(moves);
  }

  /** One move. A drone that starts low may first climb straight up. */
  private countOnLevel([first, second]: Segment[]): number {
    const isFair = (move: Segment): boolean =>
      !this.keeps(spot(move.from), this.marginM + DOUBT_M) &&
      !this.entersAnother(move, 0) &&
      this.isFair(move.from, move.to, gap(move.from, move.to));
    if (isFair(first!)) return 1;
    const { from, to } = first!;
    const climbs =
      apartM(from, to) <= POSITION_TOLERANCE_M &&
      from.z < to.z &&
      to.z <= this.terms.rules.minTransitAltitudeM + POSITION_TOLERANCE_M;
    return climbs && second && !this.entersAnother(first!, 0) && isFair(second) ? 2 : 0;
  }

  /** It follows the ground, in as many moves as that takes, and is judged by its length over the ground. */
  private countOverTerrain(moves: Segment[]): number {
    const { rules } = this.terms;
    const start = moves[0]!.from;
    const count = 1 + moves.findIndex(({ to }) => this.keeps(spot(to), this.marginM - POSITION_TOLERANCE_M));
    const way = moves.slice(0, count);
    if (count === 0 || way.some((move) => this.entersAnother(move, 0, start))) return 0;

    const heightM = this.surface.heightOf(start);
    const within = {
      ...start,
      z: start.z - heightM + Math.min(rules.ceilingM, Math.max(heightM, transitOverTerrainM(rules))),
    };
    const end = way.at(-1)!.to;
    const overGroundM = way.reduce((sum, { from, to }) => sum + apartM(from, to), 0);
    const lengthM = overGroundM > POSITION_TOLERANCE_M ? overGroundM : Math.abs(end.z - within.z);
    return this.isFair(within, end, lengthM) ? count : 0;
  }

  private isFair(from: Point, to: Point, lengthM: number): boolean {
    const keptM = this.marginM - POSITION_TOLERANCE_M;
    if (!this.keeps(spot(to), keptM)) return false;
    const slack = WAY_OUT_SLACK[this.surface.isLevel ? 'level' : 'overTerrain'];
    const shorter = this.exitsWithin(from, (lengthM - slack.metres) / (1 + slack.share));
    if (shorter.length === 0) return true;
    // The nearest way out may be on the wrong side of a wall, and the drone then leaves towards home.
    const isHomeward = !this.keeps(spot(from), keptM) && apartM(to, this.pad) < apartM(from, this.pad);
    return isHomeward && !shorter.some((exit) => this.keeps(segment(exit, { ...this.pad, z: exit.z }), keptM));
  }

  private keeps(move: Segment, marginM: number): boolean {
    return !this.zones.some((zone) => zone.isBrokenBy(move, marginM));
  }

  private entersAnother(move: Segment, marginM: number, start = move.from): boolean {
    return this.zones.some((zone) => !zone.isBrokenBy(spot(start), DOUBT_M) && zone.isBrokenBy(move, marginM));
  }

  /** Places that are surely clear, and that the drone could fly to: level, straight up or straight down. */
  private exitsWithin(from: Point, reachM: number): Point[] {
    if (!(reachM > 0)) return [];
    const { rules } = this.terms;
    const { ceilingM = Infinity, maxRangeM = Infinity } = this.drone;
    const groundM = from.z - this.surface.heightOf(from);
    const floorM = this.surface.isLevel ? rules.minTransitAltitudeM : transitOverTerrainM(rules);
    const [lowestM, highestM] = [groundM + floorM, Math.min(groundM + rules.ceilingM, this.pad.z + ceilingM)];
    // Over terrain the drone would follow the ground, so an exit must be clear at its height above that too.
    const isFlyable = (exit: Point): boolean => {
      if (this.surface.isLevel) return true;
      const following = { ...exit, z: 2 * exit.z - groundM - this.surface.heightOf(exit) };
      return this.surface.heightsAlong(from, exit).isKnown && this.keeps(spot(following), this.marginM + SURELY_M);
    };
    const probes = Array.from({ length: PROBES }, (_, index) => ((index + 1) * reachM) / PROBES).flatMap((awayM) => [
      ...[from.z + awayM, from.z - awayM].filter((z) => z >= lowestM && z <= highestM).map((z) => ({ ...from, z })),
      ...Array.from({ length: BEARINGS }, (_, index) => (2 * Math.PI * index) / BEARINGS).map((bearing) => ({
        x: from.x + awayM * Math.sin(bearing),
        y: from.y + awayM * Math.cos(bearing),
        z: from.z,
      })),
    ]);
    return probes.filter(
      (exit) =>
        apartM(exit, this.pad) <= Math.min(rules.maxRangeM, maxRangeM) &&
        this.keeps(spot(exit), this.marginM + SURELY_M) &&
        !this.entersAnother(segment(from, exit), SURELY_M + ROOM_SHARE * gap(from, exit)) &&
        isFlyable(exit),
    );
  }
}

/** An RTL takes no notice of zones, so the plan must name each drone whose RTL would cross one. */
export function rtlProblems(
  { rtlCrossings = [] }: Plan,
  { sysid, sortie, whole }: Flight,
  zones: LaidZone[],
  chart: Chart,
): string[] {
  if (zones.length === 0 || rtlCrossings.some((crossing) => crossing.sysid === sysid)) return [];
  const pad = chart.homeOf(sortie.drone);
  const moves = whole.segments.slice(1).flatMap(({ from }) => track(straightHome(from, pad, sortie.drone)).segments);
  const crossed = zones.find((zone) => moves.some((move) => zone.isBrokenBy(move, 0)));
  return crossed
    ? [`Drone ${sysid}: its RTL would cross zone "${crossed.zone.name}", and the plan does not say so.`]
    : [];
}
