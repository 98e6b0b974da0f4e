import { beforeAll, describe, expect, it } from 'vitest';
import { checkPlan, checkSorties } from '../../src/checker/check.js';
import { checkedPlan, randomRequest, seeded, seeds } from '../planning/fixtures.js';
import { Sky } from '../planning/sky.js';
import { OF_A_HOLD, OF_A_PLAN, OF_A_WAY_OUT, OF_ANY_SORTIE, recost } from './mutations.js';

const SEEDS = seeds(16);
const DRAWS = 3;
/** Of each mutation, on each kind of subject. */
const LEAST_TRIED = 3;

const plans = new Map();
function planned(seed) {
  if (!plans.has(seed)) {
    const request = randomRequest(seed, 9);
    plans.set(seed, { request, plan: checkedPlan(request) });
  }
  return plans.get(seed);
}

/** The planner's answer to a change, with the sky as it was before. */
function change(sky, ask) {
  const traffic = sky.traffic();
  const sorties = ask();
  return { sorties, traffic, terms: { rules: sky.plan.rules, drones: sorties.map(({ drone }) => drone) } };
}

function onStation(seed, mostLateS = 0) {
  const { plan } = planned(seed);
  const [sky, random] = [new Sky(plan), seeded(seed)];
  for (const sortie of plan.sorties) {
    sky.advanceTo(random(0, mostLateS));
    sky.assign(sortie);
  }
  sky.advanceTo(sky.lastArrivalS() + 1);
  return { sky, one: plan.sorties[Math.floor(random(0, plan.sorties.length))] };
}

const GOOD = {
  plan(seed) {
    const { plan, request } = planned(seed);
    return { plan, terms: request };
  },
  healing(seed) {
    const { sky, one } = onStation(seed);
    sky.flights.delete(one.sysid);
    return change(sky, () => sky.amend([...sky.plan.spares, one.drone], { shift: true }).sorties);
  },
  retiming(seed) {
    const { sky } = onStation(seed, 90);
    return change(sky, () => sky.retime().sorties);
  },
  return(seed) {
    const { sky, one } = onStation(seed);
    return change(sky, () => [sky.recall(one.sysid)]);
  },
};

const check = ({ plan, sorties, traffic, terms }) =>
  plan ? checkPlan(plan, terms) : checkSorties(sorties, traffic, terms);

function subjectOf(good, random) {
  // Through JSON, so that no two parts of it share an object.
  const copy = JSON.parse(JSON.stringify(good));
  const { sorties } = copy.plan ?? copy;
  const sortie = sorties[Math.floor(random(0, sorties.length))];
  const others = [
    ...sorties.map((each) => ({ sortie: each, leaveS: each.timetable.leaveS })),
    ...(copy.traffic ?? [])
      .filter(({ sysid, due }) => due && !sorties.some((each) => each.sysid === sysid))
      .map(({ due }) => ({ sortie: due.sortie, leaveS: due.leavesInS })),
  ].filter((other) => other.sortie !== sortie);
  return { ...copy, sorties, sortie, others, random };
}

const ofRetiming = OF_A_HOLD.filter(([name]) => name !== 'no room for the height error');

describe.each([
  ['plan', [...OF_ANY_SORTIE, ...OF_A_HOLD, ...OF_A_WAY_OUT, ...OF_A_PLAN]],
  ['healing', [...OF_ANY_SORTIE, ...OF_A_HOLD, ...OF_A_WAY_OUT]],
  ['retiming', [...OF_ANY_SORTIE, ...ofRetiming]],
  ['return', OF_ANY_SORTIE],
])('a good %s', (kind, mutations) => {
  let goods;
  beforeAll(() => {
    goods = SEEDS.map(GOOD[kind]).filter((good) => (good.plan ?? good).sorties.length > 0);
  }, 60_000);

  it('passes as it is, and with its figures worked out again', () => {
    expect(goods.length).toBeGreaterThanOrEqual(LEAST_TRIED);
    for (const good of goods) {
      const subject = subjectOf(good, seeded(0));
      expect(check(subject)).toEqual([]);
      subject.sorties.forEach(recost);
      expect(check(subject)).toEqual([]);
    }
  });

  it.each(mutations)('is refused with %s', (_, refusal, mutate) => {
    let tried = 0;
    for (const seed of seeds(goods.length * DRAWS)) {
      const subject = subjectOf(goods[seed % goods.length], seeded(seed));
      if (mutate(subject) === false) continue;
      tried++;
      expect(check(subject), `seed ${seed}`).toContainEqual(expect.stringMatching(refusal));
    }
    expect(tried).toBeGreaterThanOrEqual(LEAST_TRIED);
  });
});
