// Nothing in this folder shares logic with the solver or the planner: a fault in either has to get past a second
// working of the same sums. Each function returns one line a problem, and an empty list is a pass.
import { messageOf } from '../errors.js';
import type { Plan, Sortie, Traffic } from '../planning/types.js';
import type { MissionItem } from '../autopilot/mission.js';
import { coverageProblems } from './coverage.js';
import { batteryProblems, holdProblems, timetableProblems } from './endurance.js';
import { flightOf } from './flight.js';
import { projectionAbout } from './ground.js';
import { missionFault } from './mission.js';
import { figureProblems, numberProblems, termProblems } from './numbers.js';
import { replayProblems } from './replay.js';
import { repeatProblems, rosterProblems } from './roster.js';
import { routeProblems, shapeProblems } from './route.js';
import { spacingProblems, trafficProblems, waitProblems } from './spacing.js';
import { rulesOn, type Terms } from './terms.js';

export function checkPlan(plan: Plan, terms: Terms): string[] {
  return inStages(
    'The plan',
    () => [...termProblems(terms.rules, terms.site), ...numberProblems('The plan', { ...plan, sorties: [] })],
    () => plan.sorties.flatMap(figureProblems),
    () => [
      ...(plan.line.length < 2 ? ['The line has fewer than two points.'] : []),
      ...(plan.sorties.length === 0 ? ['The plan flies no drone.'] : []),
      ...repeatProblems(plan.sorties),
      ...rosterProblems(plan),
      ...plan.sorties.flatMap(shapeProblems),
    ],
    () => {
      const { sorties, stations } = plan;
      const rules = rulesOn(terms);
      const project = projectionAbout(stations[Math.floor(stations.length / 2)]!);
      const flights = sorties.map((sortie) => flightOf(sortie, project));
      return [
        ...coverageProblems({ ...plan, rules }, project),
        ...sorties.flatMap((sortie) => routeProblems(sortie, rules)),
        ...flights.flatMap((flight) => [...batteryProblems(flight, rules), ...timetableProblems(flight)]),
        ...holdProblems(flights, rules),
        ...waitProblems(flights, []),
        ...spacingProblems(flights, rules),
        ...replayProblems(flights, rules.separationM),
      ];
    },
  );
}

/** For changes in flight. `sorties` are in order of release, and each replaces any traffic with its sysid. */
export function checkSorties(sorties: Sortie[], traffic: Traffic[], terms: Terms): string[] {
  if (sorties.length === 0) return [];
  const others = traffic.filter((other) => !sorties.some(({ sysid }) => sysid === other.sysid));
  return inStages(
    'The change of plan',
    () => [
      ...termProblems(terms.rules, terms.site),
      ...sorties.flatMap(figureProblems),
      ...others.flatMap(({ sysid, parksAt, route }) => numberProblems(`Drone ${sysid}`, { parksAt, route })),
    ],
    () => [...repeatProblems(sorties), ...sorties.flatMap(shapeProblems)],
    () => {
      const rules = rulesOn(terms);
      const project = projectionAbout(sorties[0]!.drone.pad);
      const flights = sorties.map((sortie) => flightOf(sortie, project));
      return [
        ...sorties.flatMap((sortie) => routeProblems(sortie, rules)),
        ...flights.flatMap((flight) => batteryProblems(flight, rules)),
        ...waitProblems(flights, others),
        ...spacingProblems(flights, rules),
        ...trafficProblems(flights, others, rules, project),
      ];
    },
  );
}

export function checkMission(sortie: Sortie, items: MissionItem[]): string[] {
  const subject = `Drone ${sortie.sysid}`;
  return inStages(
    subject,
    () => [...figureProblems(sortie), ...numberProblems(subject, { items })],
    () => shapeProblems(sortie),
    () => {
      const fault = missionFault(sortie, items);
      return fault ? [`${subject}: ${fault}.`] : [];
    },
  );
}

/** Each stage relies on those before it. What is too malformed to check has not passed. */
function inStages(subject: string, ...stages: (() => string[])[]): string[] {
  try {
    for (const stage of stages) {
      const problems = stage();
      if (problems.length > 0) return problems;
    }
    return [];
  } catch (error) {
    return [`${subject}: it is too malformed to check (${messageOf(error)}).`];
  }
}
