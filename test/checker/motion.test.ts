// The planner's model of flight, and the checker's second working of it.
import { describe, expect, it } from 'vitest';
import { Air } from '../../src/checker/air.js';
import { Timeline } from '../../src/checker/motion.js';
import { flightCost, hoverWh, moveS, topSpeedMps } from '../../src/performance/energy.js';
import { trackOf } from '../../src/performance/track.js';
import { canHover, levelWh, makesHeadway } from '../../src/performance/wind.js';
import { DEFAULT_AIRFRAME } from '../../src/planning/drone.js';
import { distance } from '../../src/site/geometry.js';
import { LEVEL_GROUND } from '../../src/site/ground.js';
import { seeded, seeds } from '../planning/fixtures.js';

const flyingIn = (wind, airframe = {}) => ({ ...DEFAULT_AIRFRAME, ...airframe, ground: LEVEL_GROUND, wind });
const easterly = (speedMps, gustMps?) => flyingIn({ fromDeg: 90, speedMps, gustMps });
const at = (x, y, z = 30) => ({ x, y, z });
const [HERE, EAST, WEST, NORTH] = [at(0, 0), at(500, 0), at(-500, 0), at(0, 500)];

it('both workings give one time, energy and place for any airframe, wind and route', () => {
  for (const seed of seeds(300)) {
    const random = seeded(seed);
    const airframe = Object.fromEntries(
      Object.entries({ ...DEFAULT_AIRFRAME, ...(seed % 2 && { maxAirspeedMps: 12 }) }).map(([figure, value]) => [
        figure,
        value * random(0.4, 2),
      ]),
    );
    const performance = flyingIn(seed % 3 ? { fromDeg: random(0, 360), speedMps: random(0, 14) } : undefined, airframe);
    const corners = seeds(4)
      .map(() => 10 ** random(-1, 2.7))
      .map((size) => at(random(-size, size), random(-size, size), 1 + random(0, size / 3)));
    const path = [at(0, 0, 0), at(0, 0, random(1, 40)), ...corners, { ...corners.at(-1), z: 0 }];

    const timeline = new Timeline(new Air(airframe, performance.wind), path[0]);
    timeline.takeOff(0, path[1]);
    timeline.fly(corners);
    timeline.land(path.at(-1));
    const [cost, track] = [flightCost(path, performance), trackOf([path], performance)];
    expect(cost.timeS).toBeCloseTo(timeline.timeS, 5);
    expect(track.endS).toBeCloseTo(timeline.timeS, 5);
    expect(cost.energyWh).toBeCloseTo(timeline.energyWh, 5);
    for (const { startS, endS, at: placeAt } of timeline.phases) {
      const timeS = random(startS, endS);
      expect(distance(track.moves.find((move) => timeS < move.endS).at(timeS), placeAt(timeS))).toBeLessThan(1e-3);
    }
  }
});

it.each([
  [3, 0, 6.2],
  [30, 0, 11.3],
  [300, 0, 38.5],
  [0, 2, 5.7],
  [100, -25, 23.2],
])(
  'a move of %d m along and %d m up takes about the %d s that ArduCopter took, with its stop',
  (alongM, upM, flownS) => {
    expect(Math.abs(flightCost([HERE, at(alongM, 0, 30 + upM)], flyingIn(undefined)).timeS - flownS)).toBeLessThan(0.5);
  },
);

describe('in wind', () => {
  it('holds its ground speed until the airspeed limit', () => {
    expect(topSpeedMps(HERE, WEST, easterly(6))).toBeCloseTo(10);
    expect(topSpeedMps(HERE, EAST, easterly(6))).toBeCloseTo(4.3);
    expect(topSpeedMps(HERE, NORTH, easterly(6))).toBeCloseTo(Math.sqrt(10.3 ** 2 - 36));
    expect(topSpeedMps(HERE, EAST, { ...easterly(6), maxAirspeedMps: 18 })).toBeCloseTo(10);
  });

  it('never draws less than in a still hover, and hovers for more', () => {
    expect(levelWh(HERE, WEST, easterly(10))).toBeCloseTo(hoverWh(50, flyingIn(undefined)));
    expect(levelWh(HERE, WEST, { ...easterly(3), cruiseWhPerM: 0.005 })).toBeCloseTo(hoverWh(50, flyingIn(undefined)));
    expect(hoverWh(60, easterly(6))).toBeGreaterThan(hoverWh(60, flyingIn(undefined)));
  });

  it("leaves the solver's figure as it is in calm air", () => {
    expect(levelWh(HERE, EAST, flyingIn(undefined))).toBe(500 * DEFAULT_AIRFRAME.cruiseWhPerM);
    expect(levelWh(HERE, EAST, easterly(0))).toBe(500 * DEFAULT_AIRFRAME.cruiseWhPerM);
  });

  it('says which moves the gusts rule out', () => {
    expect([EAST, WEST, NORTH].map((to) => makesHeadway(HERE, to, easterly(4, 10)))).toEqual([false, true, true]);
    expect([easterly(10), easterly(4, 11)].map(canHover)).toEqual([true, false]);
    expect(makesHeadway(HERE, WEST, easterly(4, 11))).toBe(false);
  });

  it('gives finite figures for a wind that it cannot beat', () => {
    for (const to of [EAST, NORTH]) {
      expect(moveS(HERE, to, easterly(30))).toBeCloseTo(1002, 0);
      expect(flightCost([HERE, to], easterly(30)).energyWh).toBeLessThan(120);
    }
  });
});
