import { describe, expect, it } from 'vitest';
import { checkedPlan, depot, fleet, request, rules, seeded, seeds, straight } from './fixtures.js';
import { Sky } from './sky.js';

const plan = checkedPlan(request(straight(660), fleet(depot(12, 200, -50))));

/** All on station, after launches that were each up to `mostS` late. */
function launchedLate(seed, mostS) {
  const random = seeded(seed);
  const sky = new Sky(plan);
  for (const sortie of plan.sorties) {
    sky.advanceTo(random(0, mostS));
    sky.assign(sortie);
  }
  sky.advanceTo(sky.lastArrivalS());
  return sky;
}

it.each(seeds(4))('leaves alone holds that are only a little out of step: seed %i', (seed) => {
  expect(launchedLate(seed, 5).retime()).toEqual({ sorties: [], unmended: [] });
});

it.each([0, 1, 2, 4, 5, 6])(
  'shortens holds, a few at a time, until the swarm would come home separated: seed %i',
  (seed) => {
    const sky = launchedLate(seed, 90);
    expect(sky.closestUnattendedM()).toBeLessThan(rules.separationM);
    const leavesS = () => plan.sorties.map(({ sysid }) => sky.timeOf(sky.flights.get(sysid), 'leaveS'));
    const before = leavesS();
    for (let round = 0; round < 4; round++) {
      expect(sky.retime().sorties.length).toBeLessThanOrEqual(4);
      sky.advanceTo(Math.max(sky.nowS, sky.lastArrivalS()) + 1);
    }
    expect(sky.retime()).toEqual({ sorties: [], unmended: [] });
    expect(sky.closestUnattendedM()).toBeGreaterThan(rules.separationM);
    expect(leavesS().filter((leaveS, index) => leaveS > before[index])).toEqual([]);
  },
);

it('names the drones for which it is too late', () => {
  const sky = new Sky(plan);
  for (const sortie of plan.sorties) {
    sky.advanceTo(1000 - sortie.timetable.landS);
    sky.assign(sortie);
  }
  const firstToLeaveS = Math.min(...[...sky.flights.values()].map((flight) => sky.timeOf(flight, 'leaveS')));
  sky.advanceTo(firstToLeaveS - 10);
  const { sorties, unmended } = sky.retime();
  expect(sorties).toEqual([]);
  expect(unmended.length).toBeGreaterThan(6);
});

describe('a drone whose hold has lapsed', () => {
  const leaveS = (sky, sysid) => sky.timeOf(sky.flights.get(sysid), 'leaveS');

  it.each([1, 12])('gets a new one that ends when the old one would have: %i at once', (count) => {
    const sky = launchedLate(0, 0);
    const lapsed = seeds(count, 1);
    const before = lapsed.map((sysid) => leaveS(sky, sysid));
    const { sorties, unmended } = sky.retime(lapsed);
    expect(sorties.map(({ sysid }) => sysid).sort((a, b) => a - b)).toEqual(lapsed);
    expect(unmended).toEqual([]);
    for (const [index, sysid] of lapsed.entries()) {
      expect(leaveS(sky, sysid)).toBeLessThanOrEqual(before[index]);
      // A new mission sets aside the charge for one more gate.
      expect(leaveS(sky, sysid)).toBeGreaterThan(before[index] - 90);
    }
    expect(sky.closestUnattendedM()).toBeGreaterThan(rules.separationM);
  });

  it.each(seeds(4))('gets one among holds that are out of step: seed %i', (seed) => {
    const sky = launchedLate(seed, 90);
    const before = leaveS(sky, 5);
    expect(sky.retime([5]).sorties.map(({ sysid }) => sysid)).toContain(5);
    expect(leaveS(sky, 5)).toBeLessThanOrEqual(before);
  });

  it('gets a short one when little time is left', () => {
    const sky = launchedLate(0, 0);
    const { limitedBySysid: sysid } = plan.endurance;
    const before = leaveS(sky, sysid);
    sky.advanceTo(before - 120);
    const { sorties } = sky.retime([sysid]);
    expect(sorties).toMatchObject([{ sysid }]);
    expect(sorties[0].holdS).toBeLessThan(60);
    expect(leaveS(sky, sysid)).toBeLessThanOrEqual(before);
  });
});
