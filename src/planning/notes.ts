import { coversFromBeside } from './placement/gap.js';
import { canHover } from '../performance/wind.js';
import type { Flight } from './routing/flights.js';
import type { Aircraft } from './aircraft.js';
import { distance, groundDistance } from '../site/geometry.js';
import { stepOf } from './job.js';
import type { FleetJob, Layout } from './layout.js';
import { isBesideZone } from './placement/open-air.js';
import { allowedStretches } from './placement/reach.js';
import { listed } from './listed.js';
import { TIME_MARGINS_S } from './scheduling/stagger.js';

const CLOSE_PADS_M = 2;

function fliesLow({ aircraft, outbound, homebound }: Flight): boolean {
  return (
    aircraft.ground.isLevel &&
    [outbound, ...homebound].some((path) =>
      path.some(
        (to, i) => i > 0 && groundDistance(path[i - 1]!, to) > 1 && Math.max(path[i - 1]!.z, to.z) < aircraft.floorM,
      ),
    )
  );
}

/** What the operator should know before saying yes. */
export function notesOn(job: FleetJob, { flights, holds }: Layout): string[] {
  const { line, rules, fleet } = job;
  const flying = flights.map(({ aircraft }) => aircraft).sort((a, b) => a.sysid - b.sysid);
  const idle = fleet.filter((aircraft) => !flying.includes(aircraft));
  const those = (test: (flight: Flight) => boolean): Aircraft[] => flights.filter(test).map(({ aircraft }) => aircraft);
  const hasClosePad = (aircraft: Aircraft): boolean =>
    fleet.some((other) => other !== aircraft && distance(other.pad, aircraft.pad) < CLOSE_PADS_M);

  const remarks: [string, Aircraft[]][] = [
    [
      'Energy figures partly from the default airframe',
      flying.filter(({ drone: { sources } }) => sources.hoverW === 'default' || sources.capacityWh === 'default'),
    ],
    ['Battery taken to be full', flying.filter(({ drone }) => drone.sources.chargeWh === 'default')],
    [`Pads under ${CLOSE_PADS_M} m apart, so one drone may land on another`, fleet.filter(hasClosePad)],
    [
      'Station moved off the line, to keep clear of another drone, its pad or its RTL',
      those(({ placement }) => placement?.offsetM !== 0 && !isBesideZone(placement!, line)),
    ],
    ['Station moved off the line, to keep clear of a zone', those(({ placement }) => isBesideZone(placement!, line))],
    ['Flies below the transit height, to pass under a station', those(fliesLow)],
    [
      'Radius too small for one spare to cover its whole stretch from beside it, so a relief may take two',
      idle.length > 0 ? flying.filter((aircraft) => !coversFromBeside(aircraft, aircraft.halfWidthM, stepOf(job))) : [],
    ],
    ['Not used, because it works above the ceiling', idle.filter(({ drone, ceilingM }) => drone.altitudeM > ceilingM)],
    ['Not used, because its radius is within the overlap margin', idle.filter(({ halfWidthM }) => halfWidthM <= 0)],
    [
      'Not used, because its battery or range does not reach the line',
      idle.filter(
        (aircraft) => canHover(aircraft.performance) && allowedStretches(aircraft, line, rules.minHoldS).length === 0,
      ),
    ],
    ['Not used, because the wind is too strong for it', idle.filter(({ performance }) => !canHover(performance))],
    ['Aloft and not needed, so it stays where it is until recalled', idle.filter(({ drone }) => drone.airborne)],
  ];
  return [
    ...remarks.filter(([, some]) => some.length > 0).map(([text, some]) => `${text}: ${listed(some)}.`),
    ...(holds.marginS < TIME_MARGINS_S[0]
      ? [
          `Batteries are tight: with the station dead, the drones come home with only ${holds.marginS} s between them to spare.`,
        ]
      : []),
  ];
}
