import { checkMission } from '../../src/checker/check.js';
import { coverageProblems } from '../../src/checker/coverage.js';
import { projectionAbout } from '../../src/checker/ground.js';
import { drawInstance } from '../../src/experiment/instances.js';
import { resolveDrone } from '../../src/planning/drone.js';
import { pathDistance } from '../../src/site/geometry.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { buildMission } from '../../src/autopilot/mission.js';
import type { FleetEntry, PlanRequest, Sortie } from '../../src/planning/types.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import { Random } from '../../src/solver/random.js';

export const frame = new LocalFrame({ lat: 47.4, lon: 8.5 });
export const { rules, planning: options } = DEFAULT_SETTINGS;

export function at(x, y) {
  const { lat, lon } = frame.toGeo({ x, y, z: 0 });
  return { lat, lon };
}

/** The least distance between two paths. */
export function apartM(a, b) {
  const local = (path) => path.map((point) => frame.toLocal(point));
  return pathDistance(local(a), local(b));
}

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (low = 0, high = 1) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return low + ((high - low) * ((mixed ^ (mixed >>> 13)) >>> 0)) / 2 ** 32;
  };
}

export const straight = (lengthM) => [at(0, 0), at(lengthM, 0)];

/** Pads 3 m apart, in a square. */
export function depot(count, x, y) {
  const side = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, i) => [x + 3 * (i % side), y + 3 * Math.floor(i / side)]);
}

export const strung = (count, fromM, stepM, y = 0) => Array.from({ length: count }, (_, i) => [fromM + i * stepM, y]);

export function fleet(pads, figures: (index: number) => Partial<FleetEntry> = () => ({})) {
  return pads.map(([x, y], index) =>
    resolveDrone({ sysid: index + 1, radiusM: 30, altitudeM: 30, ...at(x, y), ...figures(index) }),
  );
}

/** The same drones, with an RC failsafe that follows the mission's way home. */
export function onReturnPath(drones) {
  const actions = { ...STOCK_FAILSAFES.actions, radio: 'return-path' };
  return drones.map((drone) => ({ ...drone, failsafes: { ...STOCK_FAILSAFES, actions, returnMark: 'path' } }));
}

export function request(line, drones, ruleChanges = {}, optionChanges = {}): PlanRequest {
  return {
    line,
    drones,
    rules: { ...rules, ...ruleChanges },
    options: { ...options, timeLimitS: 600, ...optionChanges },
  };
}

/** Missions that do not match their sorties, and drones that wait for each other in a ring. */
export function flightProblems(sorties: Sortie[]): string[] {
  let stuck = sorties;
  for (let before = Infinity; stuck.length < before;) {
    const waiting = new Set(stuck.map(({ sysid }) => sysid));
    before = stuck.length;
    stuck = stuck.filter(({ waitsFor }) => waitsFor.some((sysid) => waiting.has(sysid)));
  }
  return [
    ...stuck.map(({ sysid }) => `Drone ${sysid} is never released.`),
    ...sorties.flatMap((sortie) => checkMission(sortie, buildMission(sortie).items)),
  ];
}

/** A plan that the checker has passed. */
export function checkedPlan(planRequest: PlanRequest) {
  const plan = CHECKED.plan(planRequest);
  const problems = flightProblems(plan.sorties);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return plan;
}

/** What the checker finds uncovered by these stations, apart from what is owned up to as dark. */
export function unreportedDark(plan, stations, dark = []) {
  const layout = { ...plan, stations, dark, rules: { ...plan.rules, overlapM: 0.25 } };
  return coverageProblems(layout, projectionAbout(plan.line[0]));
}

export const seeds = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

/** The paper's fleet, with its radii left whole after the overlap margin and twice the default pack. */
export function paperRequest(distribution, count, seed, diameters?) {
  const { length, drones } = drawInstance(new Random(seed), distribution, count, diameters);
  const figures = (index) => ({
    radiusM: drones[index].r + rules.overlapM,
    altitudeM: drones[index].h,
    capacityWh: 252,
  });
  const pads = drones.map(({ x }) => [x, 0]);
  return request(straight(length), fleet(pads, figures), { ceilingM: 220 });
}

/** A mission of one of the kinds that must always be plannable. */
export function randomRequest(seed, most = 16): PlanRequest {
  const random = seeded(seed);
  const pick = (choices) => choices[Math.floor(random(0, choices.length))];
  const count = Math.floor(random(3, most + 1));
  const [radiusM, altitudeM] = [pick([18, 25, 30]), pick([10, 12, 15, 20, 30, 60])];
  const [mixedRadii, mixedHeights] = [random() < 0.5, random() < 0.4];
  const figures = Array.from({ length: count }, () => ({
    radiusM: mixedRadii ? random(16, 35) : radiusM,
    altitudeM: mixedHeights ? random(10, 60) : altitudeM,
    cruiseMps: random(8, 13),
  }));
  const lengthM = figures.reduce((sum, each) => sum + 2 * (each.radiusM - rules.overlapM), 0) * random(0.6, 0.88);

  const corners = [[0, 0]];
  const pieces = pick([1, 1, 2, 4]);
  for (let piece = 0, heading = 0; piece < pieces; piece++, heading += random(-1.6, 1.6)) {
    const [x, y] = corners.at(-1);
    corners.push([x + (Math.cos(heading) * lengthM) / pieces, y + (Math.sin(heading) * lengthM) / pieces]);
  }
  const firstM = lengthM / pieces;
  const pads = pick([
    () => depot(count, random(-40, firstM), random(-80, -30)),
    () => depot(count, random(0, firstM), -3),
    () => depot(count, -30, -3),
    () => strung(count, 0, Math.max(3, firstM / count)),
    () => strung(count, random(0, firstM / 2), 4),
    () => strung(count, 0, 3, -20),
  ])();
  const line = corners.map(([x, y]) => at(x, y));
  const drones = fleet(pads, (index) => figures[index]);
  return request(line, drones, {}, { objective: pick(['energy', 'endurance']), seed });
}

/** Five at one height, from a row of pads 10 m apart that lies at any angle to the line. */
export function fiveOnReturnPath(seed): PlanRequest {
  const random = seeded(seed);
  const [radiusM, altitudeM] = [random(18, 45), Math.round(random(10, 40))];
  const lengthM = 10 * (radiusM - 2) * random(0.85, 0.99);
  const [bearing, x, y] = [random(0, 6.28), random(-60, lengthM / 2), random(-60, 0)];
  const pads = seeds(5).map((place) => [x + 10 * place * Math.cos(bearing), y + 10 * place * Math.sin(bearing)]);
  return request(straight(lengthM), onReturnPath(fleet(pads, () => ({ radiusM, altitudeM }))));
}
