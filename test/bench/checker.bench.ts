// The checker alone, on 250 drones whose ways out and home are each 2 km long, over hills on a 5 m grid.
import { checkPlan } from '../../src/checker/check.js';
import { groundOf } from '../../src/site/ground.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { at, ORIGIN, plan, RULES, sortie } from '../checker/plans.js';
import { madeUpTerrain } from '../site/made-up-terrain.js';
import { target, timed } from './target.js';

const [COUNT, APART_M, MOVES] = [250, 20, 10];
const frame = new LocalFrame(ORIGIN);
const hills = (x, y) => 500 + 25 * Math.sin(y / 300) + 10 * Math.sin(x / 200) + Math.sin(x / 7) * Math.sin(y / 9);
const ground = madeUpTerrain(ORIGIN, hills, { halfM: 2600, cellM: 5 });
const site = { ground, heightErrorM: 0, positionErrorM: 11.4, wind: { fromDeg: 70, speedMps: 2 } };
const elevationAt = (x, y) => groundOf(site, frame).elevationAt(frame.toLocal(at([x, y])));

const sorties = Array.from({ length: COUNT }, (_, index) => {
  const x = APART_M * (index + 0.5 - COUNT / 2);
  const northings = Array.from({ length: MOVES + 1 }, (_, move) => 2000 * (move / MOVES - 1));
  const out = [[x, -2000, elevationAt(x, -2000)], ...northings.map((y) => [x, y, elevationAt(x, y) + 70])];
  return sortie(index + 1, { out, site, holdS: 100 });
});
const lengthM = COUNT * APART_M;
const made = { ...plan(sorties, { line: [-1, 1].map((end) => [(end * lengthM) / 2, 0]), lengthM }), site };

const { result: problems, cpuS } = timed(() => checkPlan(made, { rules: RULES, site }));
if (problems.length > 0) console.log(problems[0]);
target('problems found in a good plan', problems.length, { atMost: 0 });
target('checking 250 drones on a 5 m grid', cpuS, { atMost: 1, unit: ' s' });
