// Routes past zones are short, and every plan among zones passes the checker.
import { pathLength } from '../../src/site/geometry.js';
import { checkedPlan, fleet, frame, request, rules, seeded, seeds, straight } from '../planning/fixtures.js';
import { Sky } from '../planning/sky.js';
import {
  among,
  leastGapM,
  randomHeights,
  randomShape,
  randomZonedRequest,
  routeOf,
  scattered,
  zone,
} from '../planning/zones.js';
import { target } from './target.js';
import { shortestM } from './zones-shortest.js';

const ROUTES = 100;
const MISSIONS = 200;
const { zoneMarginM: marginM, minTransitAltitudeM: floorM, ceilingM } = rules;

for (const [name, heightsOf] of [
  ['of all heights', () => ({})],
  ['with floors and ceilings', randomHeights],
]) {
  const excesses = seeds(ROUTES).map((seed) => {
    const random = seeded(seed);
    const [awayM, altitudeM] = [random(120, 700), Math.round(random(15, 60))];
    const ends = [
      [27.5, -awayM],
      [25, 0],
      [30, 0],
    ].map(([x, y]) => ({ x, y, z: floorM }));
    const draw = (label) =>
      zone(
        label,
        randomShape(random, random(-0.2, 0.2) * awayM, random(-awayM, 0), random(0.05, 0.25) * awayM),
        heightsOf(random),
      );
    const zones = scattered(Math.floor(random(1, 11)), ends, draw);
    const [sortie] = checkedPlan(
      among(
        request(
          straight(55),
          fleet([[27.5, -awayM]], () => ({ altitudeM })),
        ),
        ...zones,
      ),
    ).sorties;
    // From the transit height over the pad.
    const flownM =
      Math.max(
        ...[sortie.outbound, sortie.homebound.flat()].map((path) =>
          pathLength(path.map((point) => frame.toLocal(point))),
        ),
      ) - floorM;
    const leastM = shortestM(ends[0], frame.toLocal(sortie.station), zones, {
      marginM,
      floorM,
      ceilingM,
      mostM: 1.03 * flownM,
    });
    return leastM === Infinity ? Infinity : 100 * (flownM / leastM - 1);
  });
  target(`routes past zones ${name}, over the shortest way, worst of ${ROUTES}`, Math.max(...excesses), {
    atMost: 10,
    unit: '%',
  });
  console.log(`       The mean is ${(excesses.reduce((sum, each) => sum + each) / ROUTES).toFixed(1)}%`);
}

const refusals = new Map();
let leastM = Infinity;
for (const seed of seeds(MISSIONS)) {
  const asked = randomZonedRequest(seed, 20);
  try {
    const sky = new Sky(checkedPlan(asked));
    sky.advanceTo(sky.lastArrivalS() + 1);
    sky.lose(sky.plan.sorties.at(-1).sysid);
    for (const sortie of [...sky.plan.sorties, ...sky.amend(sky.plan.spares, { shift: true }).sorties]) {
      leastM = Math.min(leastM, leastGapM(routeOf(sortie), asked.site.zones));
    }
  } catch (error) {
    const code = error.code ?? 'crash';
    refusals.set(code, (refusals.get(code) ?? 0) + 1);
    if (code !== 'zone-blocks-line') console.log(`seed ${seed}: ${error.message}`);
  }
}
const blocked = refusals.get('zone-blocks-line') ?? 0;
console.log(`       Of ${MISSIONS} missions among up to ten zones, zones block the line of ${blocked}`);
target(
  'of the rest, refused by planner or checker',
  [...refusals.values()].reduce((sum, count) => sum + count, -blocked),
  { atMost: 0 },
);
target('the nearest that a route or a heal comes to a zone', leastM, { atLeast: marginM - 0.01, unit: ' m' });
