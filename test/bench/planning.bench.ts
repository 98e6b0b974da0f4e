// Routing adds little to the solver's figure, every plan passes the checker, and large fleets plan in seconds.
import { DISTRIBUTIONS } from '../../src/experiment/instances.js';
import {
  checkedPlan,
  depot,
  fiveOnReturnPath,
  fleet,
  onReturnPath,
  paperRequest,
  randomRequest,
  request,
  seeds,
  straight,
} from '../planning/fixtures.js';
import { relieve } from '../planning/relief.js';
import { Sky } from '../planning/sky.js';
import { target, timed } from './target.js';

const RANDOM_MISSIONS = 300;
const RELIEFS = 300;

const excesses = DISTRIBUTIONS.flatMap((distribution) =>
  seeds(3, 1).map((seed) => {
    const plan = checkedPlan(paperRequest(distribution, 80, seed));
    return 100 * (plan.maxRoutedEnergyWh / plan.solver.value - 1);
  }),
);
target(`80 drones on 5 km, routed energy over the solver's, worst of ${excesses.length}`, Math.max(...excesses), {
  atMost: 10,
  unit: '%',
});

const failures = seeds(RANDOM_MISSIONS).filter((seed) => {
  try {
    return checkedPlan(randomRequest(seed, 40)).dark.length > 0;
  } catch (error) {
    console.log(`seed ${seed}: ${error.message}`);
    return true;
  }
});
target(`of ${RANDOM_MISSIONS} missions of 3 to 40 drones, refused by planner or checker`, failures.length, {
  atMost: 0,
});

const tangled = seeds(RANDOM_MISSIONS).filter((seed) => checkedPlan(fiveOnReturnPath(seed)).exposures.length > 0);
target(
  `of ${RANDOM_MISSIONS} fleets of five on the return path, from pads 10 m apart, with a pair exposed`,
  tangled.length,
  { atMost: 0 },
);

const oneDepot = fleet(depot(250, 3700, -80), () => ({ radiusM: 18, capacityWh: 1500 }));
for (const [name, asked] of [
  ["the paper's fleet", paperRequest('uniform', 250, 1, 1.1)],
  ['one depot', request(straight(7500), oneDepot)],
  ['one depot, on the return path', request(straight(7500), onReturnPath(oneDepot))],
]) {
  const { result: plan, cpuS } = timed(() => checkedPlan(asked));
  target(`250 drones, ${name}: CPU to plan and check`, cpuS, { atMost: 10, unit: ' s' });
  const sky = new Sky(plan);
  sky.advanceTo(sky.lastArrivalS() + 1);
  sky.silence(plan.stations[100].sysid);
  const healing = timed(() => sky.amend(plan.spares, { shift: true }));
  target(`250 drones, ${name}: CPU to plan and check a heal`, healing.cpuS, { atMost: 2, unit: ' s' });
  target(`250 drones, ${name}: stretches dark after it`, healing.result.dark.length, { atMost: 0 });
}

const { reliefs } = relieve(checkedPlan(request(straight(671.99), fleet(depot(26, 120, -50)))), RELIEFS);
const flawed = reliefs.filter(
  ({ tired, fresh, earlyS, gaps }) =>
    gaps.length > 0 || earlyS <= 0 || fresh.length !== 1 || Math.abs(fresh[0].alongM - tired.alongM) > 0.01,
);
target(`of ${RELIEFS} reliefs of 12 stations, not one for one, in time and in place`, flawed.length, { atMost: 0 });
