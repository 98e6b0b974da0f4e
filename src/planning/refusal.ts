import { HoverlineError } from '../errors.js';
import { solveCoverage } from '../solver/solve-coverage.js';
import { canWork, type Aircraft } from './aircraft.js';
import type { Line } from '../site/line.js';
import { extraAcrossM, overlapOn, separationOn } from '../site/margins.js';
import { groundRefusal, unfootedLineRefusal } from './ground-notes.js';
import type { Job } from './job.js';
import { listed } from './listed.js';
import { windRefusal } from './wind-notes.js';
import { allowedStretches, candidateOf, inRange } from './placement/reach.js';
import type { FleetJob } from './layout.js';
import type { Inseparable } from './routing/router.js';
import type { FlightRules } from './types.js';
import type { Stretch } from '../site/types.js';
import { blockedLineRefusal, noWayRefusal } from './zone-notes.js';

const DIAGNOSIS_MS = 1000;

/** Rounded up, so that a shortfall never reads as none. */
const metres = (value: number): string => `${Math.ceil(value * 10 - 1e-6) / 10} m`;

export function isCannotCover(error: unknown): boolean {
  return error instanceof HoverlineError && error.code === 'cannot-cover';
}

function longestCoverM(fleet: Aircraft[], line: Line, allowed: (aircraft: Aircraft) => Stretch[]): number {
  const candidates = fleet
    .filter((aircraft) => allowed(aircraft).length > 0)
    .map((aircraft) => candidateOf(aircraft, line, 'energy', allowed(aircraft)));
  if (candidates.length === 0) return 0;
  try {
    const { covered } = solveCoverage(
      { length: line.lengthM, candidates },
      { partial: true, timeLimitMs: DIAGNOSIS_MS },
    );
    return covered.to - covered.from;
  } catch (error) {
    if (isCannotCover(error)) return 0;
    throw error;
  }
}

/** Applies the limits one at a time, and names the first with which the line cannot be covered. */
export function whyNotCovered(job: FleetJob): HoverlineError {
  const { fleet, line, rules } = job;
  const { lengthM } = line;
  const spanM = (some: Aircraft[]): number =>
    some.reduce((sum, { halfWidthM }) => sum + 2 * Math.max(0, halfWidthM), 0);
  const short = (coveredM: number): string => `${metres(lengthM - coveredM)} short of the ${metres(lengthM)} line`;

  if (spanM(fleet) < lengthM) {
    return new HoverlineError(
      'fleet-too-small',
      `The fleet is too small: with ${metres(overlapOn(job.site, rules))} of overlap off each radius it is ${short(spanM(fleet))}. Add drones, shorten the line, or ask for a partial plan.`,
    );
  }
  const working = fleet.filter(canWork);
  const high = fleet.filter(({ drone, ceilingM }) => drone.altitudeM > ceilingM);
  if (spanM(working) < lengthM) {
    const { drone, ceilingM } = high[0]!;
    const limit = ceilingM < rules.ceilingM ? 'its fence' : 'the ceiling';
    return new HoverlineError(
      'above-ceiling',
      `Drone ${drone.sysid} works at ${drone.altitudeM} m, above ${limit} of ${ceilingM} m, and without ${listed(high)} the fleet is ${short(spanM(working))}. Lower altitude_m, or raise ${limit}.`,
    );
  }
  const inRangeM = longestCoverM(working, line, (aircraft) => inRange(aircraft, line));
  if (inRangeM < lengthM * (1 - 1e-9)) {
    const fenced = working.filter(({ rangeM }) => rangeM < rules.maxRangeM);
    const fences = fenced.length > 0 ? ` and the fence of ${listed(fenced)}` : '';
    return new HoverlineError(
      'out-of-range',
      `The line is out of range: within ${rules.maxRangeM} m of the pads${fences}, the fleet is ${short(inRangeM)}. Check the line's coordinates, move the pads nearer, or raise the greatest range.`,
    );
  }
  const hindered = windRefusal(working) ?? unfootedLineRefusal(working, line);
  if (hindered) return hindered;
  const allowed = (aircraft: Aircraft): Stretch[] => allowedStretches(aircraft, line, rules.minHoldS);
  const chargedM = longestCoverM(working, line, allowed);
  const blocked = chargedM >= lengthM * (1 - 1e-9) && blockedLineRefusal(job);
  if (blocked) return blocked;
  const weakest = working.reduce((a, b) => (b.drone.chargeWh - b.reserveWh < a.drone.chargeWh - a.reserveWh ? b : a));
  return new HoverlineError(
    'battery-too-low',
    `The batteries are too low: to fly out, hold for ${rules.minHoldS} s and land with the reserve leaves the fleet ${short(chargedM)}, and drone ${weakest.sysid} has least, ${weakest.drone.chargeWh.toFixed(1)} Wh. Charge them, move the pads nearer, or ${chargedM > 0 ? 'ask for a partial plan' : 'shorten the least hold'}.`,
  );
}

export function batteryRefusal(aircraft: Aircraft, shortS: number, rules: FlightRules): HoverlineError {
  const { ground, ceilingM, floorM } = aircraft;
  const hugging =
    !ground.isLevel && ceilingM < 2 * floorM
      ? ' A higher ceiling would save the stops that it makes to follow the ground.'
      : '';
  return new HoverlineError(
    'battery-too-low',
    `Drone ${aircraft.sysid} has too little battery: with its detours and its waits for the others, it is ${Math.ceil(shortS)} s short of holding for ${rules.minHoldS} s and landing with the reserve. Charge it, spread the pads out, or use fewer drones.${hugging}`,
  );
}

export function separationRefusal({ sysid, otherSysid, hindrance }: Inseparable, job: Job): HoverlineError {
  if (hindrance) return hindrance.zone ? noWayRefusal(sysid, hindrance.zone) : groundRefusal(sysid, hindrance, job);
  const { rules, site } = job;
  const errorM = separationOn(site, rules) - rules.separationM;
  const cause =
    extraAcrossM(site) >= errorM
      ? 'the accuracy that the drones report'
      : site.heightErrorM > 0
        ? "the spread of the pads' elevations"
        : 'barometric drift';
  const parts =
    errorM > 0 ? `separation, tracking margin and ${metres(errorM)} for ${cause}` : 'separation and tracking margin';
  return new HoverlineError(
    'cannot-separate',
    `Drones ${Math.min(sysid, otherSysid)} and ${Math.max(sysid, otherSysid)} cannot be kept ${metres(separationOn(site, rules) + rules.trackingMarginM)} apart (${parts}): drone ${otherSysid} leaves drone ${sysid} no room. Give them different heights, move their pads, or raise the ceiling.`,
  );
}
