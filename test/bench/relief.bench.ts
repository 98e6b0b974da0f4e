// Twelve stations over five battery lives, with relief and without.
import { keepWatch } from '../flight/long-watch.js';
import { target } from './target.js';

const fleet = { stations: 12, spares: 12, lives: 5 };
const relieved = await keepWatch(fleet);
const alone = await keepWatch({ ...fleet, settings: { flight: { authority: 'propose' } } });

console.log(`${relieved.minutes} minutes, ${relieved.landings} landings`);
target('time fully covered, with relief', 100 * relieved.coveredFraction, { atLeast: 99.5, unit: '%' });
console.log(`       the same fleet, with no relief accepted: ${(100 * alone.coveredFraction).toFixed(1)}%`);
const leastFraction = Math.min(relieved.leastLandingFraction, alone.leastLandingFraction);
target('least charge on landing', 100 * leastFraction, { atLeast: 20, unit: '%' });
target('closest approach', Math.min(relieved.closestM, alone.closestM), { atLeast: 5, unit: ' m' });
