// A plan carries its own copy of the line, the drones and the rules, and the station flies by that copy.
import { isDeepStrictEqual } from 'node:util';
import type { Drone, FlightRules, Plan, Sortie } from '../planning/types.js';
import type { Site } from '../site/site.js';
import { samePlace } from './route.js';
import { clearanceOf, marginsOf, padSpacingOf, rulesOn, type Terms } from './terms.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

/** All that the other checks read of a drone, but for its position. */
const FIGURES = [
  'pad',
  'takeoffPad',
  'accuracyM',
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
type Limit = Exclude<keyof FlightRules, 'reactionS'>;

const LAXER: Record<Limit, 'higher' | 'lower'> = {
  overlapM: 'lower',
  ceilingM: 'higher',
  maxRangeM: 'higher',
  separationM: 'lower',
  trackingMarginM: 'lower',
  minTransitAltitudeM: 'lower',
  minHoldS: 'lower',
  reserveFraction: 'lower',
  zoneMarginM: 'lower',
  terrainAllowanceM: 'lower',
  heightDriftM: 'lower',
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

function siteProblems(stated: Site | undefined, given: Site | undefined): string[] {
  const faults: string[] = [];
  for (const [key, name] of [
    ['heightErrorM', 'height'],
    ['positionErrorM', 'position'],
  ] as const) {
    const [statedM, givenM] = [stated?.[key] ?? 0, given?.[key] ?? 0];
    if (statedM < givenM) faults.push(`with a ${name} error of ${statedM} m, not ${givenM} m`);
  }
  const differ = (part: (site: Site | undefined) => unknown): boolean => !isDeepStrictEqual(part(stated), part(given));
  if (differ((site) => site?.zones ?? [])) faults.push('with other zones than those that were given');
  if (differ((site) => site?.ground ?? { kind: 'level' })) faults.push('over other ground than was given');
  if (differ((site) => [site?.wind?.fromDeg, site?.wind?.speedMps, site?.wind?.gustMps])) {
    faults.push('in another wind than was given');
  }
  return faults.map((fault) => `The plan would be flown ${fault}.`);
}

function marginProblems({ margins }: Plan, terms: Terms): string[] {
  if (!margins) return [];
  const rules = rulesOn(terms);
  const needed = [
    ['clearanceM', clearanceOf(rules)],
    ['overlapM', rules.overlapM],
    ['padSpacingM', padSpacingOf(terms.site?.positionErrorM ?? 0)],
  ] as const;
  return needed
    .filter(([key, neededM]) => !(margins[key] >= neededM - POSITION_TOLERANCE_M))
    .map(([key, neededM]) => `The plan gives its ${key} as ${margins[key]}, but the site needs ${metres(neededM)}.`);
}

export function jobProblems(plan: Plan, terms: Terms): string[] {
  const { rules, site, line, options } = terms;
  const [stated, set] = [
    { ...plan.rules, ...marginsOf(plan.rules) },
    { ...rules, ...marginsOf(rules) },
  ];
  const problems = (Object.keys(LAXER) as Limit[])
    .filter((key) => !(LAXER[key] === 'lower' ? stated[key] >= set[key] : stated[key] <= set[key]))
    .map((key) => `The plan would be flown with ${key} at ${stated[key]}, not the ${set[key]} that was set.`);
  problems.push(...siteProblems(plan.site, site), ...marginProblems(plan, terms));
  const isGiven = (given: Plan['line']) =>
    given.length === plan.line.length &&
    given.every(({ lat, lon }, index) => lat === plan.line[index]!.lat && lon === plan.line[index]!.lon);
  if (line && !isGiven(line)) problems.push('The plan is for another line than the one that was given.');
  if (options && !options.partial && plan.dark.length > 0) {
    problems.push('The plan leaves part of the line dark, but all of it was asked for.');
  }
  return problems;
}
