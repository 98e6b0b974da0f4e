import { describe, expect, it } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { rig } from '../rig.js';
import { mockAutopilot } from './mock-autopilot.js';

describe('reading parameters', () => {
  function fortyParameters(faults) {
    const parts = rig();
    const pilot = mockAutopilot(parts, 1, faults);
    for (let index = 0; index < 40; index++) pilot.parameters.set(`SIXTEEN_CHARS_${index}`, index / 4);
    return {
      pilot,
      read: () => parts.clock.resolve(parts.network.readParameters(1, ['NO_SUCH', ...pilot.parameters.keys()])),
      tries: (name) => parts.link.sent(common.ParamRequestRead).filter(({ paramId }) => paramId === name).length,
    };
  }

  it('gets each one though nine answers in a row are lost, and leaves out a name that gets no answer', async () => {
    const { pilot, read } = fortyParameters();
    const answers = {};
    pilot.says = (_, { paramId }) => (answers[paramId] = (answers[paramId] ?? 0) + 1) === 10;
    expect(await read()).toEqual(pilot.parameters);
  });

  it('at 30% loss, gives up on a name only after ten tries', async () => {
    const { pilot, read, tries } = fortyParameters({ loss: 0.3 });
    const values = await read();
    for (const [name, value] of pilot.parameters) {
      expect(values.get(name) ?? `${tries(name)} tries`).toBeOneOf([value, '10 tries']);
    }
    expect([values.has('NO_SUCH'), tries('NO_SUCH')]).toEqual([false, 10]);
  });

  it('does not wait for the other name of a renamed parameter, or take another drone for this one', async () => {
    const parts = rig();
    mockAutopilot(parts, 1, { delayMs: 30 }).parameters.set('WP_SPD', 10);
    const reading = parts.network.readParameters(1, [['WPNAV_SPEED', 'WP_SPD']]);
    mockAutopilot(parts, 2).say(common.ParamValue, { paramId: 'WP_SPD', paramValue: 3 });
    expect(await parts.clock.resolve(reading, 100)).toEqual(new Map([['WP_SPD', 10]]));
  });
});
