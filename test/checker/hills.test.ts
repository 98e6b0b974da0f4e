// The planner's own plans and ways home over seeded hills, with the site changed under them in one way at a time.
import { beforeAll, describe, expect, it } from 'vitest';
import { checkPlan, checkSorties } from '../../src/checker/check.js';
import { between, groundDistance } from '../../src/site/geometry.js';
import { groundOf } from '../../src/site/ground.js';
import { PadFrame } from '../../src/site/pad-frame.js';
import { gridPlaceOf, packGrid, unpackGrid } from '../../src/site/terrain.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import { checkedPlan, frame, seeded, seeds } from '../planning/fixtures.js';
import { hillyRequest, legsOf } from '../planning/terrain.js';
import { circle, zone } from '../planning/zones.js';

const SEEDS = seeds(8);
const DRAWS = 3;
const LEAST_TRIED = 5;

const GOOD = {
  plan(seed) {
    const terms = hillyRequest(seed);
    return { plan: checkedPlan(terms), terms };
  },
  /** From anywhere, be it under the floor, over the ceiling or inside a zone. */
  'way home'(seed) {
    const { line, rules, site, drones } = hillyRequest(seed);
    const random = seeded(seed);
    const place = { x: random(-300, 300), y: random(100, 300), z: 0 };
    const aloft = groundOf(site, frame).above(place, [5, 21, 60, 135][seed % 4]);
    const drone = { ...drones[0], airborne: true, position: new PadFrame(site, frame, drones[0]).toGeo(aloft) };
    const zones = seed % 3 ? [] : [zone('field', circle(place.x + 10, place.y, 30))];
    const terms = { rules, site: { ...site, zones } };
    return { sorties: [CHECKED.planReturn({ ...terms, line, drone, traffic: [] })], terms };
  },
};

/** Somewhere in the second half of the longest move home, unless that is near an end of the route. */
function onRoute({ sortie, terms, random }) {
  const path = legsOf(sortie, terms.site).slice(1).flat();
  const [from, to] = path
    .slice(1)
    .map((end, index) => [path[index], end])
    .reduce((a, b) => (groundDistance(...b) > groundDistance(...a) ? b : a));
  const place = between(from, to, random(0.5, 0.7));
  return [path[0], path.at(-1)].every((end) => groundDistance(end, place) > 100) && place;
}

function changeSite({ plan, terms }, changes) {
  terms.site = { ...terms.site, ...changes };
  if (plan) plan.site = terms.site;
}

/** Sets the four posts round a place on the route, by the height of the route there. */
const regrade = (elevationOf) => (subject) => {
  const place = onRoute(subject);
  if (!place) return false;
  const { ground } = subject.terms.site;
  const posts = unpackGrid(ground.elevations);
  const [column, row] = gridPlaceOf(ground, frame.toGeo(place)).map(Math.floor);
  for (const step of [0, 1, ground.columns, ground.columns + 1]) {
    posts[row * ground.columns + column + step] = elevationOf(place.z, subject.terms.rules);
  }
  changeSite(subject, { ground: { ...ground, elevations: packGrid(posts) } });
};

const withZone = (limitsOf) => (subject) => {
  const place = onRoute(subject);
  if (!place) return false;
  const limits = limitsOf(place.z, groundOf(subject.terms.site, frame).heightOf(place));
  changeSite(subject, {
    zones: [zone('new', circle(place.x, place.y, 5), limits), ...(subject.terms.site.zones ?? [])],
  });
};

const MUTATIONS = [
  ['a knoll', /goes as low as/, regrade((z, rules) => z - rules.minTransitAltitudeM - rules.terrainAllowanceM + 0.2)],
  ['a pit', /past the ceiling/, regrade((z, rules) => z - rules.ceilingM - 20)],
  ['a void', /ground that is not known/, regrade(() => NaN)],
  ['a roof above the ground', /zone "new"/, withZone((_, heightM) => ({ ceilingM: heightM - 9.8 }))],
  ['a roof on the datum', /zone "new"/, withZone((z) => ({ ceilingM: z - 9.8, onDatum: ['ceiling'] }))],
  ['a floor above the ground', /zone "new"/, withZone((_, heightM) => ({ floorM: heightM + 9.8 }))],
  [
    'a head wind home',
    /as its timetable says|does not leave the reserve/,
    (subject) => {
      const [start, pad] = [subject.sortie.homebound[0][0], subject.sortie.drone.pad].map((it) => frame.toLocal(it));
      const fromDeg = (Math.atan2(pad.x - start.x, pad.y - start.y) * 180) / Math.PI;
      changeSite(subject, { wind: { fromDeg, speedMps: 8 } });
    },
  ],
  [
    'a fence that is lower than the route',
    /past its own fence's height/,
    ({ sortie: { drone, station, homebound } }) => {
      drone.ceilingM = Math.max(...homebound.flat().map(({ altitudeM }) => altitudeM)) - 0.1;
      return station !== null || drone.ceilingM > drone.position.altitudeM;
    },
  ],
  [
    'heights that are above another pad',
    /does not end on its pad/,
    ({ sortie: { drone }, terms }) => {
      drone.takeoffPad = frame.toGeo({ x: 400, y: 400, z: 0 });
      const elevationOf = (pad) => groundOf(terms.site, frame).elevationAt(frame.toLocal(pad));
      return Math.abs(elevationOf(drone.takeoffPad) - elevationOf(drone.pad)) > 0.1;
    },
  ],
] as const;

const check = ({ plan, sorties, terms }) => (plan ? checkPlan(plan, terms) : checkSorties(sorties, [], terms));

describe.each(Object.keys(GOOD))('a good %s over hills', (kind) => {
  let goods;
  beforeAll(() => void (goods = seeds(SEEDS.length * (kind === 'plan' ? 1 : 3)).map(GOOD[kind])));

  it.each(MUTATIONS)('is refused with %s', (_, refusal, mutate) => {
    let tried = 0;
    for (const seed of seeds(SEEDS.length * DRAWS)) {
      const subject = structuredClone(goods[seed % goods.length]);
      const { sorties } = subject.plan ?? subject;
      Object.assign(subject, { sortie: sorties[seed % sorties.length], random: seeded(seed) });
      if (mutate(subject) === false) continue;
      tried++;
      expect(check(subject), `seed ${seed}`).toContainEqual(expect.stringMatching(refusal));
    }
    expect(tried).toBeGreaterThanOrEqual(LEAST_TRIED);
  });
});
