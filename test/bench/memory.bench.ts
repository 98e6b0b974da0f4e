// The heap of a station and its swarm over eight simulated hours of relief.
import { keepWatch } from '../flight/long-watch.js';
import { target } from './target.js';

const HOURS = 8;
const LIFE_MINUTES = 21.35;
const heapsMb = [];

const watch = await keepWatch({
  stations: 4,
  spares: 5,
  lives: (HOURS * 60) / LIFE_MINUTES,
  sample(minute, rig) {
    // What the rig and the simulator keep for the tests is not the station's.
    rig.events.length = 0;
    for (const { commands, armings } of rig.swarm.copters) commands.length = armings.length = 0;
    if (minute % 60 !== 59) return;
    globalThis.gc();
    const { heapUsed, external } = process.memoryUsage();
    heapsMb.push((heapUsed + external) / 2 ** 20);
  },
});

console.log(`Heap and buffers by the hour: ${heapsMb.map((heapMb) => heapMb.toFixed(1)).join(', ')} MB`);
console.log(`${watch.landings} landings, covered ${(100 * watch.coveredFraction).toFixed(2)}% of the time`);
target('growth from the second hour to the eighth', 100 * (heapsMb.at(-1) / heapsMb[1] - 1), { atMost: 5, unit: '%' });
