// 200 seeded deployments of 3 to 40 drones, judged from the simulator's ground truth.
import { flySeeded } from '../flight/seeded.js';
import { target } from './target.js';

const flights = [];
for (let seed = 1; seed <= 200; seed++) flights.push(await flySeeded(seed));

function none(label, isBad) {
  const bad = flights.filter(isBad);
  target(label, bad.length, { atMost: 0 });
  for (const flight of bad) console.log(flight);
}

console.log(`${flights.length} deployments, ${flights.reduce((sum, { count }) => sum + count, 0)} drones`);
target('closest approach', Math.min(...flights.map(({ closestM }) => closestM)), { atLeast: 5, unit: ' m' });
none('deployments with a separation breach', ({ closestM }) => closestM < 5);
none('deadlocks', ({ deadlock }) => deadlock);
none('lines never covered', ({ covered }) => !covered);
none('deployments that armed a drone on an unverified mission', ({ unverified }) => unverified.length > 0);
none('deployments with a drone not home', ({ notHome }) => notHome.length > 0);
