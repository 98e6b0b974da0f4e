// Large fleets on hills and among zones still plan in seconds, and every plan on a hilly site passes the checker.
import {
  checkedPlan,
  depot,
  fleet,
  frame,
  paperRequest,
  request,
  seeded,
  seeds,
  straight,
} from '../planning/fixtures.js';
import { Sky } from '../planning/sky.js';
import { hills, hillyZonedRequest, onTerrain } from '../planning/terrain.js';
import { randomHeights, randomShape, scattered, zone } from '../planning/zones.js';
import { target, timed } from './target.js';

const MISSIONS = 200;

for (const [name, asked, south] of [
  ["the paper's fleet", paperRequest('uniform', 250, 1, 1.1), -150],
  [
    'one depot',
    request(
      straight(7500),
      fleet(depot(250, 3700, -400), () => ({ radiusM: 20, capacityWh: 2500 })),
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
  const hilly = onTerrain(asked, hills(seeded(2), 0.6), { zones }, { halfM: lengthM + 600, cellM: 30 });
  const { result: plan, cpuS } = timed(() => checkedPlan(hilly));
  target(`250 drones on terrain with 50 zones, ${name}: CPU to plan and check`, cpuS, { atMost: 5, unit: ' s' });
  const bare = timed(() => checkedPlan(asked));
  console.log(
    `       ${plan.sorties.length} fly, and ${plan.rtlCrossings?.length ?? 0} have a zone on their RTL. Level and with no zones: ${bare.cpuS.toFixed(1)} s`,
  );
  const sky = new Sky(plan);
  sky.advanceTo(sky.lastArrivalS() + 1);
  sky.silence(plan.stations[100].sysid);
  const healing = timed(() => sky.amend(plan.spares, { shift: true }));
  target(`250 drones on terrain with 50 zones, ${name}: CPU to plan and check a heal`, healing.cpuS, {
    atMost: 2,
    unit: ' s',
  });
}

const refusals = new Map();
for (const seed of seeds(MISSIONS)) {
  try {
    const sky = new Sky(checkedPlan(hillyZonedRequest(seed)));
    sky.advanceTo(sky.lastArrivalS() + 1);
    sky.lose(sky.plan.sorties.at(-1).sysid);
    sky.amend(sky.plan.spares, { shift: true });
  } catch (error) {
    const code = error.code ?? 'crash';
    refusals.set(code, (refusals.get(code) ?? 0) + 1);
    if (code !== 'zone-blocks-line') console.log(`seed ${seed}: ${error.message}`);
  }
}
console.log(
  `       Of ${MISSIONS} hilly missions among up to ten zones, refused: ${[...refusals].map((each) => each.join(' ')).join(', ')}`,
);
const faults = (refusals.get('unsafe-plan') ?? 0) + (refusals.get('crash') ?? 0);
target('hilly plans and heals that the checker refused, or that crashed', faults, { atMost: 0 });
