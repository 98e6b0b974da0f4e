// Nothing in this folder shares logic with the solver or the planner: a fault in either has to get past a second
// working of the same sums. Each function returns one line a problem, and an empty list is a pass.
import { messageOf } from '../errors.js';
import type { FlightRules, Plan, Sortie, Traffic } from '../planning/types.js';
import type { MissionItem } from '../autopilot/mission.js';
import { coverageProblems } from './coverage.js';
import { accountProblems, batteryProblems, holdProblems, newHoldProblems, timetableProblems } from './endurance.js';
import { flightOf, type Flight } from './flight.js';
import { floorProblems } from './floor.js';
import { projectionAbout, type Project } from './ground.js';
import { missionFault } from './mission.js';
import { dueFigureProblems, figureProblems, numberProblems, termProblems, trafficFigureProblems } from './numbers.js';
import { departureProblems, replayProblems } from './replay.js';
import { droneProblems, jobProblems } from './request.js';
import { repeatProblems, rosterProblems } from './roster.js';
import { routeProblems, shapeProblems } from './route.js';
import { occupiedProblems, spacingProblems, trafficProblems, waitProblems } from './spacing.js';
import { rulesOn, type Terms } from './terms.js';
import { rtlProblems, zoneProblems, zonesBinding } from './zones.js';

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
      const zonesOf = zonesBinding(terms, project);
      return [
        ...coverageProblems({ ...plan, rules }, project),
        ...flights.flatMap((flight) => zoneProblems(flight, zonesOf(flight.sortie.drone), terms)),
        ...flightProblems(flights, [], rules, project),
        ...holdProblems(flights, plan.endurance, rules),
        ...replayProblems(flights, rules.separationM),
        ...flights.flatMap((flight) => rtlProblems(plan, flight, zonesOf(flight.sortie.drone))),
      ];
    },
    () => [...jobProblems(plan, terms), ...droneProblems(plan.sorties, terms)],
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
      ...others.flatMap(trafficFigureProblems),
      ...(sorties.some(({ station }) => station) ? others.flatMap(dueFigureProblems) : []),
    ],
    () => [...repeatProblems(sorties), ...sorties.flatMap(shapeProblems)],
    () => {
      const rules = rulesOn(terms);
      const project = projectionAbout(sorties[0]!.drone.pad);
      const flights = sorties.map((sortie) => flightOf(sortie, project));
      const zonesOf = zonesBinding(terms, project);
      return [
        ...flights.flatMap((flight) => zoneProblems(flight, zonesOf(flight.sortie.drone), terms)),
        ...flightProblems(flights, others, rules, project),
        ...flights.flatMap((flight) => newHoldProblems(flight, rules)),
        ...trafficProblems(flights, others, rules, project),
        ...occupiedProblems(flights, others, rules, project),
        ...departureProblems(flights, others, rules.separationM, project),
      ];
    },
    () => droneProblems(sorties, terms),
  );
}

/** What holds for any sorties that are flown together, before launch or after. */
function flightProblems(flights: Flight[], traffic: Traffic[], rules: FlightRules, project: Project): string[] {
  // Where a route is wrong, so are the figures that follow from it.
  const own = flights.flatMap((flight) =>
    inStages(
      `Drone ${flight.sysid}`,
      () => routeProblems(flight.sortie, rules),
      () => batteryProblems(flight, rules),
      () => timetableProblems(flight),
      () => accountProblems(flight, rules),
    ),
  );
  return [
    ...own,
    ...floorProblems(flights, traffic, rules, project),
    ...waitProblems(flights, traffic),
    ...spacingProblems(flights, rules),
  ];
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
