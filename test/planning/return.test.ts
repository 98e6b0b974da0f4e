import { describe, expect, it } from 'vitest';
import { checkSorties } from '../../src/checker/check.js';
import { planReturn } from '../../src/planning/return.js';
import { at, checkedPlan, fleet, flightProblems, randomRequest, rules, seeded, seeds, straight } from './fixtures.js';
import { Sky } from './sky.js';

/** The sky at a seeded moment on the way out, on station or on the way home, and those high enough to be stopped. */
function moment(seed) {
  const plan = checkedPlan(randomRequest(seed));
  const sky = new Sky(plan);
  const random = seeded(seed);
  const { timetable } = plan.sorties[Math.floor(random(0, plan.sorties.length))];
  const { releaseS, arriveS, leaveS, landS } = timetable;
  sky.advanceTo([random(releaseS + 7, arriveS), random(arriveS, leaveS), random(leaveS, landS - 8)][seed % 3]);
  const heightM = (sysid) => sky.aloft(sysid).position.altitudeM;
  for (const sysid of sky.flights.keys()) if (heightM(sysid) === 0) sky.flights.delete(sysid);
  return { sky, stoppable: [...sky.flights.keys()].filter((sysid) => heightM(sysid) > 3) };
}

describe.each(seeds(12))('at a random moment, seed %i', (seed) => {
  it('any one drone has a way home that passes the checker', () => {
    const { sky, stoppable } = moment(seed);
    expect(stoppable).not.toEqual([]);
    for (const sysid of stoppable) {
      const flight = sky.flights.get(sysid);
      expect(sky.recall(sysid)).toMatchObject({ sysid, station: null, outbound: [] });
      sky.flights.set(sysid, flight);
    }
  });

  it('all can be stopped and brought home, those that are hemmed in after the rest', () => {
    const { sky, stoppable } = moment(seed);
    for (const sysid of stoppable) sky.stop(sysid);
    const isHemmedIn = (sysid) => {
      try {
        return !sky.recall(sysid);
      } catch (error) {
        if (error.code !== 'cannot-separate') throw error;
        return true;
      }
    };
    let waiting = stoppable;
    for (let round = 0; round <= stoppable.length; round++) {
      waiting = waiting.filter(isHemmedIn);
      for (const sysid of sky.flights.keys()) if (!waiting.includes(sysid)) sky.flights.delete(sysid);
    }
    expect(waiting).toEqual([]);
  });
});

describe('a way home', () => {
  const point = ([x, y, altitudeM]) => ({ ...at(x, y), altitudeM });
  function home(from, hovering = [], changes = {}) {
    const drone = { ...fleet([[0, -40]])[0], airborne: true, position: point(from), ...changes };
    const traffic = hovering.map((place, index) => ({
      sysid: index + 2,
      parksAt: [point(place)],
      route: [point(place)],
      silent: false,
    }));
    const sortie = planReturn({ line: straight(200), rules, drone, traffic });
    return [...checkSorties([sortie], traffic, { rules }), ...flightProblems([sortie])];
  }

  it.each([
    ['with a flat battery', [100, 0, 30], [], { chargeWh: 0 }],
    ['from above the ceiling', [100, 0, 150]],
    ['from beyond the greatest range', [5200, 0, 30]],
    ['from just over the pad', [0, -40, 1]],
    ['from high over the pad, past a drone in between', [0, -40, 60], [[0, -40, 30]]],
    ['from too near another drone', [100, 0, 30], [[97, -1, 30]]],
    [
      'from between two drones',
      [100, 0, 30],
      [
        [96, 0, 30],
        [104, 0, 30],
      ],
    ],
    ['under a drone that hovers over the pad', [10, -40, 12], [[0, -40, 12]]],
  ])('is found %s', (_, from, hovering, changes) => {
    expect(home(from, hovering, changes)).toEqual([]);
  });

  it('is refused, naming the drone that hovers low over the pad', () => {
    expect(() => home([100, 0, 30], [[1, -40, 5]])).toThrow(/^Drone 1 has no way home that keeps clear of drone 2:/);
  });
});
