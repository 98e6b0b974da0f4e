import { describe, expect, it } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { rig } from '../rig.js';
import { mockAutopilot } from './mock-autopilot.js';

describe('reading parameters', () => {
  it('gets all that exist through 30% loss, and leaves out a name that gets no answer', async () => {
    const parts = rig();
    const pilot = mockAutopilot(parts, 1, { loss: 0.3 });
    for (let index = 0; index < 40; index++) pilot.parameters.set(`SIXTEEN_CHARS_${index}`, index / 4);
    const reading = parts.network.readParameters(1, ['NO_SUCH', ...pilot.parameters.keys()]);
    expect(await parts.clock.resolve(reading)).toEqual(pilot.parameters);
  });

  it('does not wait for the other name of a renamed parameter, or take another drone for this one', async () => {
    const parts = rig();
    mockAutopilot(parts, 1, { delayMs: 30 }).parameters.set('WP_SPD', 10);
    const reading = parts.network.readParameters(1, [['WPNAV_SPEED', 'WP_SPD']]);
    mockAutopilot(parts, 2).say(common.ParamValue, { paramId: 'WP_SPD', paramValue: 3 });
    expect(await parts.clock.resolve(reading, 100)).toEqual(new Map([['WP_SPD', 10]]));
  });
});
