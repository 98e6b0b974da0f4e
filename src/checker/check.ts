// Nothing in this folder shares logic with the solver or the planner: a fault in either has to get past a second
// working of the same sums. Each function returns one line a problem, and an empty list is a pass.
import { messageOf } from '../errors.js';
import type { Drone, Plan, Sortie, Traffic } from '../planning/types.js';
import type { MissionItem } from '../autopilot/mission.js';
import { Chart } from './chart.js';
import { coverageProblems } from './coverage.js';
import { accountProblems, batteryProblems, holdProblems, newHoldProblems, timetableProblems } from './endurance.js';
import { flightOf, type Flight } from './flight.js';
import { floorProblems } from './floor.js';
import { headwayProblems } from './headway.js';
import { hillProblems, lowRtlProblems, padGroundProblems } from './hills.js';
import { missionFault } from './mission.js';
import { dueFigureProblems, figureProblems, numberProblems, termProblems, trafficFigureProblems } from './numbers.js';
import { padProblems, parkedAmong, passingProblems } from './parked.js';
import { departureProblems, replayProblems } from './replay.js';
import { droneProblems, jobProblems } from './request.js';
import { repeatProblems, rosterProblems } from './roster.js';
import { routeProblems, shapeProblems } from './route.js';
import { occupiedProblems, spacingProblems, trafficProblems, waitProblems } from './spacing.js';
import { rulesOn, type Terms } from './terms.js';
import type { LaidZone } from './zone-shapes.js';
import { movesLeavingZone, rtlProblems, zoneProblems, zonesBinding } from './zones.js';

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
      const chart = new Chart(stations[Math.floor(stations.length / 2)]!, terms.site);
      const unknown = sorties.flatMap((sortie) => padGroundProblems(sortie, chart));
      if (unknown.length > 0) return unknown;
      const flights = sorties.map((sortie) => flightOf(sortie, chart));
      const zonesOf = zonesBinding(terms, chart);
      const parked = parkedAmong(
        [...sorties.map(({ drone }) => drone), ...plan.spares, ...(terms.drones ?? [])],
        chart,
      );
      return [
        ...coverageProblems({ ...plan, rules }, chart.project),
        ...flightProblems(flights, [], terms, chart, zonesOf),
        ...flights.flatMap((flight) => passingProblems(flight, parked, terms)),
        ...padProblems(flights, parked, terms),
        ...holdProblems(flights, plan.endurance, rules),
        ...replayProblems(flights, rules.separationM),
        ...flights.flatMap((flight) => rtlProblems(plan, flight, zonesOf(flight.sortie.drone), chart)),
        ...flights.flatMap((flight) => lowRtlProblems(plan, flight, chart)),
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
      const chart = new Chart(sorties[0]!.drone.pad, terms.site);
      const holding = others.flatMap(({ due }) => due?.sortie ?? []);
      const unknown = [...sorties, ...holding].flatMap((sortie) => padGroundProblems(sortie, chart));
      if (unknown.length > 0) return unknown;
      const flights = sorties.map((sortie) => flightOf(sortie, chart));
      const parked = parkedAmong([...sorties.map(({ drone }) => drone), ...(terms.drones ?? [])], chart);
      return [
        ...flightProblems(flights, others, terms, chart, zonesBinding(terms, chart)),
        ...flights.flatMap((flight) => passingProblems(flight, parked, terms)),
        ...flights.flatMap((flight) => newHoldProblems(flight, rules)),
        ...trafficProblems(flights, others, rules, chart),
        ...occupiedProblems(flights, others, rules, chart.project),
        ...departureProblems(flights, others, rules.separationM, chart),
      ];
    },
    () => droneProblems(sorties, terms),
  );
}

/** What holds for any sorties that are flown together, before launch or after. */
function flightProblems(
  flights: Flight[],
  traffic: Traffic[],
  terms: Terms,
  chart: Chart,
  zonesOf: (drone: Drone) => LaidZone[],
): string[] {
  const rules = rulesOn(terms);
  const { surface } = chart;
  const own = flights.flatMap((flight) => {
    const zones = zonesOf(flight.sortie.drone);
    const leavingZone = movesLeavingZone(flight, zones, terms, chart);
    return [
      ...zoneProblems(flight, zones, terms, leavingZone),
      // Where a route is wrong, so are the figures that follow from it.
      ...inStages(
        `Drone ${flight.sysid}`,
        () => [
          ...routeProblems(flight.sortie, rules, chart),
          ...(surface.isLevel ? [] : hillProblems(flight, surface, terms, rules, leavingZone)),
          ...headwayProblems(flight, chart.wind),
        ],
        () => batteryProblems(flight, rules),
        () => timetableProblems(flight),
        () => accountProblems(flight, rules),
      ),
    ];
  });
  return [
    ...own,
    ...(surface.isLevel ? floorProblems(flights, traffic, rules, chart.project) : []),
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
