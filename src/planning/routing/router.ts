import { reliefPointsPriceS, type Airspace } from '../airspace.js';
import { flightCost, hoverS } from '../../performance/energy.js';
import { LOWEST_FLIGHT_M, type Aircraft } from '../aircraft.js';
import { atHeight, groundDistance, pathLength, pathNears, pointNears, type Vec3 } from '../../site/geometry.js';
import type { ReleaseQueue } from '../scheduling/release-queue.js';
import { makesHeadway } from '../../performance/wind.js';
import { zonesAtMost } from '../sketched-zones.js';
import type { Hindrance } from './corridor.js';
import { drape, raised, sketched } from './drape.js';
import { detours, NEARLY_SHORTEST } from './detours.js';
import type { Obstacles } from './obstacles.js';
import { pathsAlong, pathsBetween, sidesteps, tidy, WIDEST_LANE, type Grid } from './paths.js';
import { sampleOf } from './sample.js';
import { wayOut } from './way-out.js';

// Routes are scored in seconds of hovering. These are the prices of what is not energy or waiting.
const CROSSING_S = { out: 2, home: 15 };
const SILENT_CROSSING_S = 10;
/** A way home that nobody can meet is worth far more than one that fewer can. */
const CONFLICT_S = { any: 250, each: 20 };
/** For each metre flown, and each metre by which it is under the floor. */
const LOW_FLIGHT_S = 1;
/** For each metre by which a way round zones is longer than it need be. */
const LONG_WAY_S = 2;
/** For a path with a move that the wind does not allow. It is still better than none, for a drone that must come home. */
const NO_HEADWAY_S = 100_000;
const OVER_BUDGET_FACTOR = 20;
/** For each unit of trespass, where no route is clear. */
const TRESPASS_S = 10;
/** Enough for the two that are tried first to be the wrong way round an obstacle. */
const SIDESTEPS_TRIED = 6;

export interface LegRequest {
  aircraft: Aircraft;
  heading: 'out' | 'home';
  from: Vec3;
  to: Vec3;
  /** Energy beyond this is dear, because it would raise the plan's worst figure. */
  budgetWh?: number;
  /** For a leg that is over before anyone needs relief. */
  ignoresReliefPoints?: boolean;
  /** How many drones could meet this one on a path, if a failsafe fired at the wrong moment. */
  conflicts?: (path: Vec3[]) => number;
}

/** Two drones that could not be kept apart, or one that the site itself leaves no way. */
export class Inseparable extends Error {
  constructor(
    readonly sysid: number,
    readonly otherSysid: number,
    readonly hindrance?: Hindrance,
  ) {
    super(`Drones ${sysid} and ${otherSysid} cannot be separated`);
  }
}

/** The cheapest path, waiting included, that keeps the clearance from every obstacle. */
export function chooseRoute(request: LegRequest, airspace: Airspace, releases: ReleaseQueue): Vec3[] {
  const search = new RouteSearch(request, airspace, releases);
  const plain = search.plainPaths();
  const some = sampleOf(plain, request.aircraft, airspace);
  const path = (some !== plain && search.best(some)) || (search.best(plain) ?? search.best(search.squeezedPaths()));
  if (!path) throw search.failure();
  return path;
}

/** The same, from among more paths: also those that come in to the pad from any side. */
export function roundaboutRoute(request: LegRequest, airspace: Airspace, releases: ReleaseQueue): Vec3[] {
  const search = new RouteSearch(request, airspace, releases);
  return search.best([...search.plainPaths(), ...search.roundaboutPaths()]) ?? chooseRoute(request, airspace, releases);
}

/** The same, or where there is none, the path that trespasses least. No path trespasses on a zone. */
export function leastBadRoute(request: LegRequest, airspace: Airspace, releases: ReleaseQueue): Vec3[] {
  const search = new RouteSearch(request, airspace, releases);
  const plain = search.plainPaths();
  const clear = search.best(plain);
  if (clear) return clear;
  const squeezed = search.squeezedPaths();
  const path = search.best(squeezed) ?? search.leastBad([...plain, ...squeezed]);
  if (!path) throw search.failure();
  return path;
}

/** Paths are sketched in heights above the ground, and laid over the ground before they are judged. */
class RouteSearch {
  /** Who is in the way of the most direct path. */
  private blocker: number | undefined;
  /** What the site has against the most direct path. */
  private hindrance: Hindrance | undefined;
  /** The points before the path proper, for a drone that must first get out of a zone. */
  private readonly wayOut: Vec3[];
  /** Any more than this is longer than the zones make it need to be. */
  private enoughM = Infinity;
  private readonly aircraft: Aircraft;
  /** Paths are drawn from the pad's end, and turned round for the way home. */
  private readonly near: Vec3;
  private readonly far: Vec3;
  /** The moves near which its paths lie, and what is near enough to those to matter. */
  private readonly corridor: Vec3[][] = [];
  private obstacles!: Obstacles;
  private reliefPoints!: Vec3[][];

  constructor(
    private readonly request: LegRequest,
    private readonly airspace: Airspace,
    private readonly releases: ReleaseQueue,
  ) {
    const { aircraft, heading } = request;
    this.wayOut = wayOut(aircraft, request.from);
    const [from, to] = [sketched(aircraft, this.wayOut.pop()!), sketched(aircraft, request.to)];
    this.aircraft = aircraft;
    [this.near, this.far] = heading === 'out' ? [from, to] : [to, from];

    this.heed([[from, to]]);
  }

  plainPaths(): Vec3[][] {
    const { head, near, far, aircraft } = this;
    const [shortest] = this.detours(head.at(-1)!, far);
    if (shortest) {
      const wholeM = pathLength(this.unchecked(this.turned([...head, ...shortest])));
      this.enoughM = wholeM + (NEARLY_SHORTEST - 1) * pathLength(shortest);
    }
    const paths = this.joined(head, [far]);
    // One that has barely taken off need not climb in order to land.
    if (near.z <= 0 && far.z < aircraft.floorM) paths.push(this.turned([near, atHeight(near, far.z), far]));
    return paths;
  }

  roundaboutPaths(): Vec3[][] {
    const { head, far } = this;
    return sidesteps(head.at(-1)!, this.airspace.stepM).flatMap((step) => this.joined([...head, step], [far]));
  }

  /** With a sidestep at one end or both, as from under a station that hangs over the pad. */
  squeezedPaths(): Vec3[][] {
    const { near, far } = this;
    const { floorM } = this.aircraft;
    const headroomM = Math.max(
      this.obstacles.headroomM(raised(this.aircraft, [near])[0]!, floorM),
      Math.min(LOWEST_FLIGHT_M, floorM),
    );
    const start = near.z > 0 ? [near] : [near, atHeight(near, headroomM)];
    const heads = this.escapes(start, far);
    const tails = this.escapes([far], near).map((tail) => tail.toReversed());
    return [
      ...this.mendedDetours(),
      ...heads.flatMap((head) => this.joined(head, [far])),
      ...tails.flatMap((tail) => [start, ...heads.slice(0, 2)].flatMap((head) => this.joined(head, tail))),
    ];
  }

  best(sketches: Vec3[][]): Vec3[] | undefined {
    const { aircraft, near, releases } = this;
    const shared = near.z > 0 ? [near] : [near, atHeight(near, LOWEST_FLIGHT_M)];
    const leastWaitS = releases.releaseS(aircraft.sysid, raised(aircraft, shared));
    const priced = sketches
      .map((sketch) => ({ sketch, roughS: this.priceS(this.unchecked(sketch)) }))
      .sort((a, b) => a.roughS - b.roughS);

    let best: Vec3[] | undefined;
    let bestS = Infinity;
    // Hills add much the same to every path, so the least that they have added stands for those not yet laid.
    let leastAddedS = Infinity;
    for (const { sketch, roughS } of priced) {
      if (best && roughS + leastAddedS + leastWaitS >= bestS) break;
      const path = this.laid(sketch);
      if (!path) continue;
      const priceS = aircraft.ground.isLevel ? roughS : this.priceS(path);
      leastAddedS = Math.min(leastAddedS, priceS - roughS);
      if (priceS + leastWaitS >= bestS) continue;
      const blocker = this.obstacles.blockerOf(path);
      this.blocker ??= blocker;
      if (blocker !== undefined) continue;
      let scoreS = priceS + releases.releaseS(aircraft.sysid, path, leastWaitS, bestS - priceS);
      if (scoreS < bestS) scoreS += this.nuisanceS(path);
      if (scoreS < bestS) [best, bestS] = [path, scoreS];
    }
    return best;
  }

  leastBad(sketches: Vec3[][]): Vec3[] | undefined {
    let best: Vec3[] | undefined;
    let bestS = Infinity;
    for (const sketch of sketches) {
      const path = this.laid(sketch);
      if (!path) continue;
      let scoreS = this.priceS(path);
      if (scoreS < bestS) scoreS += TRESPASS_S * this.obstacles.trespass(path);
      if (scoreS < bestS) [best, bestS] = [path, scoreS];
    }
    return best;
  }

  failure(): Inseparable {
    const {
      aircraft: { sysid },
      blocker,
      hindrance,
    } = this;
    return blocker === undefined ? new Inseparable(sysid, sysid, hindrance) : new Inseparable(sysid, blocker);
  }

  /** Ways past zones on which each move that nears another drone takes a lane or a layer of its own. */
  private mendedDetours(): Vec3[][] {
    const { head, far } = this;
    const mended = (from: Vec3, to: Vec3): Vec3[] =>
      pathsBetween(from, to, this.grid)
        .sort((a, b) => a.length - b.length || pathLength(a) - pathLength(b))
        .find((path) => this.isClear(path)) ?? [from, to];
    return this.detours(head.at(-1)!, far).map((way) =>
      this.turned([...head, ...way.slice(1).flatMap((to, index) => mended(way[index]!, to))]),
    );
  }

  /** The near end, and from a pad the climb to the transit height. */
  private get head(): Vec3[] {
    return this.near.z > 0 ? [this.near] : [this.near, atHeight(this.near, this.aircraft.floorM)];
  }

  private get grid(): Grid {
    return { stepM: this.airspace.stepM, floorM: this.aircraft.floorM, ceilingM: this.aircraft.ceilingM };
  }

  private heed(ways: Vec3[][]): void {
    const { airspace, corridor } = this;
    corridor.push(...ways.map((way) => way.map((point) => atHeight(point, 0))));
    const corridorM = (WIDEST_LANE + 4) * airspace.stepM;
    const inCorridor = (point: Vec3): boolean => corridor.some((way) => pointNears(atHeight(point, 0), way, corridorM));
    this.obstacles = airspace.obstaclesTo(this.aircraft.sysid, inCorridor);
    this.reliefPoints = this.request.ignoresReliefPoints
      ? []
      : airspace.reliefPoints.filter((points) => points.some(inCorridor));
  }

  /** None where no zone is in the way. */
  private detours(from: Vec3, to: Vec3): Vec3[][] {
    return zonesAtMost(this.aircraft, [from, to]).barring([from, to])
      ? detours(this.aircraft, from, to).filter((way) => way.length > 2)
      : [];
  }

  private joined(head: Vec3[], tail: Vec3[]): Vec3[][] {
    const { grid } = this;
    const [from, to] = [head.at(-1)!, tail[0]!];
    const ways = this.detours(from, to);
    if (ways.length > 0) this.heed(ways);
    const middles = ways.length > 0 ? ways.flatMap((way) => pathsAlong(way, grid)) : pathsBetween(from, to, grid);
    return middles.map((middle) => this.turned([...head, ...middle, ...tail]));
  }

  private turned(path: Vec3[]): Vec3[] {
    const tidied = tidy(path);
    return this.request.heading === 'home' ? tidied.reverse() : tidied;
  }

  /** The whole path that a sketch would be, with nothing between its points. */
  private unchecked(sketch: Vec3[]): Vec3[] {
    const path = raised(this.aircraft, sketch);
    return this.wayOut.length > 0 ? [...this.wayOut, ...path] : path;
  }

  /** The whole path that follows a sketch over the ground, if the site and the drone's limits allow one. */
  private laid(sketch: Vec3[]): Vec3[] | undefined {
    if (!this.isInBounds(sketch)) return undefined;
    const path = drape(this.aircraft, sketch);
    if (!Array.isArray(path)) {
      this.hindrance ??= path;
      return undefined;
    }
    const topM = Math.max(this.aircraft.topM, this.request.from.z);
    if (path.some(({ z }) => z > topM)) return undefined;
    return this.wayOut.length > 0 ? [...this.wayOut, ...path] : path;
  }

  /** For a part of a sketch. */
  private isClear(sketch: Vec3[]): boolean {
    const path = raised(this.aircraft, sketch);
    return this.obstacles.blockerOf(path) === undefined && !this.aircraft.zones.barring(path);
  }

  /** The clear sidesteps that end where a drone can climb, or failing that nearest to where it is going. */
  private escapes(start: Vec3[], towards: Vec3): Vec3[][] {
    const { stepM } = this.airspace;
    const covered = (step: Vec3): number =>
      Number(this.obstacles.blockerOf(raised(this.aircraft, [step, atHeight(step, step.z + 3 * stepM)])) !== undefined);
    return sidesteps(start.at(-1)!, stepM)
      .filter((step) => this.isClear([...start, step]))
      .sort((a, b) => covered(a) - covered(b) || groundDistance(a, towards) - groundDistance(b, towards))
      .slice(0, SIDESTEPS_TRIED)
      .map((step) => [...start, step]);
  }

  /** The ends are given, and one that has strayed must still be let home. */
  private isInBounds(sketch: Vec3[]): boolean {
    const { pad, rangeM, ceilingM, ground } = this.aircraft;
    const { from } = this.request;
    const furthestM = Math.max(rangeM, groundDistance(from, pad));
    const highestM = Math.max(ceilingM, ground.heightOf(from));
    return sketch.slice(1, -1).every((point) => point.z <= highestM && groundDistance(point, pad) <= furthestM);
  }

  private priceS(path: Vec3[]): number {
    const { performance } = this.aircraft;
    const { energyWh } = flightCost(path, performance);
    const overWh = Math.max(0, energyWh - (this.request.budgetWh ?? Infinity));
    let priceS = hoverS(energyWh + overWh * OVER_BUDGET_FACTOR, performance);
    if (this.enoughM < Infinity) priceS += Math.max(0, pathLength(path) - this.enoughM) * LONG_WAY_S;
    for (let i = 1; i < path.length; i++) {
      if (performance.wind && !makesHeadway(path[i - 1]!, path[i]!, performance)) priceS += NO_HEADWAY_S;
      if (!performance.ground.isLevel) continue;
      const underM = this.aircraft.floorM - Math.min(path[i - 1]!.z, path[i]!.z);
      if (underM > 0) priceS += underM * groundDistance(path[i - 1]!, path[i]!) * LOW_FLIGHT_S;
    }
    return priceS;
  }

  private nuisanceS(path: Vec3[]): number {
    const { clearanceM, busy, shunned } = this.airspace;
    const { heading } = this.request;
    const crossed = busy.filter((way) => way.sysid !== this.aircraft.sysid && pathNears(way.path, path, clearanceM));
    const conflicts = this.request.conflicts?.(path) ?? 0;
    return (
      (conflicts > 0 ? CONFLICT_S.any + conflicts * CONFLICT_S.each : 0) +
      reliefPointsPriceS(path, this.reliefPoints, clearanceM) +
      crossed.length * CROSSING_S[heading] +
      shunned.filter((move) => pathNears(move, path, clearanceM)).length * SILENT_CROSSING_S
    );
  }
}
