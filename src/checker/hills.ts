// The floor and the ceiling over terrain, along whole moves.
import type { FlightRules, Plan, Sortie } from '../planning/types.js';
import type { Chart } from './chart.js';
import { straightHome } from './exposure.js';
import type { Flight } from './flight.js';
import { escapeOf } from './floor.js';
import { apartM, gap, type Point, type Segment } from './geometry.js';
import type { Surface } from './surface.js';
import { SHORT_MOVE_M, strayOf, transitOverTerrainM, type Terms } from './terms.js';
import { metres, POSITION_TOLERANCE_M, SIDE_TOLERANCE_M } from './tolerances.js';

/** Short moves are let under the floor, but a chain of them is a low leg. This is to a low station and back, twice over. */
const LOW_CHAIN_M = 4 * SHORT_MOVE_M;

/** Every other height follows from these, so nothing else is checked until they are known. */
export function padGroundProblems({ sysid, drone }: Sortie, chart: Chart): string[] {
  const pads = [chart.homeOf(drone), chart.under(chart.project(drone.pad))];
  return pads.some(({ z }) => Number.isNaN(z)) ? [`Drone ${sysid}: the ground at its pad is not known.`] : [];
}

/** `rules` are those that hold on the site. The first `leavingZone` moves take it out of a zone. */
export function hillProblems(flight: Flight, surface: Surface, terms: Terms, rules: FlightRules, leavingZone: number) {
  const fault = new Band(flight, surface, terms, rules).faultOf(leavingZone);
  return fault ? [`Drone ${flight.sysid}: ${fault}.`] : [];
}

/** The air between the floor and the ceiling, for one flight. */
class Band {
  private readonly floorM: number;
  private readonly ceilingM: number;
  private readonly asideM: number;
  private readonly start: Point;

  constructor(
    private readonly flight: Flight,
    private readonly surface: Surface,
    terms: Terms,
    private readonly rules: FlightRules,
  ) {
    this.floorM = transitOverTerrainM(rules);
    this.asideM = strayOf(terms) - POSITION_TOLERANCE_M;
    this.start = flight.whole.segments[0]!.from;
    // A drone that has strayed above the ceiling must be let home, but no higher.
    const strayedM = flight.sortie.station ? 0 : surface.heightOf(this.start) || 0;
    this.ceilingM = Math.max(rules.ceilingM, strayedM);
  }

  faultOf(leavingZone: number): string | undefined {
    const { whole, sortie } = this.flight;
    const moves = whole.segments.filter(({ from, to }) => gap(from, to) > 0);
    let isOutside = sortie.drone.airborne;
    let lowM = 0;
    for (const [index, move] of moves.entries()) {
      const { from, to } = move;
      isOutside &&= index <= leavingZone || !this.holds(from);
      const isOnPad = index === moves.length - 1 || (index === 0 && !sortie.drone.airborne);
      let fault: string | undefined;
      if (isOnPad && apartM(from, to) <= SHORT_MOVE_M) {
        fault = isOutside ? undefined : this.ceilingFault(this.surface.heightsAlong(from, to).mostM, this.ceilingM);
      } else if (isOutside && (index < leavingZone || !this.holdsWithRoom(from))) {
        fault = this.returnFault(move, index < leavingZone);
      } else if (apartM(from, to) > SHORT_MOVE_M + POSITION_TOLERANCE_M) {
        fault = this.transitFault(move, this.floorM, this.ceilingM);
        lowM = 0;
      } else {
        const isLow = this.surface.heightsAlong(from, to).leastM < this.floorM - POSITION_TOLERANCE_M;
        lowM = isLow ? lowM + apartM(from, to) : 0;
        fault = lowM > LOW_CHAIN_M ? this.transitFault(move, this.floorM, this.ceilingM) : this.shortFault(move);
      }
      if (fault) return fault;
    }
    return undefined;
  }

  private holds(point: Point): boolean {
    const heightM = this.surface.heightOf(point);
    return heightM >= this.floorM - POSITION_TOLERANCE_M && heightM <= this.rules.ceilingM + POSITION_TOLERANCE_M;
  }

  /** Whichever way it sets off. */
  private holdsWithRoom(point: Point): boolean {
    return this.holds(point) && this.roomUnder(point) >= this.floorM;
  }

  /** NaN where some of the ground round it is not known. */
  private roomUnder(point: Point): number {
    const reachM = Math.max(this.asideM, POSITION_TOLERANCE_M);
    const [west, east] = [-reachM, reachM].map((offsetM) => ({ ...point, x: point.x + offsetM }));
    const { leastM, isKnown } = this.surface.heightsOverTops(west!, east!, reachM);
    return isKnown ? leastM : NaN;
  }

  /** Near its start, or on its way out of a zone, it need only stay off the ground. A longer move must do better. */
  private returnFault(move: Segment, leavesZone: boolean): string | undefined {
    const { from, to } = move;
    const [heightM, roomM] = [this.surface.heightOf(from), this.roomUnder(from)];
    if (leavesZone || Number.isNaN(roomM) || apartM(this.start, to) <= escapeOf(this.rules)) {
      const { leastM, isKnown } = this.surface.heightsAlong(from, to);
      const staysUnknown = !isKnown && apartM(from, to) > SHORT_MOVE_M && Number.isNaN(this.surface.heightOf(to));
      if (staysUnknown || (!isKnown && !Number.isNaN(roomM))) return UNKNOWN;
      if (leastM <= 0 && !(leastM >= heightM - POSITION_TOLERANCE_M)) return TOUCHES;
      // It may be no higher for long, and the move that follows is judged from where this one ends.
      const isClimbingAway = apartM(from, to) <= SHORT_MOVE_M && to.z > from.z && !leavesZone;
      return isClimbingAway ? this.ceilingFault(this.surface.heightOf(to), this.ceilingM) : undefined;
    }
    return (
      this.transitFault(move, Math.min(this.floorM, Math.max(0, roomM)), Math.max(this.ceilingM, heightM)) ??
      this.floorFault(this.surface.heightOf(to), this.floorM, POSITION_TOLERANCE_M)
    );
  }

  private shortFault({ from, to }: Segment): string | undefined {
    const { leastM, isKnown } = this.surface.heightsAlong(from, to);
    if (!isKnown) return UNKNOWN;
    if (leastM <= 0) return TOUCHES;
    return this.ceilingFault(Math.max(this.surface.heightOf(from), this.surface.heightOf(to)), this.ceilingM);
  }

  private transitFault({ from, to }: Segment, floorM: number, ceilingM: number): string | undefined {
    const under = this.surface.heightsAlong(from, to);
    const beside = this.surface.heightsOverTops(from, to, this.asideM);
    if (!under.isKnown || !beside.isKnown) return UNKNOWN;
    // The strip holds the centre line, so that needs its own look only where the strip is near the floor.
    const overTopsM = beside.leastM >= floorM ? Infinity : this.surface.heightsOverTops(from, to, 0).leastM;
    return (
      this.floorFault(Math.min(under.leastM, overTopsM), floorM, POSITION_TOLERANCE_M) ??
      this.floorFault(beside.leastM, floorM, SIDE_TOLERANCE_M, 'the ground beside it') ??
      this.ceilingFault(under.mostM, ceilingM)
    );
  }

  private floorFault(heightM: number, floorM: number, toleranceM: number, over = 'the ground'): string | undefined {
    if (!(heightM < floorM - toleranceM)) return undefined;
    return `its route goes as low as ${metres(heightM)} over ${over}, where it must stay above ${metres(floorM)}`;
  }

  private ceilingFault(heightM: number, ceilingM: number): string | undefined {
    if (!(heightM > ceilingM + POSITION_TOLERANCE_M)) return undefined;
    return `it climbs to ${metres(heightM)} over the ground, past the ceiling of ${metres(this.rules.ceilingM)}`;
  }
}

const UNKNOWN = 'its route passes over ground that is not known';
const TOUCHES = 'its route touches the ground before it lands';

/** An RTL takes no notice of hills, so the plan must name each drone whose RTL would hit one from a point of its route. */
export function lowRtlProblems({ lowRtls = [] }: Plan, { sysid, sortie, whole }: Flight, chart: Chart): string[] {
  if (chart.surface.isLevel || lowRtls.some((low) => low.sysid === sysid)) return [];
  const home = chart.homeOf(sortie.drone);
  const hits = whole.segments.slice(1).some(({ from }) => {
    const [, top, overHome] = straightHome(from, home, sortie.drone);
    return chart.surface.heightsAlong(top!, overHome!).leastM < -POSITION_TOLERANCE_M;
  });
  return hits ? [`Drone ${sysid}: its RTL would hit the ground, and the plan does not say so.`] : [];
}
