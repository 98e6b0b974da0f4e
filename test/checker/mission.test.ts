import { describe, expect, it } from 'vitest';
import { checkMission } from '../../src/checker/check.js';
import { buildMission } from '../../src/autopilot/mission.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';
import { abeam, sortie } from './plans.js';

const queueing = [
  [
    [100, 0, 30],
    [100, -30, 20],
  ],
  [
    [100, -30, 20],
    [100, -40, 20],
    [100, -40, 0],
  ],
];
const SORTIES = {
  'from the pad': sortie(1, { out: abeam(100) }),
  'straight up': sortie(1, {
    out: [
      [100, 0, 0],
      [100, 0, 30],
    ],
  }),
  'with a queue': sortie(1, { out: abeam(100), home: queueing }),
  'shifting in the air': sortie(1, {
    out: [
      [80, 0, 30],
      [100, 0, 30],
    ],
    home: queueing,
  }),
  'staying on station': sortie(1, { out: [[100, 0, 30]], home: queueing }),
  'going home': sortie(1, { home: queueing }),
};
const [WAYPOINT, LOITER_UNLIM, LOITER_TIME, RTL, LAND, TAKEOFF, DO_JUMP] = [16, 17, 19, 20, 21, 22, 177];

describe.each(Object.entries(SORTIES))('a mission %s', (_, flown) => {
  const { items } = buildMission(flown);

  it('passes as built', () => expect(checkMission(flown, items)).toEqual([]));

  const faults = {
    'moved north': (item) => item.command !== TAKEOFF && { lat: item.lat + 1e-5 },
    'moved east': (item) => item.command !== TAKEOFF && { lon: item.lon + 1e-5 },
    raised: (item) => item.command !== LAND && { altitudeM: item.altitudeM + 1 },
    'above sea level': () => ({ frame: 0 }),
    'above terrain': () => ({ frame: 10 }),
    'not a number': () => ({ altitudeM: NaN }),
    unlimited: () => ({ command: LOITER_UNLIM }),
    'an RTL': () => ({ command: RTL }),
    'a jump': () => ({ command: DO_JUMP }),
    'without its stop': (item) => item.command === WAYPOINT && { params: [0, 0, 0, 0] },
    'a stop that is cut to 0 s': (item) => item.command === WAYPOINT && { params: [0.9, 0, 0, 0] },
    longer: (item) => [WAYPOINT, LOITER_TIME].includes(item.command) && { params: [item.params[0] + 1, 0, 0, 0] },
  };
  it.each(Object.entries(faults))('fails with any item %s', (_, fault) => {
    const mutants = items.flatMap((item, seq) =>
      seq > 0 && fault(item) ? [items.with(seq, { ...item, ...fault(item) })] : [],
    );
    for (const mutant of mutants) expect(checkMission(flown, mutant)).toEqual([expect.stringMatching(/^Drone 1: /)]);
  });

  it('fails with a take-off, hold, gate or landing dropped or doubled', () => {
    for (const [seq, item] of items.entries()) {
      if (item.command === WAYPOINT) continue;
      expect(checkMission(flown, items.toSpliced(seq, 1)), `without ${seq}`).toHaveLength(1);
      expect(checkMission(flown, items.toSpliced(seq, 0, item)), `${seq} twice`).toHaveLength(1);
    }
  });

  it('fails without home, or with nothing', () => {
    expect(checkMission(flown, items.slice(1))).toEqual([expect.stringMatching(/item 0 .* not home/)]);
    expect(checkMission(flown, [])).toHaveLength(1);
  });
});

it("refuses a mission that cuts a corner of the sortie's route", () => {
  const flown = sortie(1, { out: [...abeam(60), [100, 0, 30]] });
  const { items } = buildMission(flown);
  const corner = items.findIndex((item, seq) => seq > 0 && item.lat === flown.outbound[2].lat);
  expect(checkMission(flown, items.toSpliced(corner, 1))).toEqual([expect.stringMatching(/where it should fly to/)]);
});

describe.each(Object.entries(SORTIES))('the return mark of a mission %s', (_, plain) => {
  const [RETURN_PATH_START, LAND_START] = [188, 189];
  const taking = (returnMark) => ({
    ...plain,
    drone: { ...plain.drone, failsafes: { ...STOCK_FAILSAFES, returnMark } },
  });
  const { items, legs } = buildMission(plain);
  const seq = legs.find(({ kind }) => kind === 'homebound').gateSeq + 1;
  const pass = { ...items[seq - 1], command: WAYPOINT, params: [0, 0, 0, 0] };
  const marks = {
    path: { command: RETURN_PATH_START, frame: 0, params: [0, 0, 0, 0], lat: 0, lon: 0, altitudeM: 0 },
    start: { ...pass, command: LAND_START },
  };

  it.each([
    ['path', 'start'],
    ['start', 'path'],
  ])('of the kind "%s" follows the first gate home, and is followed by its place', (kind, otherKind) => {
    const mark = marks[kind];
    const check = (at, ...added) => checkMission(taking(kind), items.toSpliced(at, 0, ...added));
    expect(check(seq, mark, pass)).toEqual([]);
    for (const added of [
      [mark],
      [pass],
      [pass, mark],
      [mark, mark, pass],
      [marks[otherKind], pass],
      [{ ...mark, lat: mark.lat + 1e-5 }, pass],
      [mark, { ...pass, altitudeM: pass.altitudeM + 1 }],
      [mark, { ...pass, params: [1, 0, 0, 0] }],
    ]) {
      expect(check(seq, ...added), JSON.stringify(added)).toHaveLength(1);
    }
    expect(check(seq - 1, mark, pass)).toHaveLength(1);
    expect(check(seq + 1, mark, pass)).toHaveLength(1);
  });

  it('is refused where the firmware takes none', () => {
    expect(checkMission(taking('none'), items)).toEqual([]);
    for (const flown of [plain, taking('none')]) {
      expect(checkMission(flown, items.toSpliced(seq, 0, marks.path, pass))).toHaveLength(1);
    }
  });
});

describe('the height of a gate', () => {
  const check = (trueM, sentM) => {
    const flown = sortie(1, { home: [[[100, 0, trueM], ...abeam(100).toReversed()]] });
    const { items } = buildMission(flown);
    flown.drone.airborne = true;
    return checkMission(flown, items.with(1, { ...items[1], altitudeM: sentM }));
  };

  it('may be under the pad, and is not clamped', () => {
    expect(check(-3, -3)).toEqual([]);
    expect(check(-3, 0.1)).toHaveLength(1);
  });

  it('is nudged off 0, which the autopilot would read as its present height', () => {
    expect([check(0, 0.01), check(0, 0.1)]).toEqual([[], []]);
    expect(check(0, 0)).toEqual([expect.stringMatching(/has no height/)]);
    expect(check(0, 0.3)).toHaveLength(1);
  });
});
