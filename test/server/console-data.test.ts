import { describe, expect, test } from 'vitest';
import { openAlerts } from '../../src/console/data/alerts.js';
import { droneState } from '../../src/console/data/drone-state.js';
import { Freshness } from '../../src/console/data/freshness.js';
import { LinePath } from '../../src/console/data/line-path.js';
import { darkMetres, duration, idList } from '../../src/console/data/words.js';
import { at, droneView } from './fake-station.js';

describe("the age of the console's data", () => {
  test('counts the time that a snapshot spent in a queue', () => {
    const freshness = new Freshness();
    freshness.received(1e12, 0);
    for (let sent = 1; sent <= 8; sent++) freshness.received(1e12 + 250 * sent, 1000 * sent);
    expect(8000 - freshness.madeMs).toBeCloseTo(6000, -1);
  });

  test('does not grow as two clocks drift apart through a day', () => {
    const freshness = new Freshness();
    const dayMs = 86_400_000;
    for (let ms = 0; ms <= dayMs; ms += 1000) freshness.received(1e12 + ms, ms * 1.0002);
    expect(dayMs * 1.0002 - freshness.madeMs).toBeLessThan(10);
  });
});

test('an alert stays until it is over or dismissed', () => {
  const events = [
    ['silent', 'alert', 1],
    ['silent', 'alert', 2],
    ['uncovered', 'alert'],
    ['heard-again', 'info', 1],
    ['covered', 'info'],
    ['uncovered', 'alert'],
  ].map(([type, level, sysid], index) => ({ type, level, sysid, atMs: index + 1 }));
  expect(openAlerts(events, 0)).toEqual([events[5], events[1]]);
  expect(openAlerts(events, 2)).toEqual([events[5]]);
});

test.each([
  [{ phase: 'landed', state: 'down', end: 'home' }, 'ground', 'Landed', /^$/],
  [{ phase: 'landed', state: 'down', end: 'crashed' }, 'alert', 'Crashed', /^Last at 47.400000, 8.500000/],
  [{ phase: 'landed', state: 'down', end: 'elsewhere' }, 'alert', 'Down off its pad', /^Last at/],
  [{ phase: 'retasking', state: 'giving-way' }, 'warning', 'Giving way', /^$/],
  [
    { phase: 'outbound', state: 'stopped', heard: false, ifUnheard: 'It hovers.' },
    'alert',
    'Silent',
    /3 s ago.*hovers/,
  ],
  [{ phase: 'on-station', faults: [{ code: 'deaf', message: 'It is deaf.' }] }, 'alert', 'On station', /deaf/],
  [{ state: 'traffic' }, 'warning', 'Traffic', /not flown by this station/],
])('a drone that is %o is shown as such', (view, tone, label, notes) => {
  const state = droneState(droneView(1, { lastPosition: { ...at(0), altitudeM: 0, ageS: 3 }, ...view }), 'holding');
  expect({ ...state, notes: state.notes.join(' ') }).toEqual({ tone, label, notes: expect.stringMatching(notes) });
});

test('places are found along a bent line', () => {
  const path = new LinePath([at(0), at(100), at(100, 50)], 150);
  expect(path.nearestM(at(40, -30))).toBeCloseTo(40, 0);
  expect(path.nearestM(at(120, 20))).toBeCloseTo(120, 0);
  const [from, corner, to] = path.slice({ fromM: 90, toM: 110 });
  expect(corner).toEqual(at(100));
  expect([path.nearestM(from), path.nearestM(to)]).toEqual([expect.closeTo(90), expect.closeTo(110)]);
});

test('figures are put in words', () => {
  expect(idList([9, 1, 2, 3, 4, 7, 10])).toBe('1–4, 7, 9, 10');
  expect([-3, 59.9, 605, 3720].map(duration)).toEqual(['0 s', '59 s', '10 min 05 s', '1 h 02 min']);
  expect(darkMetres([{ fromM: 10, toM: 10.2 }])).toBe('1 m');
});
