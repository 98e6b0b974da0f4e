import { named } from '../dispatch/named.js';
import { describePlace } from '../dispatch/vehicle/touchdown.js';
import { describeWind } from '../dispatch/wind/air.js';
import { clock, extent } from './page/scales.js';
import type { Report, SortieReport } from './types.js';

export interface Headline {
  label: string;
  value: string;
  detail: string;
}

export const END_WORDS = { home: 'home', elsewhere: 'down away from its pad', crashed: 'crashed', unknown: 'unknown' };

/** The few figures that head the page and that the command prints. */
export function headlines(report: Report): Headline[] {
  const { drones, plan, coverage, separation, sorties, durationS } = report;
  const flown = drones.filter(({ airborneS }) => airborneS > 0);
  const found: Headline[] = [
    { label: 'Drones flown', value: String(flown.length), detail: `of ${drones.length} heard, in ${clock(durationS)}` },
    ...flightEnds(sorties),
  ];
  if (plan && coverage) {
    const { firstAtS, greatestM } = coverage;
    const length = `${plan.lengthM.toFixed(0)} m`;
    if (firstAtS === null) {
      found.push({ label: 'Line covered', value: 'never', detail: `at best ${Math.floor(greatestM)} m of ${length}` });
    } else found.push({ label: 'Line covered', value: `at ${clock(firstAtS)}`, detail: `all ${length}` });
  }
  found.push(...keptCovered(report), ...outsideMissions(report), ...closestApproach(separation, plan?.separationM));
  const errors = sorties.flatMap(({ errorM }) => errorM ?? []);
  if (errors.length > 0) {
    const detail = `over the ground, of ${errors.length}`;
    found.push({ label: 'Worst arrival error', value: `${extent(errors)[1].toFixed(2)} m`, detail });
  }
  found.push(...leastHeight(sorties), ...wind(report));
  const energies = flown.flatMap(({ energyWh }) => energyWh ?? []);
  if (energies.length > 0) {
    const value = `${energies.reduce((a, b) => a + b).toFixed(1)} Wh`;
    found.push({ label: 'Energy', value, detail: `measured on ${energies.length} of ${flown.length}` });
  }
  return found;
}

/** The one that came nearest to the ground. */
export function lowestSortie(sorties: SortieReport[]): SortieReport | undefined {
  return sorties.filter(({ lowest }) => lowest).sort((a, b) => a.lowest!.aboveGroundM - b.lowest!.aboveGroundM)[0];
}

function leastHeight(sorties: SortieReport[]): Headline[] {
  const { sysid, lowest } = lowestSortie(sorties) ?? {};
  if (!lowest) return [];
  const detail = `drone ${sysid} at ${clock(lowest.atS)}, away from its pad`;
  return [{ label: 'Least height over the ground', value: `${lowest.aboveGroundM.toFixed(1)} m`, detail }];
}

function wind({ wind }: Report): Headline[] {
  if (!wind) return [];
  const expected = describeWind(wind.expected ?? undefined);
  const [strongest] = wind.estimates.toSorted((a, b) => b.speedMps - a.speedMps);
  if (!strongest)
    return [{ label: 'Wind', value: expected, detail: 'expected, and no estimate in flight disagreed with it' }];
  const detail = `the strongest estimate, at ${clock(strongest.atS)}; expected: ${expected}`;
  return [{ label: 'Wind', value: describeWind(strongest), detail }];
}

function flightEnds(sorties: SortieReport[]): Headline[] {
  const flights = sorties.filter(({ end }) => end);
  if (flights.length === 0) return [];
  const mishaps = flights.flatMap(({ sysid, end = 'unknown', lastPosition }) => {
    const what = end === 'unknown' ? 'has an unknown end, last seen' : END_WORDS[end];
    return end === 'home'
      ? []
      : `drone ${sysid} ${what} ${lastPosition ? describePlace(lastPosition) : 'at no known place'}`;
  });
  const value = `${flights.length - mishaps.length} of ${flights.length}`;
  return [{ label: 'Flights ended at home', value, detail: mishaps.join('; ') || 'each on its pad' }];
}

/** The station's own figure, which decided success. Only where the journal has none is the tlog's shown. */
function keptCovered({ holdCoveredFraction, outcome, coverage }: Report): Headline[] {
  // Rounded down, so that 100% means no gap at all.
  const headline = (fraction: number, detail: string) => [
    { label: 'Kept covered', value: `${(Math.floor(fraction * 1000 + 1e-6) / 10).toFixed(1)}%`, detail },
  ];
  if (holdCoveredFraction === null) return [];
  if (holdCoveredFraction !== undefined)
    return headline(holdCoveredFraction, outcome ? 'of the hold' : 'of the hold so far');
  const { coveredFraction = null, spanS = null } = coverage ?? {};
  return coveredFraction === null || spanS === null ? [] : headline(coveredFraction, `of the next ${clock(spanS)}`);
}

function outsideMissions({ outsideMissionS = [] }: Report): Headline[] {
  const longest = outsideMissionS.toSorted((a, b) => b.seconds - a.seconds);
  if (!longest[0]) return [];
  const shown = longest.slice(0, 4).map(({ sysid, seconds }) => `drone ${sysid} for ${clock(seconds)}`);
  const more = longest.length > shown.length ? ` and ${longest.length - shown.length} more` : '';
  return [{ label: 'Longest outside a mission', value: clock(longest[0].seconds), detail: shown.join(', ') + more }];
}

function closestApproach({ closest, leftOut }: Report['separation'], limitM = 0): Headline[] {
  const details: string[] = [];
  if (closest) details.push(`drones ${closest.sysids.join(' and ')} at ${clock(closest.atS)}`);
  if (closest && closest.distanceM < limitM) details.push(`UNDER the ${limitM} m limit`);
  const [passed] = leftOut.toSorted((a, b) => a.nearest.distanceM - b.nearest.distanceM);
  if (passed) {
    const { sysid, distanceM, atS } = passed.nearest;
    const unheard = leftOut.map(({ sysid }) => sysid);
    details.push(
      `leaves out ${named('drone', unheard)} while unheard`,
      `at ${clock(atS)} drone ${sysid} came within ${distanceM.toFixed(1)} m of where drone ${passed.sysid} was last heard`,
    );
  }
  const value = closest ? `${closest.distanceM.toFixed(2)} m${passed ? ' or less' : ''}` : 'unknown';
  return details.length > 0 ? [{ label: 'Closest approach', value, detail: details.join('; ') }] : [];
}
