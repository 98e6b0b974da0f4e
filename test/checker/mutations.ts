// Ways to break one rule in a good plan or change of plan. Each keeps the sortie's other figures true, so that it is
// refused for its own rule and not for a side effect.
import { performanceOf } from '../../src/performance/types.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import { flightCost, hoverWh } from '../../src/performance/energy.js';
import type { Sortie } from '../../src/planning/types.js';
import { frame } from '../planning/fixtures.js';

/** A private copy of all that the checker is given. */
export interface Subject {
  /** The one to break, which is one of `sorties`. */
  sortie: Sortie;
  sorties: Sortie[];
  /** Every other drone that flies, with the time at which it leaves its station. */
  others: { sortie: Sortie; leaveS: number }[];
  terms;
  plan?;
  random: (low?: number, high?: number) => number;
}

/** A mutation returns false where it does not apply. */
export type Mutation = [name: string, refusal: RegExp, mutate: (subject: Subject) => unknown];

export function moved(point, eastM, northM, altitudeM = point.altitudeM) {
  const { x, y } = frame.toLocal(point);
  return frame.toGeo({ x: x + eastM, y: y + northM, z: altitudeM });
}

/** Makes the figures true of a changed route or hold, as a planner that erred would have them. */
export function recost(sortie: Sortie) {
  const { drone, station, outbound, homebound, holdS, gateS, timetable } = sortie;
  const costOf = (path) =>
    flightCost(
      path.map((point) => frame.toLocal(point)),
      performanceOf(drone.airframe, LEVEL_SITE, frame),
    );
  const [out, legs] = [costOf(outbound), homebound.map(costOf)];
  sortie.homeS = legs.reduce((sum, { timeS }) => sum + timeS, 0);
  sortie.homeWh = legs.reduce((sum, { energyWh }) => sum + energyWh, 0);
  timetable.arriveS = timetable.releaseS + out.timeS;
  timetable.leaveS = timetable.arriveS + holdS + gateS;
  timetable.landS = timetable.leaveS + sortie.homeS + (homebound.length - 1) * gateS;
  const beforeS = drone.airborne && station ? Math.max(timetable.releaseS, gateS) : 0;
  sortie.totalWh = out.energyWh + sortie.homeWh + hoverWh(beforeS + holdS + homebound.length * gateS, drone.airframe);
}

/** Sends it through more points on its way home, paid for out of its hold. */
export function detour(sortie: Sortie, ...points) {
  const { totalWh, drone, homebound } = sortie;
  homebound[0].splice(1, 0, ...points, homebound[0][0]);
  recost(sortie);
  sortie.holdS = Math.max(0, sortie.holdS - Math.ceil((sortie.totalWh - totalWh) / hoverWh(1, drone.airframe)));
  recost(sortie);
}

const gateOf = ({ homebound }: Sortie) => homebound[0][0];
const apartM = (a, b) => Math.hypot(...['x', 'y', 'z'].map((axis) => frame.toLocal(a)[axis] - frame.toLocal(b)[axis]));
const clearanceOf = ({ rules }) => rules.separationM + rules.trackingMarginM;

function setHold(sortie: Sortie, holdS: number) {
  sortie.holdS = Math.round(holdS);
  recost(sortie);
}

/** Changes what is true of the drone, both where the caller says it and where the sortie does. */
export function give({ sortie, terms }: Subject, figures) {
  Object.assign(sortie.drone, figures);
  Object.assign(
    terms.drones.find(({ sysid }) => sysid === sortie.sysid),
    figures,
  );
}

/** Down, 500 m south and back, and up again. */
const lowLeg = (sortie: Sortie, heightM: number) =>
  detour(sortie, ...[0, -500, 0].map((northM) => moved(gateOf(sortie), 0, northM, heightM)));

export const OF_ANY_SORTIE: Mutation[] = [
  ['500 m of flight at 0.2 m', /goes as low as 0.20 m/, ({ sortie }) => lowLeg(sortie, 0.2)],
  ['500 m under the transit height', /goes as low as/, ({ sortie, random }) => lowLeg(sortie, random(3, 7))],
  [
    'a dip towards the ground',
    /goes as low as/,
    ({ sortie, random }) =>
      gateOf(sortie).altitudeM > 3 && detour(sortie, moved(gateOf(sortie), 0, 0, random(0.1, 2.4))),
  ],
  [
    'a climb through the ceiling',
    /past the ceiling/,
    ({ sortie, terms, random }) => detour(sortie, moved(gateOf(sortie), 0, 0, terms.rules.ceilingM + random(0.1, 20))),
  ],
  [
    'a flight out of range',
    /past the greatest range/,
    ({ sortie, terms, random }) =>
      detour(sortie, moved(sortie.drone.pad, 0, terms.rules.maxRangeM + random(1, 50), 30)),
  ],
  [
    'a climb through its own fence',
    /past its own fence's height/,
    (subject) => {
      give(subject, { ceilingM: 100 });
      detour(subject.sortie, moved(gateOf(subject.sortie), 0, 0, subject.random(100.1, 119)));
    },
  ],
  [
    "a way home past another's station",
    /the route of drone \d+ passes/,
    ({ sortie, others, terms, random }) => {
      const clearanceM = clearanceOf(terms);
      const other = others.find((each) => apartM(gateOf(each.sortie), gateOf(sortie)) > clearanceM);
      return other !== undefined && detour(sortie, moved(gateOf(other.sortie), random(0, clearanceM - 0.1), 0));
    },
  ],
  [
    'a landing beside its pad',
    /does not end on its pad/,
    ({ sortie, random }) => {
      const [last, offM] = [sortie.homebound.at(-1), random(0.1, 30)];
      last.splice(-1, 1, moved(last.at(-2), offM, 0), moved(last.at(-1), offM, 0));
      recost(sortie);
    },
  ],
  [
    'a slanting landing',
    /does not land straight down/,
    ({ sortie, random }) => {
      const last = sortie.homebound.at(-1);
      last.splice(-1, 0, moved(last.at(-2), random(0.1, 3), 0));
      recost(sortie);
    },
  ],
  [
    'a way home that starts elsewhere',
    /leg 1 of its way home does not start/,
    ({ sortie, random }) => {
      sortie.homebound[0][0] = moved(gateOf(sortie), 0, random(0.1, 3));
      recost(sortie);
    },
  ],
  ['no way home', /no route home/, ({ sortie }) => (sortie.homebound = [])],
  ['a way home of 0 Wh', /way home takes .* Wh, not 0.00 Wh/, ({ sortie }) => (sortie.homeWh = 0)],
  ['too little energy home', /way home takes .* Wh, not/, ({ sortie, random }) => (sortie.homeWh *= random(0.5, 0.99))],
  ['too little time home', /way home takes .* s, not/, ({ sortie, random }) => (sortie.homeS -= random(1, 3))],
  ['too little energy in all', /whole flight takes/, ({ sortie, random }) => (sortie.totalWh *= random(0.5, 0.98))],
  ['a reserve of 0 Wh', /reserve is .* not 0.00 Wh/, ({ sortie }) => (sortie.reserveWh = 0)],
  ['too small a reserve', /its reserve is/, ({ sortie, random }) => (sortie.reserveWh *= random(0.5, 0.99))],
  ['a false timetable', /it would land at/, ({ sortie, random }) => (sortie.timetable.landS += random(3, 60))],
  ['a wait for itself', /wait for ever/, ({ sortie }) => sortie.waitsFor.push(sortie.sysid)],
  ['a wait for nobody', /does not fly/, ({ sortie }) => sortie.waitsFor.push(250)],
  ['a second sortie', /more than one sortie/, ({ sortie, sorties }) => sorties.push(sortie)],
  ['a point that is no number', /is NaN/, ({ sortie }) => (sortie.homebound[0][0].lat = NaN)],
  ['charge that it lacks', /another chargeWh/, ({ sortie, random }) => (sortie.drone.chargeWh += random(0.1, 50))],
  [
    'a fence that is forgotten',
    /another maxRangeM/,
    ({ sortie, terms }) => (terms.drones.find(({ sysid }) => sysid === sortie.sysid).maxRangeM = 5),
  ],
  [
    'a drone that was not offered',
    /was not offered/,
    ({ sortie, terms }) => (terms.drones = terms.drones.filter(({ sysid }) => sysid !== sortie.sysid)),
  ],
];

export const OF_A_HOLD: Mutation[] = [
  [
    'a hold into the reserve',
    /does not leave the reserve/,
    ({ sortie, random }) => {
      const spareWh = sortie.drone.chargeWh - sortie.reserveWh - sortie.totalWh;
      setHold(sortie, sortie.holdS + spareWh / hoverWh(1, sortie.drone.airframe) + random(4, 60));
    },
  ],
  [
    'a hold into its battery failsafe',
    /does not leave the reserve/,
    (subject) =>
      give(subject, { failsafeWh: subject.sortie.drone.chargeWh - subject.sortie.totalWh + subject.random(0.4, 5) }),
  ],
  [
    'a hold that brings it down together with its neighbour',
    /left to their timetables/,
    ({ sortie, others, random }) => {
      const padOf = ({ drone }) => ({ ...drone.pad, altitudeM: 0 });
      const other = others.find((each) => apartM(padOf(each.sortie), padOf(sortie)) < 4.5);
      if (!other) return false;
      const { leaveS, landS } = other.sortie.timetable;
      const holdS = sortie.holdS + other.leaveS + landS - leaveS - sortie.timetable.landS + random(-2, 2);
      return holdS >= 0 && setHold(sortie, holdS);
    },
  ],
  [
    'a station at another height than it works at',
    /but it works at/,
    (subject) => give(subject, { altitudeM: subject.sortie.drone.altitudeM + subject.random(0.1, 10) }),
  ],
  [
    'a radius that it lacks',
    /counts on a radius/,
    (subject) => give(subject, { radiusM: subject.sortie.drone.radiusM - subject.random(0.1, 5) }),
  ],
  [
    'no room for the height error',
    /and needs/,
    ({ sortie, others, terms }) => {
      // One that stays where it is comes no nearer to anyone.
      if (sortie.outbound.length === 1 || others.length === 0) return false;
      const nearestM = Math.min(...others.map((other) => apartM(gateOf(other.sortie), gateOf(sortie))));
      terms.site = { ground: { kind: 'level' }, heightErrorM: nearestM - clearanceOf(terms) + 0.1 };
    },
  ],
];

export const OF_A_WAY_OUT: Mutation[] = [
  [
    'too short a hold',
    /must be held for/,
    ({ sortie, terms, random }) =>
      sortie.outbound.length > 1 && setHold(sortie, Math.max(0, terms.rules.minHoldS - sortie.gateS - random(2, 10))),
  ],
  [
    'a slanting take-off',
    /does not take off straight up/,
    ({ sortie, random }) => {
      if (sortie.drone.airborne) return false;
      sortie.outbound.splice(1, 0, moved(sortie.outbound[1], random(0.1, 3), 0));
      recost(sortie);
    },
  ],
  [
    'a way out that skims the ground',
    /goes as low as/,
    ({ sortie, random }) => {
      const [start, heightM] = [sortie.outbound[0], random(0.2, 2.4)];
      sortie.outbound.splice(1, 0, ...[0, -20, 0].map((northM) => moved(start, 0, northM, heightM)));
      recost(sortie);
    },
  ],
  [
    'a way out that stops short',
    /does not end at its station/,
    ({ sortie, random }) => {
      sortie.outbound.push(moved(sortie.station, random(0.1, 3), 0));
      recost(sortie);
    },
  ],
];

export const OF_A_PLAN: Mutation[] = [
  [
    'a launch that does not wait its turn',
    /does not wait for drone/,
    ({ sorties }) => {
      const startOf = ({ outbound }) => outbound[0];
      const later = sorties.find((each, index) =>
        sorties.slice(0, index).some((other) => apartM(startOf(other), startOf(each)) < 6),
      );
      return later !== undefined && (later.waitsFor = []);
    },
  ],
  [
    'a drone left out',
    /No drone covers the line/,
    ({ plan }) => {
      const { sysid } = plan.stations.shift();
      plan.sorties = plan.sorties.filter((sortie) => sortie.sysid !== sysid);
      for (const sortie of plan.sorties) sortie.waitsFor = sortie.waitsFor.filter((other) => other !== sysid);
      return plan.sorties.length > 0;
    },
  ],
  ['a dark stretch that nobody allowed', /all of it was asked for/, ({ plan }) => plan.dark.push({ fromM: 0, toM: 9 })],
  ['another line', /another line/, ({ terms }) => terms.line.push(moved(terms.line.at(-1), 50, 0, 0))],
  ['too long a promise', /is held for/, ({ plan, random }) => (plan.endurance.coveredS += random(2, 300))],
  ['a laxer separation', /flown with separationM/, ({ plan, random }) => (plan.rules.separationM *= random(0, 0.99))],
  ['a laxer ceiling', /flown with ceilingM/, ({ plan, random }) => (plan.rules.ceilingM += random(1, 100))],
  [
    'a reserve of 0 Wh by its own rules',
    /its reserve is/,
    ({ plan }) => {
      plan.rules.reserveFraction = 0;
      for (const sortie of plan.sorties) sortie.reserveWh = 0;
    },
  ],
];
