// How soon the line is whole again after a drone falls out of the sky.
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { target } from './target.js';

async function heal(seed) {
  const stations = 3 + (seed % 6);
  const drones = row(stations + 2, seed % 2 === 0 ? 4 : 60);
  const rig = embedded({ seed, line: eastward(75 * stations), drones, radio: { loss: 0.1 } });
  const plan = await rig.cover();
  await rig.clock.advance(seed * 1370);
  const [lostMs, tookOffMs] = [rig.clock.now(), new Map()];
  rig.swarm.copter(plan.stations[seed % stations].sysid).kill();
  const spares = plan.spares.map(({ sysid }) => rig.swarm.copter(sysid));
  rig.swarm.onStep((nowMs) =>
    spares.forEach((spare) => spare.airborne && !tookOffMs.has(spare) && tookOffMs.set(spare, nowMs)),
  );
  await rig.until(() => rig.darkM() === 0);
  const darkS = (rig.clock.now() - lostMs) / 1000;
  const flightS = (rig.clock.now() - Math.max(...tookOffMs.values())) / 1000;
  await rig.close();
  return { darkS, allowedS: DEFAULT_SETTINGS.flight.healAfterS + 1.5 * flightS };
}

const heals = [];
for (let seed = 1; seed <= 24; seed++) heals.push(await heal(seed));
const darkS = heals.map((each) => each.darkS).sort((a, b) => a - b);
console.log(`Dark for ${darkS[0].toFixed(0)} to ${darkS.at(-1).toFixed(0)} s, median ${darkS[12].toFixed(0)} s`);
const worst = Math.max(...heals.map((each) => each.darkS / each.allowedS));
target('worst time dark, over the detection time plus 1.5 flights', worst, { atMost: 1 });
