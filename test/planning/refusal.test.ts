import { describe, expect, it } from 'vitest';
import { totalLengthM } from '../../src/site/line.js';
import { planDeployment } from '../../src/planning/plan.js';
import { at, checkedPlan, depot, fleet, request, straight, strung } from './fixtures.js';

const three = (figures?) => fleet(strung(3, 0, 4, -20), figures);
const changed = (changes) => three().map((drone) => ({ ...drone, ...changes }));

const SHORT_OF = {
  drones: [request(straight(200), three()), 'fleet-too-small', /32 m short of the 200 m line/],
  height: [
    request(
      straight(150),
      three((index) => ({ altitudeM: index === 1 ? 130 : 30 })),
    ),
    'above-ceiling',
    /Drone 2 works at 130 m, above the ceiling of 120 m.* 38 m short/,
  ],
  range: [request(straight(150), three(), { maxRangeM: 60 }), 'out-of-range', /within 60 m of the pads,/],
  'room in the fence': [request(straight(150), changed({ maxRangeM: 60 })), 'out-of-range', /fence of drones 1, 2, 3/],
  charge: [
    request(
      straight(150),
      three().map((drone) => ({ ...drone, chargeWh: drone.sysid === 3 ? 26 : 126 })),
    ),
    'battery-too-low',
    /38 m short .* drone 3 has least, 26.0 Wh/,
  ],
};

const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe.each(Object.entries(SHORT_OF))('a fleet short of %s', (_, [asked, code, message]) => {
  it('is told why, and by how much', () => {
    expect(() => planDeployment(asked)).toThrow(refusal(code, message));
  });

  it('covers part of the line on request, and says which is dark', () => {
    const plan = checkedPlan({ ...asked, options: { ...asked.options, partial: true } });
    expect(totalLengthM(plan.dark)).toBeGreaterThan(30);
    expect(totalLengthM(plan.dark)).toBeLessThan(60);
  });
});

it.each([
  [
    'stations that cannot be kept apart',
    request(
      straight(11),
      fleet(strung(2, 0, 10, -20), () => ({ radiusM: 5 })),
    ),
    'cannot-separate',
    /^Drones 1 and 2 cannot be kept 7 m apart/,
  ],
  [
    'a queue longer than the batteries',
    request(
      straight(2200),
      fleet(depot(40, -40, -9), () => ({ capacityWh: 90 })),
    ),
    'battery-too-low',
    /^Drone \d+ has too little battery: with its detours and its waits/,
  ],
  [
    'a battery failsafe above what would be left',
    request(straight(150), changed({ failsafeWh: 120 })),
    'battery-too-low',
    /./,
  ],
  [
    'a fence below the station',
    request(straight(150), changed({ ceilingM: 25 })),
    'above-ceiling',
    /its fence of 25 m/,
  ],
  ['a repeated sysid', request(straight(50), changed({ sysid: 4 })), 'bad-fleet', /Drone 4 is listed twice/],
  ['an empty fleet', request(straight(50), []), 'fleet-too-small', /50 m short/],
  ['a line of one place', request([at(0, 0), at(0, 0)], three()), 'bad-line', /no length/],
  [
    'a line too long to be flat',
    request(
      straight(60_000),
      fleet(strung(16, 1900, 3750, -20), () => ({ radiusM: 2000 })),
    ),
    'bad-line',
    /more than 50 km/,
  ],
])('refuses %s', (_, asked, code, message) => {
  expect(() => planDeployment(asked)).toThrow(refusal(code, message));
});

it('keeps detours under a ceiling at the height of the stations', () => {
  const plan = checkedPlan(
    request(
      straight(440),
      fleet(strung(8, 0, 3), () => ({ altitudeM: 14 })),
      { ceilingM: 14 },
    ),
  );
  const points = plan.sorties.flatMap(({ outbound, homebound }) => [...outbound, ...homebound.flat()]);
  expect(Math.max(...points.map(({ altitudeM }) => altitudeM))).toBe(14);
});
