import { createHash } from 'node:crypto';
import { HoverlineError } from '../errors.js';
import { hoverS } from '../performance/energy.js';
import { notesOnExposures } from './exposure-notes.js';
import { exposuresAmong, stationedAt } from './exposure.js';
import { aircraftOf, type Placement } from './aircraft.js';
import { siteOf } from './job.js';
import type { FleetJob } from './layout.js';
import { Line } from '../site/line.js';
import { notesOn } from './notes.js';
import { assertPadsAreOnKnownGround, notesOnGround } from './ground-notes.js';
import { lowRtlsOf } from './low-rtl.js';
import { assertPadsAreApart, marginsOf, notesOnMargins } from './margin-notes.js';
import { costsAlong } from './placement/reach.js';
import { costAt } from './placement/straight-trip.js';
import { profilesOf } from './profiles.js';
import { assertHeadway, notesOnWind } from './wind-notes.js';
import { detourWh } from './routing/detours.js';
import { searchLayout, type Found, type Hooks } from './search.js';
import { sortieOf } from './sortie.js';
import type { Objective, Plan, PlanOptions, PlanRequest } from './types.js';
import { assertPadsAreClear, notesOnZones, rtlCrossingsOf } from './zone-notes.js';

/** Costs that differ by less than this share are the same. */
const PRECISION = 1e-7;
/** Further from the origin of the line's frame, the curve of the earth opens seams between footprints. */
const FLAT_WITHIN_M = 50_000;

/** Stations, separated routes and holds that cover a line. Throws a HoverlineError that says why if there are none. */
export function planDeployment(request: PlanRequest, hooks: Hooks = {}): Plan {
  const { line: points, drones, rules, options } = request;
  const repeated = drones.find(({ sysid }, index) => drones.findIndex((other) => other.sysid === sysid) < index);
  if (repeated) {
    throw new HoverlineError('bad-fleet', `Drone ${repeated.sysid} is listed twice: give each drone its own sysid.`);
  }
  const line = new Line(points);
  const terms = { line, rules, site: siteOf(request) };
  const fleet = drones.map((drone) => aircraftOf(drone, terms)).sort((a, b) => a.sysid - b.sysid);
  const job = { ...terms, fleet };
  assertPadsAreOnKnownGround(job);
  assertPadsAreClear(fleet);
  assertPadsAreApart(fleet);
  const found = searchLayout(job, options, hooks);
  assertHeadway(found.flights);
  if (found.flights.some(({ placement }) => Math.hypot(placement!.point.x, placement!.point.y) > FLAT_WITHIN_M)) {
    throw new HoverlineError(
      'bad-line',
      `The line reaches more than ${FLAT_WITHIN_M / 1000} km from its first point, too far for one plan: split it.`,
    );
  }

  const sorties = found.flights.map((flight, index) => sortieOf(flight, found.holds.holdsS[index]!));
  const stations = sorties.map(({ station }) => station!).sort((a, b) => a.alongM - b.alongM);
  const firstToLeave = sorties.reduce((a, b) => (b.timetable.leaveS < a.timetable.leaveS ? b : a));
  const lastArriveS = Math.max(...sorties.map(({ timetable }) => timetable.arriveS));
  const stationed = found.flights.map((flight) => stationedAt(flight.aircraft, flight.placement!.point, flight));
  const exposures = exposuresAmong(stationed, job);
  const dark = line.darkStretches(stations.map(({ covers }) => covers));
  const rtlCrossings = rtlCrossingsOf(found.flights);
  const lowRtls = lowRtlsOf(found.flights, job);
  const { ground } = fleet[0]!;
  const content = {
    line: points,
    lengthM: line.lengthM,
    rules,
    site: job.site,
    stations,
    sorties,
    spares: fleet.map(({ drone }) => drone).filter((drone) => !sorties.some(({ sysid }) => sysid === drone.sysid)),
    dark,
    solver: certificate(job, found, options),
    maxEnergyWh: Math.max(...stations.map(({ energyWh }) => energyWh)),
    maxRoutedEnergyWh: Math.max(...stations.map(({ routedEnergyWh }) => routedEnergyWh)),
    endurance: { coveredS: firstToLeave.timetable.leaveS - lastArriveS, limitedBySysid: firstToLeave.sysid },
    exposures,
    ...(rtlCrossings.length > 0 && { rtlCrossings }),
    ...(lowRtls.length > 0 && { lowRtls }),
    margins: marginsOf(job),
    ...(!ground.isLevel && { profiles: profilesOf(found.flights, line, ground) }),
    notes: [
      ...notesOnGround(job, found.flights, lowRtls),
      ...notesOnWind(job.site),
      ...notesOnMargins(job),
      ...notesOn(job, found),
      ...notesOnZones(job, dark, rtlCrossings),
      ...notesOnExposures(exposures, found.danger),
    ],
  };
  const id = createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 16);
  return { format: 'hoverline-plan', version: 1, id, ...content };
}

/** The solver's cost, with what the way round zones adds to it. For `endurance` that way is flown out and home. */
function costOf({ aircraft, point }: Placement, objective: Objective): number {
  const extraWh = detourWh(aircraft, point);
  const extra = objective === 'energy' ? extraWh : hoverS(2 * extraWh, aircraft.performance);
  return costAt(aircraft, point, objective) + extra;
}

/** The value is that of the stations as they will be flown, and the bound that of the problem as it was set. */
function certificate({ line, fleet }: FleetJob, { flights, first, span }: Found, options: PlanOptions): Plan['solver'] {
  const { objective, algorithm, seed } = options;
  const cost = Math.max(...flights.map(({ placement }) => costOf(placement!, objective)));
  const isSameStretch = first?.covered.from === span.fromM && first.covered.to === span.toM && !span.excused?.length;
  // A bound for one stretch says nothing of another, of which we know only that somebody must fly.
  const costs = fleet.map((aircraft) => costsAlong(aircraft, line, objective));
  const proven = isSameStretch ? first.lowerBound : Math.min(...costs.map(({ least }) => least));
  // Over hills and in wind the solver works from samples of the cost, and its proof holds only as far as they do.
  const error = Math.max(...costs.map((each) => each.error));
  const bound = Math.min(proven - error, cost);
  const matches = (other: number): boolean => cost - other <= PRECISION * Math.abs(other);
  const optimal = isSameStretch && (matches(bound) || (first.optimal && matches(first.maxCost - error)));
  const sign = objective === 'energy' ? 1 : -1;
  const gap = optimal ? 0 : (cost - bound) / (Math.abs(bound) || Math.abs(cost) || 1);
  return { objective, algorithm, seed, value: sign * cost, bound: sign * bound, gap, optimal };
}
