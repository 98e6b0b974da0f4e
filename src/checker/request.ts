// A plan carries its own copy of the line, the drones and the rules, and the station flies by that copy.
import { isDeepStrictEqual } from 'node:util';
import type { Drone, FlightRules, Plan, Sortie } from '../planning/types.js';
import { samePlace } from './route.js';
import { zoneMarginOf, type Terms } from './terms.js';

/** All that the other checks read of a drone, but for its position. */
const FIGURES = [
  'pad',
  'radiusM',
  'altitudeM',
  'chargeWh',
  'airframe',
  'ceilingM',
  'maxRangeM',
  'failsafeWh',
  'failsafes',
  'fence',
] as const satisfies (keyof Drone)[];

/** The reaction time only guides placement: no plan is refused for it. */
type Limit = Exclude<keyof FlightRules, 'reactionS' | 'zoneMarginM' | 'terrainAllowanceM' | 'heightDriftM'>;

const LAXER: Record<Limit, 'higher' | 'lower'> = {
  overlapM: 'lower',
  ceilingM: 'higher',
  maxRangeM: 'higher',
  separationM: 'lower',
  trackingMarginM: 'lower',
  minTransitAltitudeM: 'lower',
  minHoldS: 'lower',
  reserveFraction: 'lower',
};

export function droneProblems(sorties: Sortie[], { drones }: Terms): string[] {
  if (!drones) return [];
  return sorties.flatMap(({ sysid, drone }) => {
    const given = drones.find((each) => each.sysid === sysid);
    if (!given) return [`Drone ${sysid}: it flies, but was not offered.`];
    const changed: string[] = FIGURES.filter((key) => !isDeepStrictEqual(drone[key], given[key]));
    if (drone.airborne !== given.airborne || !samePlace(drone.position, given.position)) changed.push('position');
    return changed.map((key) => `Drone ${sysid}: its sortie was planned for another ${key} than it has.`);
  });
}

export function jobProblems(plan: Plan, { rules, site, line, options }: Terms): string[] {
  const problems = (Object.keys(LAXER) as Limit[])
    .filter((key) => !(LAXER[key] === 'lower' ? plan.rules[key] >= rules[key] : plan.rules[key] <= rules[key]))
    .map((key) => `The plan would be flown with ${key} at ${plan.rules[key]}, not the ${rules[key]} that was set.`);
  const [statedM, givenM] = [plan.site?.heightErrorM ?? 0, site?.heightErrorM ?? 0];
  if (statedM < givenM) problems.push(`The plan would be flown with a height error of ${statedM} m, not ${givenM} m.`);
  if (!(zoneMarginOf(plan.rules) >= zoneMarginOf(rules))) {
    problems.push(
      `The plan would be flown with zoneMarginM at ${zoneMarginOf(plan.rules)}, not ${zoneMarginOf(rules)}.`,
    );
  }
  if (!isDeepStrictEqual(plan.site?.zones ?? [], site?.zones ?? [])) {
    problems.push('The plan would be flown with other zones than those that were given.');
  }
  const isGiven = (given: Plan['line']) =>
    given.length === plan.line.length &&
    given.every(({ lat, lon }, index) => lat === plan.line[index]!.lat && lon === plan.line[index]!.lon);
  if (line && !isGiven(line)) problems.push('The plan is for another line than the one that was given.');
  if (options && !options.partial && plan.dark.length > 0) {
    problems.push('The plan leaves part of the line dark, but all of it was asked for.');
  }
  return problems;
}
