import { describe, it } from 'vitest';
import { flyEmbedded, SCENARIOS } from './behaviours/all.js';

// test/sitl/agreement.test.ts holds real ArduCopter to the same scenarios.
describe('the embedded copter', () => {
  for (const scenario of SCENARIOS) it(scenario.name, () => flyEmbedded(scenario));
});
