// Deployments with six mishaps each, and deployments whose station dies.
import { flyWithMishaps } from '../flight/mishaps.js';
import { flyAbandoned } from '../flight/seeded.js';
import { target } from './target.js';

const flown = async (count, fly) => {
  const flights = [];
  for (let seed = 1; seed <= count; seed++) flights.push({ seed, ...(await fly(seed)) });
  return flights;
};
const closest = (label, flights) =>
  target(label, Math.min(...flights.map(({ closestM }) => closestM)), { atLeast: 5, unit: ' m' });

const troubled = await flown(200, flyWithMishaps);
const failed = troubled.filter(
  ({ stuck, faults, notHome, belowReserve }) => stuck || faults.length + notHome.length + belowReserve.length > 0,
);
closest('closest approach, with mishaps', troubled);
target('stuck, faulted, not home or below the reserve', failed.length, { atMost: 0 });

const abandoned = await flown(40, flyAbandoned);
const leastFraction = Math.min(...abandoned.map((flight) => flight.leastFraction));
closest('closest approach, with the station dead', abandoned);
target('not all home, with the station dead', abandoned.filter(({ allHome }) => !allHome).length, { atMost: 0 });
target('least charge on landing, with the station dead', 100 * leastFraction, { atLeast: 20, unit: '%' });

for (const flight of [...failed, ...[...troubled, ...abandoned].filter(({ closestM }) => closestM < 5)])
  console.log(flight);
