import type { Airspace } from '../airspace.js';
import { dangerOf, stationedAt, type Stationed } from '../exposure.js';
import { stationOver, type Aircraft, type Placement } from '../aircraft.js';
import { clamp, distance, groundDistance } from '../../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M, totalLengthM, type Line } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import { hasFootingAt } from './footing.js';
import { isOpenAt, openOffsets, openStretches } from './open-air.js';

/** Layouts are scored in metres by which a station misses its wanted place. These are the prices of the rest. */
const PRICE = {
  anyDark: 5000,
  darkMetre: 100,
  launch: 100,
  shift: 150,
  offsetMetre: 2,
  discourtesy: 90,
  driftMetre: 8,
  exposed: 20,
  stray: 75,
  sudden: 600,
};
/** In steps of the airspace. */
const OFFSETS = [0, 0.5, -0.5, 1, -1, 1.15, -1.15, 1.5, -1.5, 2, -2, 3, -3];
const SLIDES = [0, 0.15, -0.15, 0.3, -0.3, 0.6, -0.6, 1, -1, 1.5, -1.5, 2.5, -2.5, 4, -4];
/** In steps, outwards from the nearest place beside a zone. */
const BEYOND_ZONE = [0, 0.5, 1, 2];
const LAYOUTS_KEPT = 12;
/** Exposures that leave time to give way are worth only so much. */
const MOST_EXPOSED = 2;

/** One drone's turn in a row of stations. */
export interface Assignment {
  aircraft: Aircraft;
  wantedM: number;
  /** Absent is on the line. */
  wantedOffsetM?: number;
  allowed: Stretch[];
  /** The station that it has now, and may keep. */
  present?: Placement;
  /** It may be left out. */
  optional?: boolean;
  /** Its wanted place is a planned station: it would rather go beside that than along the line from it. */
  anchored?: boolean;
}

/** The part of the line that a row answers for. */
export interface Span extends Stretch {
  /** In order along it: what zones keep every drone from covering. */
  excused?: Stretch[];
}

export function coveredM(span: Span): number {
  return totalLengthM([span]) - totalLengthM(span.excused ?? []);
}

export interface Row {
  assignments: Assignment[];
  stretch: Span;
  /** What a station beside the line must keep of the overlap margin. */
  marginM: number;
  isBanned?: (placement: Placement) => boolean;
  /** With these, the row keeps off their failsafes' paths, and its own off their stations and each other's. */
  neighbours?: Stationed[];
}

export interface PlacedRow {
  placements: Placement[];
  darkM: number;
  price: number;
}

interface PartialRow {
  before?: PartialRow;
  placement?: Placement;
  frontierM: number;
  darkM: number;
  price: number;
}

interface Option {
  placement: Placement;
  price: number;
  /** It, or a neighbour, would have no time to give way to the other's failsafe. */
  sudden: boolean;
}

interface Place extends Option {
  /** There is nothing against it, so no other need be looked for. */
  flawless: boolean;
}

/** Undefined if the ground rules it out, or it would not even cover the line abreast of it. */
export function placementAt(
  aircraft: Aircraft,
  line: Line,
  alongM: number,
  offsetM: number,
  marginM: number,
): Placement | undefined {
  const point = stationOver(aircraft, line.pointAt(alongM, offsetM));
  if (!hasFootingAt(aircraft, point)) return undefined;
  // Never more than it would answer for from the line, so that a like drone can always take its place.
  const most = {
    fromM: Math.max(0, alongM - aircraft.halfWidthM),
    toM: Math.min(line.lengthM, alongM + aircraft.halfWidthM),
  };
  const chords = offsetM === 0 ? [most] : line.within(point, aircraft.drone.radiusM - marginM, most);
  const chord = chords.find(({ fromM, toM }) => fromM - NEGLIGIBLE_M <= alongM && alongM <= toM + NEGLIGIBLE_M);
  if (!chord) return undefined;
  const covers = { fromM: Math.max(most.fromM, chord.fromM), toM: Math.min(most.toM, chord.toM) };
  return { aircraft, point, alongM, offsetM, covers };
}

/**
 * Places a row of stations, in order, at free places near the wanted ones, leaving as little dark as it can. A beam
 * search: after each assignment it keeps the layouts that no other beats on both price and frontier.
 */
export function placeRow(row: Row, airspace: Airspace): PlacedRow {
  const { assignments, stretch } = row;
  let layouts: PartialRow[] = [{ frontierM: pastExcused(stretch.fromM, stretch), darkM: 0, price: 0 }];
  let widthLeftM = assignments.reduce((sum, { aircraft }) => sum + 2 * aircraft.halfWidthM, 0);

  for (const assignment of assignments) {
    widthLeftM -= 2 * assignment.aircraft.halfWidthM;
    const neededM = startOfLast(widthLeftM, stretch);
    const options = new AssignmentOptions(assignment, row, airspace);
    const next = layouts.flatMap((layout) => {
      const placed = options.after(layout, neededM).map((option) => extended(layout, option, stretch));
      if (assignment.present)
        return [...placed, extended(layout, { placement: assignment.present, price: 0, sudden: false }, stretch)];
      return assignment.optional || placed.length === 0 ? [...placed, layout] : placed;
    });
    layouts = shortlist(next, neededM);
  }

  const best = layouts.reduce((a, b) => (outlook(b, stretch.toM) < outlook(a, stretch.toM) ? b : a));
  const placements: Placement[] = [];
  for (let layout: PartialRow | undefined = best; layout?.placement; layout = layout.before)
    placements.unshift(layout.placement);
  return { placements, darkM: best.darkM + gapM(best.frontierM, stretch.toM), price: outlook(best, stretch.toM) };
}

function gapM(fromM: number, toM: number): number {
  return toM - fromM > NEGLIGIBLE_M ? toM - fromM : 0;
}

function pastExcused(frontierM: number, { excused = [] }: Span): number {
  return excused.reduce((atM, { fromM, toM }) => (fromM - NEGLIGIBLE_M <= atM ? Math.max(atM, toM) : atM), frontierM);
}

/** Where the last `widthM` that must be covered begins. */
function startOfLast(widthM: number, span: Span): number {
  const { excused = [] } = span;
  return excused.reduceRight((atM, { fromM, toM }) => (atM < toM ? atM - (toM - fromM) : atM), span.toM - widthM);
}

function extended(before: PartialRow, { placement, price, sudden }: Option, stretch: Span): PartialRow {
  return {
    before,
    placement,
    frontierM: pastExcused(Math.max(before.frontierM, Math.min(placement.covers.toM, stretch.toM)), stretch),
    darkM: before.darkM + gapM(before.frontierM, Math.min(placement.covers.fromM, stretch.toM)),
    price: before.price + price + (sudden ? PRICE.sudden : 0),
  };
}

/** The price so far, with the darkness that the assignments still to come cannot prevent. */
function outlook({ price, darkM, frontierM }: PartialRow, neededM: number): number {
  const allDarkM = darkM + gapM(frontierM, neededM);
  return price + (allDarkM > 0 ? PRICE.anyDark + allDarkM * PRICE.darkMetre : 0);
}

function shortlist(layouts: PartialRow[], neededM: number): PartialRow[] {
  const front: PartialRow[] = [];
  for (const layout of layouts.sort((a, b) => outlook(a, neededM) - outlook(b, neededM) || b.frontierM - a.frontierM)) {
    if (layout.frontierM > (front.at(-1)?.frontierM ?? -Infinity) + 1e-6) front.push(layout);
  }
  // Of those with the least darkness, the one that reaches furthest has the most slack for what is to come.
  const lightest = front.findLast(({ darkM }) => darkM <= front[0]!.darkM + NEGLIGIBLE_M)!;
  const stride = Math.ceil(front.length / LAYOUTS_KEPT);
  return front.filter((layout, index) => index % stride === 0 || layout === lightest);
}

class AssignmentOptions {
  private readonly known = new Map<string, Place | undefined>();
  /** Where it may have a station on the line itself. */
  private readonly open: Stretch[];

  constructor(
    private readonly assignment: Assignment,
    private readonly row: Row,
    private readonly airspace: Airspace,
  ) {
    this.open = commonStretches(assignment.allowed, openStretches(assignment.aircraft, airspace.line));
  }

  /** Places at the wanted offset where those will do, and otherwise also places around them. */
  after(layout: PartialRow, neededM: number): Option[] {
    const { stepM, clearanceM } = this.airspace;
    const tried = (alongs: number[], offsetM: number) =>
      alongs.flatMap((alongM) => {
        const option = this.at(alongM, offsetM);
        if (!option) return [];
        for (let other: PartialRow | undefined = layout; other?.placement; other = other.before) {
          if (distance(other.placement.point, option.placement.point) < clearanceM) return [];
        }
        return [
          this.surprises(option.placement, layout.placement) ? { ...option, sudden: true, flawless: false } : option,
        ];
      });

    const { wantedOffsetM = 0 } = this.assignment;
    const targets = this.targets(layout, neededM, wantedOffsetM);
    const plain = tried(targets, wantedOffsetM);
    if (plain.length === targets.length && plain.every(({ flawless }) => flawless)) return plain;
    if (this.onlyOverlaps(targets, plain, layout)) return plain;
    return [...OFFSETS.map((steps) => steps * stepM), ...this.besideZones(targets[0]!)].flatMap((offsetM) => {
      const alongs = this.targets(layout, neededM, offsetM);
      const slid = SLIDES.map((slide) => alongs[0]! + slide * stepM);
      return tried([...alongs.slice(1), ...slid], offsetM);
    });
  }

  /**
   * A first plan among zones has slack, so some targets fall back on the station before. While the next place onwards is
   * free, that is no cause to look around, which would take most of the time for planning.
   */
  private onlyOverlaps(targets: number[], plain: Option[], { frontierM }: PartialRow): boolean {
    const { aircraft, wantedOffsetM = 0 } = this.assignment;
    return (
      aircraft.zones.prisms.length > 0 &&
      !this.row.neighbours &&
      targets.every((targetM) => this.at(targetM, wantedOffsetM)?.flawless) &&
      plain.some(({ placement }) => Math.abs(placement.covers.fromM - frontierM) <= NEGLIGIBLE_M)
    );
  }

  /** Offsets that clear a zone which lies over the wanted place or over this one. */
  private besideZones(alongM: number): number[] {
    const { aircraft, wantedM, wantedOffsetM = 0 } = this.assignment;
    const { line, stepM } = this.airspace;
    if (aircraft.zones.prisms.length === 0) return [];
    const nearest = [wantedM, alongM].flatMap((atM) => openOffsets(aircraft, line, atM)).filter((each) => each !== 0);
    const beyond = nearest.flatMap((offsetM) =>
      BEYOND_ZONE.map((steps) => offsetM + Math.sign(offsetM) * steps * stepM),
    );
    return beyond.length > 0 ? [...new Set([wantedOffsetM, ...beyond])] : [];
  }

  /** Whether two stations that follow each other in the row would leave no time to give way. */
  private surprises(placement: Placement, before: Placement | undefined): boolean {
    if (!before || !this.row.neighbours) return false;
    const [own, other] = [stationedAt(placement.aircraft, placement.point), stationedAt(before.aircraft, before.point)];
    return dangerOf(own, [other], this.airspace.job).sudden > 0;
  }

  /** As near the wanted place as leaves no gap; hard against the last station; as far back as will do; as wanted. */
  private targets({ frontierM }: PartialRow, neededM: number, offsetM: number): number[] {
    const { aircraft, wantedM } = this.assignment;
    const chordM = Math.sqrt(Math.max(0, (aircraft.drone.radiusM - this.row.marginM) ** 2 - offsetM ** 2));
    const halfM = Math.min(aircraft.halfWidthM, chordM);
    const [furthestM, leastM] = [Math.min(frontierM + halfM, this.row.stretch.toM), neededM - halfM];
    const snugM = Math.min(Math.max(wantedM, leastM), furthestM);
    return [...new Set([snugM, furthestM, Math.max(leastM, frontierM - halfM), wantedM])];
  }

  private at(targetM: number, offsetM: number): Place | undefined {
    const key = `${targetM} ${offsetM}`;
    if (!this.known.has(key)) this.known.set(key, this.priced(targetM, offsetM));
    return this.known.get(key);
  }

  private priced(targetM: number, offsetM: number): Place | undefined {
    const { aircraft, allowed, wantedM, wantedOffsetM = 0, present, optional, anchored } = this.assignment;
    const { airspace, row } = this;
    const [alongM] = (offsetM === 0 ? this.open : allowed)
      .map(({ fromM, toM }) => clamp(targetM, fromM, toM))
      .sort((a, b) => Math.abs(a - targetM) - Math.abs(b - targetM));
    const placement =
      alongM === undefined ? undefined : placementAt(aircraft, airspace.line, alongM, offsetM, row.marginM);
    if (
      !placement ||
      groundDistance(placement.point, aircraft.pad) > aircraft.rangeM + NEGLIGIBLE_M ||
      row.isBanned?.(placement) ||
      !isOpenAt(aircraft, placement.point)
    )
      return undefined;
    if (airspace.hoverBlocker(aircraft.sysid, placement.point) !== undefined) return undefined;

    const courteous = airspace.isCourteous(aircraft.sysid, placement.point);
    const danger = row.neighbours && dangerOf(stationedAt(aircraft, placement.point), row.neighbours, airspace.job);
    const { exposed = 0, sudden = 0 } = danger ?? {};
    // Routes leave room for a relief only a whole step from its planned station, and within a step of the line.
    const steps = (offsetM - wantedOffsetM) / airspace.stepM;
    const isKept = Math.abs(steps - Math.round(steps)) < 0.01 && Math.abs(offsetM) <= airspace.stepM;
    const strays = anchored && (placement.alongM !== wantedM || !isKept);
    const price =
      (strays ? PRICE.stray : Math.min(exposed, MOST_EXPOSED) * PRICE.exposed) +
      Math.abs(placement.alongM - wantedM) * (anchored ? PRICE.driftMetre : 1) +
      Math.abs(offsetM - wantedOffsetM) * PRICE.offsetMetre +
      (present ? PRICE.shift : optional ? PRICE.launch : 0) +
      (courteous ? 0 : PRICE.discourtesy);
    return { placement, price, sudden: sudden > 0, flawless: courteous && exposed === 0 };
  }
}
