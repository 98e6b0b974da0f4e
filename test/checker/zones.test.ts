import { beforeAll, describe, expect, it } from 'vitest';
import { checkPlan, checkSorties } from '../../src/checker/check.js';
import { between } from '../../src/site/geometry.js';
import { checkedPlan, frame, seeded, seeds } from '../planning/fixtures.js';
import { Sky } from '../planning/sky.js';
import { box, circle, gapTo, polygon, randomZonedRequest, routeOf, zone } from '../planning/zones.js';
import { detour, give, recost, type Mutation } from './mutations.js';
import { RULES, sortie as flown } from './plans.js';

const SEEDS = seeds(10);
const DRAWS = 4;
const LEAST_TRIED = 5;

const plans = new Map();
function planned(seed) {
  if (!plans.has(seed)) {
    const asked = randomZonedRequest(seed, 7);
    const request = { ...asked, options: { ...asked.options, partial: true } };
    plans.set(seed, { terms: request, plan: checkedPlan(request) });
  }
  return plans.get(seed);
}

/** The planner's answer to a change that befalls one drone on station. */
const changed = (before, ask) => (seed) => {
  const { plan } = planned(seed);
  const [sky, one] = [new Sky(plan), plan.sorties[seed % plan.sorties.length]];
  sky.advanceTo(sky.lastArrivalS() + 1);
  before(sky, one);
  const traffic = sky.traffic();
  const sorties = ask(sky, one);
  return { sorties, traffic, terms: { rules: plan.rules, site: plan.site, drones: sorties.map(({ drone }) => drone) } };
};

const GOOD = {
  plan: planned,
  healing: changed(
    (sky, { sysid }) => sky.flights.delete(sysid),
    (sky, { drone }) => sky.amend([...sky.plan.spares, drone], { shift: true }).sorties,
  ),
  retiming: changed(Boolean, (sky, { sysid }) => sky.retime([sysid]).sorties),
  return: changed(Boolean, (sky, { sysid }) => [sky.recall(sysid)]),
};

/** Somewhere on its way home, and far enough from its start that no way out excuses it. */
function onRoute({ sortie, random }) {
  const path = sortie.homebound.flat().map((point) => frame.toLocal(point));
  const index = Math.floor(random(1, path.length));
  const place = between(path[index - 1], path[index], random());
  const start = frame.toLocal(routeOf(sortie)[0]);
  return Math.hypot(place.x - start.x, place.y - start.y) > 25 && place;
}

/** Adds a zone, drawn round a place on the route, to the site. */
const added = (draw) => (subject) => {
  const place = onRoute(subject);
  if (!place) return false;
  for (const { site } of [subject.terms, subject.plan ?? []].flat()) site.zones.unshift(draw(place, seeded(1)));
  return true;
};

/** Sends it through a place where the gap to one of the zones is as given. */
const sentWhere =
  (fits) =>
  ({ sortie, terms, random }) => {
    const gaps = terms.site.zones.map((each) => gapTo(each));
    const { x, y } = frame.toLocal(sortie.homebound[0][0]);
    const places = seeds(2000).map(() => ({ x: x + random(-150, 150), y: y + random(-150, 150), z: random(12, 80) }));
    const place = places.find((each) => gaps.some((gap) => fits(gap(each))));
    return place !== undefined && detour(sortie, frame.toGeo(place));
  };

const around = ({ x, y }, halfM) => box(x - halfM, y - halfM, x + halfM, y + halfM);

const OF_ANY: Mutation[] = [
  ['a detour into a zone', /(inside|within 10.00 m of) zone "zone/, sentWhere((gapM) => gapM < 0)],
  ['a detour into a margin', /(inside|within 10.00 m of) zone "zone/, sentWhere((gapM) => gapM > 9 && gapM < 9.9)],
  ['a circle on its route', /zone "new"/, added(({ x, y }) => zone('new', circle(x, y, 1)))],
  ['a circle beside its route', /zone "new"/, added(({ x, y }) => zone('new', circle(x + 10.8, y, 1)))],
  ['a roof just under it', /zone "new"/, added((at) => zone('new', polygon(around(at, 2)), { ceilingM: at.z - 9.8 }))],
  ['a floor just over it', /zone "new"/, added((at) => zone('new', polygon(around(at, 2)), { floorM: at.z + 9.8 }))],
  [
    'a hole in the zone that keeps it in',
    /zone "new"/,
    added((at) => zone('new', polygon(around(at, 3000), around(at, 1)), { keep: 'in' })),
  ],
  [
    'a slit between two shapes that keep it in',
    /zone "new"/,
    added(({ x, y }) =>
      zone(
        'new',
        [box(x - 900, y - 900, x - 0.5, y + 900), box(x + 0.5, y - 900, x + 900, y + 900)].map((loop) => polygon(loop)),
        { keep: 'in' },
      ),
    ),
  ],
  [
    'a ceiling on the zone that keeps it in',
    /zone "new"/,
    added(({ x, y, z }) => zone('new', circle(x, y, 3000), { keep: 'in', ceilingM: z + 9.8 })),
  ],
  [
    'a fence of its own',
    /zone "fence"/,
    (subject) => {
      const place = onRoute(subject);
      return place && give(subject, { fence: [zone('fence', circle(place.x, place.y, 1))] });
    },
  ],
  [
    'a fence that it was not planned for',
    /another fence/,
    ({ sortie, terms }) =>
      (terms.drones.find(({ sysid }) => sysid === sortie.sysid).fence = [zone('f', circle(9000, 0, 1))]),
  ],
  [
    'a zone with no number for its ceiling',
    /not a finite number/,
    added(() => zone('new', circle(9000, 0, 1), { ceilingM: NaN })),
  ],
];

const OF_A_PLAN: Mutation[] = [
  ['its zones left out', /other zones/, ({ plan }) => plan.site.zones.pop() !== undefined],
  ['a smaller margin', /zoneMarginM at 9/, ({ plan }) => (plan.rules.zoneMarginM = 9)],
  [
    'an RTL across a zone left unnamed',
    /RTL would cross zone/,
    ({ plan, terms, sortie: { station, drone } }) => {
      const { x, y } = between(frame.toLocal(station), frame.toLocal(drone.pad), 0.5);
      for (const { site } of [plan, terms]) site.zones.push(zone('new', circle(x, y, 1)));
      delete plan.rtlCrossings;
    },
  ],
];

describe.each([
  ['plan', [...OF_ANY, ...OF_A_PLAN]],
  ['healing', OF_ANY],
  ['retiming', OF_ANY],
  ['return', OF_ANY],
])('a good %s among zones', (kind, mutations) => {
  let goods;
  beforeAll(() => {
    goods = SEEDS.map(GOOD[kind]).filter((good) => (good.plan ?? good).sorties.length > 0);
  }, 60_000);

  const verdictOn = ({ plan, sorties, traffic, terms }) =>
    plan ? checkPlan(plan, terms) : checkSorties(sorties, traffic, terms);
  function drawn(seed) {
    const copy = JSON.parse(JSON.stringify(goods[seed % goods.length]));
    const [{ sorties }, random] = [copy.plan ?? copy, seeded(seed)];
    return { ...copy, sorties, random, sortie: sorties[Math.floor(random(0, sorties.length))] };
  }

  it('passes as it is', () => {
    expect(seeds(goods.length).flatMap((seed) => verdictOn(drawn(seed)))).toEqual([]);
  });

  it.each(mutations)('is refused with %s', (_, refusal, mutate) => {
    const subjects = seeds(goods.length * DRAWS)
      .map(drawn)
      .filter((subject) => mutate(subject) !== false);
    expect(subjects.length).toBeGreaterThanOrEqual(LEAST_TRIED);
    for (const subject of subjects) expect(verdictOn(subject)).toContainEqual(expect.stringMatching(refusal));
  });
});

describe('a way home', () => {
  const wall = zone('wall', polygon(box(-100, 180, 100, 220)));
  const home = [
    [0, 0, 30],
    [0, 0, 0],
  ];
  function problems(corners, zones = [wall], heightErrorM = 0) {
    const sortie = flown(1, { home: [[...corners, ...home]], origin: frame.origin });
    recost(sortie);
    return checkSorties([sortie], [], { rules: RULES, site: { ground: { kind: 'level' }, heightErrorM, zones } });
  }
  const roundTheWall = [
    [111, 231, 30],
    [111, 169, 30],
  ];

  it('may leave a zone by the shortest way', () => {
    expect(problems([[0, 215, 30], [0, 231, 30], ...roundTheWall])).toEqual([]);
  });

  it.each([
    ['by a long way', [[0, 215, 30], [60, 231, 30], ...roundTheWall]],
    ['by the far side, though the near one leads home', [[0, 185, 30], [0, 231, 30], ...roundTheWall]],
    ['only as far as its margin', [[0, 215, 30], [0, 225, 30], ...roundTheWall]],
    [
      'and come back in',
      [
        [0, 215, 30],
        [0, 231, 30],
      ],
    ],
    [
      'that it is only near, by going through it',
      [
        [0, 225, 30],
        [0, 169, 30],
      ],
    ],
  ])('may not leave a zone %s', (_, corners) => {
    expect(problems(corners)).toEqual([expect.stringMatching(/zone "wall"/)]);
  });

  it('may cross the seam between shapes that keep it in', () => {
    const shapes = [polygon(box(-50, -50, 50, 100)), polygon(box(-20, 100, 20, 300)), circle(0, 330, 60)];
    expect(problems([[0, 350, 30]], [zone('field', shapes, { keep: 'in' })])).toEqual([]);
    expect(problems([[15, 350, 30]], [zone('field', shapes, { keep: 'in' })])).toEqual([
      expect.stringMatching(/within/),
    ]);
  });

  it("keeps the site's height error from a roof, besides the margin", () => {
    const low = [{ ...wall, ceilingM: 20 }];
    expect(problems([[0, 300, 30]], low)).toEqual([]);
    expect(problems([[0, 300, 30]], low, 2)).toEqual([expect.stringMatching(/within 10.00 m of zone "wall"/)]);
  });
});
