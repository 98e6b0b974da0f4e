// The station is killed at 100 seeded moments and started again.
import { flyWithKill } from '../flight/kills.js';
import { target } from './target.js';

const flights = [];
for (let seed = 1; seed <= 100; seed++) flights.push(await flyWithKill(seed));

const total = (key) => flights.flatMap((flight) => flight[key]).length;
target('repeated arms or launches', total('repeated'), { atMost: 0 });
target('launches after a restart with no yes', total('unasked'), { atMost: 0 });
target('drones forgotten', total('forgotten'), { atMost: 0 });
target('drones not home', total('notHome'), { atMost: 0 });
target('closest approach', Math.min(...flights.map(({ closestM }) => closestM)), { atLeast: 5, unit: ' m' });
