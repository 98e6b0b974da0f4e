import { describe, expect, it } from 'vitest';
import { checkSorties } from '../../src/checker/check.js';
import { planReturn } from '../../src/planning/return.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import {
  apartM,
  at,
  checkedPlan,
  fleet,
  flightProblems,
  randomRequest,
  rules,
  seeded,
  seeds,
  straight,
} from './fixtures.js';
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
      const flight = sky.flights.get(sysid);
      if (!sky.recall(sysid).blockedBy) return false;
      sky.flights.set(sysid, flight);
      return true;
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

  it('names a drone that hovers low over the pad, and has a gate near home at which to wait for it', () => {
    const drone = { ...fleet([[0, -40]])[0], airborne: true, position: point([300, 0, 30]) };
    const low = point([1, -40, 5]);
    const traffic = [{ sysid: 2, parksAt: [low], route: [low], silent: false }];
    const { homebound, blockedBy } = CHECKED.planReturn({ line: straight(200), rules, drone, traffic });
    expect(blockedBy).toEqual([2]);
    expect(homebound).toHaveLength(2);
    expect(apartM(homebound[0], [low])).toBeGreaterThan(7);
    expect(apartM([homebound[1][0]], [low])).toBeLessThan(35);
  });

  it('is found from the middle of a cage of drones, and names those that it must pass', () => {
    const drone = { ...fleet([[0, -40]])[0], airborne: true, position: point([100, 0, 30]) };
    const cage = [
      [4, 0, 0],
      [-4, 0, 0],
      [0, 4, 0],
      [0, -4, 0],
      [0, 0, 4],
      [0, 0, -4],
    ];
    const traffic = cage.map(([x, y, z], index) => {
      const place = point([100 + x, y, 30 + z]);
      return { sysid: index + 2, parksAt: [place], route: [place], silent: false };
    });
    const { homebound, blockedBy } = CHECKED.planReturn({ line: straight(200), rules, drone, traffic });
    expect(blockedBy).toHaveLength(2);
    // Midway between two of them is 2.8 m from each.
    for (const { parksAt } of traffic) expect(apartM(homebound.flat(), parksAt)).toBeGreaterThan(2.5);
    expect(homebound.at(-1).at(-1).altitudeM).toBe(0);
  });
});
