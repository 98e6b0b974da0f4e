import { describe, expect, it } from 'vitest';
import { missionDifference } from '../../../src/mavlink/exchanges/compare-missions.js';
import { sampleMission } from '../rig.js';

const sent = sampleMission(7);
const changed = (seq, change) => sent.with(seq, { ...sent[seq], ...change });

describe('comparing a mission with its read-back', () => {
  it.each([
    ['home', 0, { lat: 1, altitudeM: 584 }],
    ['an altitude cut to centimetres', 3, { altitudeM: 20.12 }],
    ['a whole delay and no acceptance radius', 3, { params: [1, 0, 0, 0] }],
    ['the other spelling of the frame', 3, { frame: 6 }],
    ["a speed change's frame and float", 2, { frame: 0, params: [1, Math.fround(7.3), -1, 0] }],
    ["a hold's direction", 5, { params: [300, 0, 1, 0] }],
  ])('allows for %s', (_, seq, change) => {
    expect(missionDifference(sent, changed(seq, change))).toBeUndefined();
  });

  it.each([
    [3, { command: 21 }, 'command'],
    [3, { frame: 0 }, 'frame'],
    [3, { lat: sent[3].lat + 3e-7 }, 'position'],
    [6, { lon: 0 }, 'position'],
    [1, { altitudeM: 20.1 }, 'altitude'],
    [1, { altitudeM: NaN }, 'altitude'],
    [3, { params: [0, 0, 0, 0] }, 'parameter 1'],
    [5, { params: [301, 0, 1, 0] }, 'parameter 1'],
    [2, { params: [1, 7, -1, 0] }, 'parameter 2'],
  ])('finds item %i changed by %j', (seq, change, what) => {
    expect(missionDifference(sent, changed(seq, change))).toContain(`item ${seq} has ${what}`);
  });

  it.each([188, 189])('compares mark %i by its place, and by its frame only where it has a place', (command) => {
    const mark = (change) => changed(3, { command, params: [0, 0, 0, 0], ...change });
    const nowhere = { lat: 0, lon: 0, altitudeM: 0 };
    expect(missionDifference(mark({ ...nowhere, frame: 2 }), mark({ ...nowhere, frame: 0 }))).toBeUndefined();
    expect(missionDifference(mark(nowhere), mark({}))).toContain('position');
    expect(missionDifference(mark({}), mark({ frame: 0 }))).toContain('frame');
  });

  it('finds a missing item, and a hold too long for the autopilot to store', () => {
    expect(missionDifference(sent, sent.slice(0, -1))).toBe('it has 6 items for 7');
    const hold = (seconds) => changed(5, { params: [seconds, 0, 0, 0] });
    expect(missionDifference(hold(70_000), hold(70_000 - 65_536))).toMatch(/item 5/);
  });
});
