// Routes past zones are short, every plan among zones passes the checker, and large fleets still plan in seconds.
import { pathLength } from '../../src/site/geometry.js';
import {
  checkedPlan,
  depot,
  fleet,
  frame,
  paperRequest,
  request,
  rules,
  seeded,
  seeds,
  straight,
} from '../planning/fixtures.js';
import { Sky } from '../planning/sky.js';
import {
  among,
  gapTo,
  leastGapM,
  randomHeights,
  randomShape,
  randomZonedRequest,
  routeOf,
  zone,
} from '../planning/zones.js';
import { target, timed } from './target.js';
import { shortestM } from './zones-shortest.js';

const ROUTES = 100;
const MISSIONS = 200;
const { zoneMarginM: marginM, minTransitAltitudeM: floorM, ceilingM } = rules;

/** Zones that keep more than the margin from each of `places`. */
function scattered(count, places, draw) {
  const zones = [];
  while (zones.length < count) {
    const drawn = draw(`zone ${zones.length + 1}`);
    const gap = gapTo({ ...drawn, floorM: null, ceilingM: null });
    if (places.every((place) => gap(place) > marginM + 2)) zones.push(drawn);
  }
  return zones;
}

for (const [name, asked, south] of [
  ["the paper's fleet", paperRequest('uniform', 250, 1, 1.1), -150],
  [
    'one depot',
    request(
      straight(7500),
      fleet(depot(250, 3700, -400), () => ({ radiusM: 20, capacityWh: 1500 })),
    ),
    -400,
  ],
]) {
  const random = seeded(1);
  const { x: lengthM } = frame.toLocal(asked.line[1]);
  const pads = asked.drones.map(({ pad }) => frame.toLocal(pad));
  // Ten are small and lie on the line, or as near as the pads let them. The rest lie clear of it.
  const draw = (sizeM, y) => (label) =>
    zone(label, randomShape(random, random(0, lengthM), y(), sizeM), randomHeights(random));
  const zones = [
    ...scattered(
      10,
      pads,
      draw(5, () => random(-15, 15)),
    ),
    ...scattered(
      40,
      pads,
      draw(50, () => random(south, -70)),
    ),
  ].map((each, index) => ({ ...each, name: `zone ${index + 1}` }));
  const { result: plan, cpuS } = timed(() => checkedPlan(among(asked, ...zones)));
  target(`250 drones and 50 zones, ${name}: CPU to plan and check`, cpuS, { atMost: 5, unit: ' s' });
  const bare = timed(() => checkedPlan(asked));
  console.log(
    `       ${plan.sorties.length} fly, and ${plan.rtlCrossings?.length ?? 0} have a zone on their RTL. With no zones: ${bare.cpuS.toFixed(1)} s`,
  );
  const sky = new Sky(plan);
  sky.advanceTo(sky.lastArrivalS() + 1);
  sky.silence(plan.stations[100].sysid);
  const healing = timed(() => sky.amend(plan.spares, { shift: true }));
  target(`250 drones and 50 zones, ${name}: CPU to plan and check a heal`, healing.cpuS, { atMost: 2, unit: ' s' });
}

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
