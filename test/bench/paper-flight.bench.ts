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
// Few fleets of the paper's radii span its line, so they are drawn until one does, with the overlap and 2% to spare.
let radiiM = [];
while (radiiM.reduce((sum, radiusM) => sum + 2 * (radiusM - 2), 0) < 1.02 * LENGTH_M) {
  radiiM = Array.from({ length: COUNT }, () => between(10, 50));
}
const drones = [...slots].map((slot, index) => ({
  pad: [slot * SLOT_M, 0],
  radiusM: radiiM[index],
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
