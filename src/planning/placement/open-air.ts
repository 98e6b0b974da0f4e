// Where zones let a drone have its station.
import { groundDistance, type Vec3 } from '../../site/geometry.js';
import { commonStretches, type Line } from '../../site/line.js';
import type { Prism } from '../../site/prism.js';
import type { Stretch } from '../../site/types.js';
import type { Aircraft, Placement } from '../aircraft.js';
import { remembered } from '../remembered.js';
import { isCutOff } from '../walls.js';
import { stretchesWhere } from './footing.js';

/** Beyond the margin: the least that a station keeps, and what is aimed at so that it does. */
const SLACK_M = { least: 0.1, aimed: 0.3 };
/** Ground that is clear but cut off is crossed in steps of this. */
const CUT_OFF_STEP_M = 2;

/** Over terrain a limit is taken span by span, which can make it this much tighter than it is at one point. */
const SPAN_SLACK_M = 0.5;

function spansStation({ zones, drone: { altitudeM }, ground }: Aircraft, prism: Prism, groundM: number): boolean {
  const marginM = zones.marginM + (ground.isLevel ? 0 : SPAN_SLACK_M);
  return prism.aboveGround(groundM).spans(altitudeM, altitudeM, marginM);
}

function atWorkingHeight(aircraft: Aircraft, place: Vec3): Prism[] {
  const groundM = aircraft.ground.elevationAt(place);
  return aircraft.zones.prisms.filter((prism) => spansStation(aircraft, prism, groundM));
}

/** How much further than the margin a place is from these, up to the slack that is aimed at. */
function spareM(prisms: Prism[], point: Vec3, marginM: number): number {
  return (
    prisms.reduce((leastM, { outline }) => Math.min(leastM, outline.gapM(point, leastM)), marginM + SLACK_M.aimed) -
    marginM
  );
}

export function isOpenAt(aircraft: Aircraft, point: Vec3): boolean {
  const { prisms, marginM } = aircraft.zones;
  if (prisms.length === 0) return true;
  return spareM(atWorkingHeight(aircraft, point), point, marginM) >= SLACK_M.least && !isCutOff(aircraft, point);
}

/** Whether a zone rules out the place on the line abreast of a station. */
export function isBesideZone({ aircraft, alongM }: Pick<Placement, 'aircraft' | 'alongM'>, line: Line): boolean {
  return !isOpenAt(aircraft, line.pointAt(alongM));
}

const stretchesOf = remembered<Stretch[]>();

/** The parts of the line over which a station would be within a prism's margin, if it were at that height. */
function stretchesUnder(prism: Prism, line: Line, marginM: number): Stretch[] {
  return stretchesOf(prism, String(marginM), () =>
    line.segments.flatMap(({ start, end, fromM, toM }) => {
      const alongM = (metres: number): number => fromM + (metres * (toM - fromM)) / groundDistance(start, end);
      return prism.outline
        .stretchesNear(start, end, marginM + SLACK_M.aimed)
        .map((near) => ({ fromM: alongM(near.fromM), toM: alongM(near.toM) }));
    }),
  );
}

/** The parts of the line over which its station would be within a prism's margin. */
export function stretchesBarred(aircraft: Aircraft, prism: Prism, line: Line): Stretch[] {
  const under = (): Stretch[] => stretchesUnder(prism, line, aircraft.zones.marginM);
  if (!prism.onDatum.low && !prism.onDatum.high) return spansStation(aircraft, prism, 0) ? under() : [];
  if (under().length === 0) return [];
  const clear = stretchesWhere(aircraft, line, ({ groundM }) => !spansStation(aircraft, prism, groundM));
  return commonStretches(line.darkStretches(line.darkStretches(under())), line.darkStretches(clear));
}

/** The parts of the line over which it may have its station. */
export function openStretches(aircraft: Aircraft, line: Line): Stretch[] {
  const { prisms } = aircraft.zones;
  if (prisms.length === 0) return [{ fromM: 0, toM: line.lengthM }];
  return stretchesOf(aircraft, '', () =>
    line
      .darkStretches(prisms.flatMap((prism) => stretchesBarred(aircraft, prism, line)))
      .filter(({ fromM, toM }) => !isCutOff(aircraft, line.pointAt((fromM + toM) / 2))),
  );
}

/** The least offset to each side of the line at which it may have its station, within its radius. */
export function openOffsets(aircraft: Aircraft, line: Line, alongM: number): number[] {
  const { zones, drone } = aircraft;
  const offsets = [1, -1].flatMap((side) => {
    for (let offsetM = 0; offsetM < drone.radiusM;) {
      const point = line.pointAt(alongM, side * offsetM);
      const leftM = spareM(atWorkingHeight(aircraft, point), point, zones.marginM);
      if (leftM < SLACK_M.least) offsetM += SLACK_M.aimed - leftM;
      else if (isCutOff(aircraft, point)) offsetM += CUT_OFF_STEP_M;
      else return side * offsetM || 0;
    }
    return [];
  });
  return [...new Set(offsets)];
}
