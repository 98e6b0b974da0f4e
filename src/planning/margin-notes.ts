// What the operator is told about position error, in a plan or in a refusal.
import { HoverlineError } from '../errors.js';
import { groundDistance } from '../site/geometry.js';
import {
  extraAcrossM,
  extraUpM,
  NOMINAL_ERROR_M,
  overlapOn,
  padSpacingM,
  pairErrorM,
  separationOn,
  SIGMAS,
} from '../site/margins.js';
import type { Aircraft } from './aircraft.js';
import { padElevationsM, type Terms } from './job.js';
import type { FleetJob } from './layout.js';
import type { Margins } from './types.js';

const rounded = (metres: number): number => Math.round(100 * metres) / 100;
const shown = (metres: number): string => `${Number(metres.toFixed(1))} m`;

export function marginsOf({ rules, site }: Terms): Margins {
  return {
    clearanceM: rounded(separationOn(site, rules) + rules.trackingMarginM),
    overlapM: rounded(overlapOn(site, rules)),
    padSpacingM: rounded(padSpacingM(site.positionErrorM ?? 0)),
    extraArrivalM: rounded(extraAcrossM(site) / 2),
  };
}

/** Any drone may come to fly, and must then be able to land beside the others. */
export function assertPadsAreApart(fleet: Aircraft[]): void {
  let worst: { a: Aircraft; b: Aircraft; apartM: number; errorM: number; shortM: number } | undefined;
  for (const [index, a] of fleet.entries()) {
    for (const b of fleet.slice(0, index)) {
      if (a.drone.accuracyM === undefined || b.drone.accuracyM === undefined) continue;
      const errorM = pairErrorM(a.drone.accuracyM, b.drone.accuracyM);
      const apartM = groundDistance(a.pad, b.pad);
      const shortM = padSpacingM(errorM) - apartM;
      if (shortM > (worst?.shortM ?? 0)) worst = { a, b, apartM, errorM, shortM };
    }
  }
  if (!worst) return;
  const { a, b, apartM, errorM } = worst;
  const accuracyM = Math.max(a.drone.accuracyM!, b.drone.accuracyM!);
  // The pads are known only by the same wandering receivers, so the bare spacing would be refused half the time.
  const enoughM = Math.ceil(padSpacingM(errorM) + errorM / 2);
  throw new HoverlineError(
    'pads-too-close',
    `The pads of drones ${Math.min(a.sysid, b.sysid)} and ${Math.max(a.sysid, b.sysid)} are ${shown(apartM)} apart. With the accuracy of ${shown(accuracyM)} that they report, one could land on the other within ${shown(padSpacingM(errorM))}. Set the pads at least ${enoughM} m apart, or use RTK.`,
  );
}

function spreadOfPads({ rules, site, fleet }: FleetJob): string[] {
  if (site.heightErrorM === 0) return [];
  const elevationsM = padElevationsM(fleet.map(({ drone }) => drone));
  const [lowM, highM] = [Math.min(...elevationsM), Math.max(...elevationsM)];
  const reported =
    site.ground.kind === 'terrain'
      ? "The pads' reported elevations do not follow the terrain. "
      : highM > lowM
        ? `The pads report elevations from ${lowM.toFixed(1)} to ${highM.toFixed(1)} m, so the ground may not be level: give --terrain. `
        : '';
  return [
    `${reported}Heights may be out by ${site.heightErrorM} m between drones, so they are kept ${shown(separationOn(site, rules))} apart instead of ${rules.separationM} m.`,
  ];
}

export function notesOnMargins(job: FleetJob): string[] {
  const { rules, site, fleet } = job;
  const margins = marginsOf(job);
  const accuraciesM = fleet.flatMap(({ drone }) => drone.accuracyM ?? []);
  const worst = accuraciesM.length > 0 ? `, at worst ${Number(Math.max(...accuraciesM).toFixed(2))} m` : '';
  const driftM = extraUpM(site, rules) - site.heightErrorM;
  const causes = [
    site.positionErrorM === undefined
      ? `No drone reports its accuracy here, so two are taken to be out by no more than ${NOMINAL_ERROR_M} m; without RTK, expect wider margins in the field`
      : `By the accuracy that the drones report${worst}, two may be out by ${shown(site.positionErrorM)} (${SIGMAS} sigma)`,
    ...(driftM > 0 ? [`Barometers may drift ${rules.heightDriftM} m apart`] : []),
  ];
  const arrival = margins.extraArrivalM > 0 ? ` Arrival is allowed ${shown(margins.extraArrivalM)} more.` : '';
  return [
    `Routes keep ${shown(margins.clearanceM)} apart, and ${shown(margins.overlapM)} is taken off each radius.${arrival} ${causes.join('. ')}.`,
    ...spreadOfPads(job),
  ];
}
