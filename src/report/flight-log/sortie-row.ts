// One sortie's figures, from the tlog where it has them, and else from the journal.
import { groundDistance, groundLength, type Vec3 } from '../../site/geometry.js';
import type { LocalFrame } from '../../site/local-frame.js';
import type { GeoPoint } from '../../site/types.js';
import { POSITION_FRESH_S } from '../drone-log.js';
import { round } from '../round.js';
import type { HeardSortie } from './heard.js';
import { Path } from './path.js';
import type { ToldSortie } from './told.js';
import type { Aircraft, LoggedSortie } from './types.js';
import { timeOfDay, type Utc } from './utc.js';

/** It has at least one of the two. A journal's sortie that the tlog shows as several has a first and a last. */
export interface Accounts {
  sysid: number;
  heard?: HeardSortie;
  told?: ToldSortie;
  isFirst: boolean;
  isLast: boolean;
}

export interface Setting {
  frame: LocalFrame;
  utc: Utc;
  hasTerrain: boolean;
}

export type Figures = Omit<LoggedSortie, keyof Aircraft | 'number' | 'pilot' | 'incidents'>;

/** The take-off and the landing, where they are known, and the first and the last that is known of it in the air. */
export function timesOf({ heard, told, isFirst, isLast }: Accounts) {
  const isBefore = (atS: number) => !heard || atS < heard.from.atS - POSITION_FRESH_S;
  const tookOff = isFirst && !heard?.takeoff && told?.tookOff && isBefore(told.tookOff.atS) ? told.tookOff : undefined;
  const outlastsTlog = isLast && heard?.downByS === undefined;
  const down = outlastsTlog ? told?.down : undefined;
  const sightings = told?.sightings ?? [];
  const earlier = isFirst && !heard?.takeoff ? sightings.filter(({ atS }) => isBefore(atS)) : [];
  const later = heard && outlastsTlog ? sightings.filter(({ atS }) => atS > heard.to.atS + POSITION_FRESH_S) : [];

  const takeoffS = heard?.takeoff?.atS ?? (tookOff?.seen ? tookOff.atS : undefined);
  const landingS = heard?.landing?.atS ?? (down?.seen && down.end !== 'unknown' ? down.atS : undefined);
  const fromS = takeoffS ?? tookOff?.atS ?? earlier[0]?.atS ?? heard?.from.atS ?? told!.armedS;
  const toS = Math.max(fromS, landingS ?? later.at(-1)?.atS ?? heard?.to.atS ?? earlier.at(-1)?.atS ?? fromS);
  return { takeoffS, landingS, fromS, toS, downByS: heard?.downByS ?? down?.atS ?? told?.calledOffS, earlier, later };
}

export function figuresOf(accounts: Accounts, { frame, utc, hasTerrain }: Setting): Figures {
  const { heard, told, isFirst, isLast } = accounts;
  const times = timesOf(accounts);
  const { takeoffS, landingS, fromS, toS, earlier, later } = times;
  const down = isLast ? told?.down : undefined;
  const restsAt = down?.end === 'unknown' ? undefined : down?.position;
  const tail = restsAt && !heard?.touched && landingS !== undefined ? [{ atS: landingS, place: restsAt }] : [];
  const paths = [pathOf(earlier, told), heard?.path ?? new Path(), pathOf([...later, ...tail], told)].filter(
    ({ first }) => first,
  );
  const points = paths.flatMap(({ track }) => track.points());
  const greatest = (of: (path: Path) => number) => Math.max(...paths.map(of));
  const overGroundM = greatest((path) => path.highestOverGroundM);
  const isOverGround = Number.isFinite(overGroundM);
  const joinsM = paths.slice(1).map(({ first }, index) => groundLength([paths[index]!.last!, first!]));

  const origin = heard?.takeoff?.position ?? (isFirst ? told?.course.pad : undefined) ?? heard?.stood?.position;
  const reached = [...points, ...paths.map(({ farthest }) => farthest!)];
  const padElevationM = heard?.padElevationM ?? told?.course.sortie.drone.padElevationM;
  const placeOf = (at: Vec3) => rounded(frame.toGeo(at));
  const remarks = [
    ...unknownTimes(times, utc),
    !heard && !told?.tookOff && 'It was told to arm, and the records do not show whether it flew.',
    !heard &&
      `The tlog does not show it, so ${points.length > 0 ? "its figures rest on the journal's few positions" : 'nothing is measured'}.`,
    heard &&
      paths.length > 1 &&
      "Where the tlog is missing, its figures rest on the journal's few positions, and its energy is left out.",
    heard &&
      heard.unheardS > 0 &&
      `It was not heard for ${heard.unheardS.toFixed(0)} s, and may have gone higher or further.`,
    hasTerrain &&
      isOverGround &&
      paths.some((path) => path.leftTerrain) &&
      'Its greatest height leaves out flight beyond the terrain data.',
    heard?.energyWh === null && 'It gave too few readings of voltage and current for an energy.',
  ];
  return {
    takeoffUtc: takeoffS === undefined ? null : utc(takeoffS),
    landingUtc: landingS === undefined ? null : utc(landingS),
    // What the tlog shows is on the drone's own clock, which nobody sets in flight.
    flightS: round(toS - fromS + (heard ? heard.to.timeS - heard.from.timeS - (heard.to.atS - heard.from.atS) : 0), 1),
    takeoffPlace: origin ? placeOf(origin) : null,
    landingPlace: heard?.touched ? rounded(heard.touched.place) : restsAt ? rounded(restsAt) : null,
    end: told && isLast ? (down?.end ?? 'unknown') : null,
    greatestHeightM: round(isOverGround ? overGroundM : greatest((path) => path.highestM), 1),
    heightAbove: isOverGround ? 'ground' : 'take-off',
    greatestDistanceM: round(origin && Math.max(...reached.map((point) => groundDistance(origin, point))), 1),
    flownM:
      paths.length > 0
        ? round(
            [...paths.map(({ flownM }) => flownM), ...joinsM].reduce((a, b) => a + b),
            1,
          )
        : null,
    energyWh: round(heard?.energyWh, 2),
    takeoffBatteryFraction: heard?.stood?.batteryFraction ?? null,
    landingBatteryFraction: heard?.touched?.batteryFraction ?? null,
    remarks: remarks.filter((remark) => typeof remark === 'string'),
    track: points.map((point) => ({
      atS: round(point.atS, 2),
      ...placeOf(point),
      altitudeM: round(point.altitudeM, 2),
      aboveSeaM: round(hasTerrain ? point.z : (padElevationM ?? NaN) + point.altitudeM, 2),
    })),
  };
}

const rounded = ({ lat, lon }: GeoPoint) => ({ lat: round(lat, 7), lon: round(lon, 7) });

function pathOf(sightings: ToldSortie['sightings'], told: ToldSortie | undefined): Path {
  const path = new Path();
  for (const { atS, place } of sightings) {
    const { padFrame, ground } = told!.course;
    const at = padFrame.toLocal(place);
    const isOverTerrain = !ground.isLevel && ground.isKnownAt(at);
    path.add({ ...at, atS, altitudeM: place.altitudeM }, isOverTerrain ? ground.heightOf(at) : undefined);
  }
  return path;
}

function unknownTimes({ takeoffS, landingS, fromS, toS, downByS }: ReturnType<typeof timesOf>, utc: Utc): string[] {
  const time = (atS: number) => timeOfDay(utc(atS));
  const down = downByS === undefined ? '' : `, and it was down by ${time(downByS)}`;
  return [
    ...(takeoffS === undefined
      ? [`Its take-off was not seen. The record of its flight begins at ${time(fromS)}.`]
      : []),
    ...(landingS === undefined
      ? [`Its landing was not seen. The record of its flight ends at ${time(toS)}${down}.`]
      : []),
  ];
}
