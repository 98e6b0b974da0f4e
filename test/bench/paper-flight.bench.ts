// The paper's scenario, flown: 80 drones that stand along a line of 5 km.
import { Random } from '../../firmware-sim/random.js';
import { eastward, embedded } from '../flight/rig.js';
import { isHome } from '../flight/truth.js';
import { target } from './target.js';

const [COUNT, LENGTH_M, SLOT_M] = [80, 5000, 4];
const random = new Random(1, 0);
const between = (low, high) => low + (high - low) * random.next();

const slots = new Set();
while (slots.size < COUNT) slots.add(Math.floor(between(0, LENGTH_M / SLOT_M)));
const drones = [...slots].map((slot) => ({
  pad: [slot * SLOT_M, 0],
  radiusM: between(20, 50),
  altitudeM: between(100, 200),
  copter: { params: { BATT_CAPACITY: 20_000 } },
}));

const rig = embedded({ line: eastward(LENGTH_M), drones, settings: { rules: { ceilingM: 220 } } });
const plan = await rig.cover(10);
const coveredAfterS = (rig.clock.now() - rig.said('dispatched')[0].atMs) / 1000;
target('truly dark once covered', rig.darkM(), { atMost: 0, unit: ' m' });
await rig.finished(40);
console.log(`${plan.stations.length} stations, covered ${coveredAfterS.toFixed(0)} s after the yes`);
const excess = 100 * (plan.maxRoutedEnergyWh / plan.maxEnergyWh - 1);
target("worst routed energy above the solver's figure", excess, { atMost: 10, unit: '%' });
target('closest approach', rig.closestM, { atLeast: 5, unit: ' m' });
target('drones not home', rig.swarm.copters.filter((copter) => !isHome(copter)).length, { atMost: 0 });
await rig.close();
