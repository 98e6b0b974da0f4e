import { named } from '../dispatch/named.js';
import { clock, extent } from './page/scales.js';
import type { Report } from './types.js';

export interface Headline {
  label: string;
  value: string;
  detail: string;
}

/** The few figures that head the page and that the command prints. */
export function headlines({ drones, plan, coverage, separation, sorties, durationS }: Report): Headline[] {
  const flown = drones.filter(({ airborneS }) => airborneS > 0);
  const found: Headline[] = [
    { label: 'Drones flown', value: String(flown.length), detail: `of ${drones.length} heard, in ${clock(durationS)}` },
  ];
  if (plan && coverage) {
    const { firstAtS, coveredFraction, spanS, greatestM } = coverage;
    const length = `${plan.lengthM.toFixed(0)} m`;
    if (firstAtS === null) {
      found.push({ label: 'Line covered', value: 'never', detail: `at best ${Math.floor(greatestM)} m of ${length}` });
    } else found.push({ label: 'Line covered', value: `at ${clock(firstAtS)}`, detail: `all ${length}` });
    if (coveredFraction !== null && spanS !== null) {
      // Rounded down, so that 100% means no gap at all.
      const value = `${(Math.floor(coveredFraction * 1000 + 1e-6) / 10).toFixed(1)}%`;
      found.push({ label: 'Kept covered', value, detail: `of the next ${clock(spanS)}` });
    }
  }
  found.push(...closestApproach(separation, plan?.separationM));
  const errors = sorties.flatMap(({ errorM }) => errorM ?? []);
  if (errors.length > 0) {
    const detail = `over the ground, of ${errors.length}`;
    found.push({ label: 'Worst arrival error', value: `${extent(errors)[1].toFixed(2)} m`, detail });
  }
  const energies = flown.flatMap(({ energyWh }) => energyWh ?? []);
  if (energies.length > 0) {
    const value = `${energies.reduce((a, b) => a + b).toFixed(1)} Wh`;
    found.push({ label: 'Energy', value, detail: `measured on ${energies.length} of ${flown.length}` });
  }
  return found;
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
