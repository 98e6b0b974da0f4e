import { describe, expect, it } from 'vitest';
import { buildMission } from '../../src/autopilot/mission.js';
import { checkMission, checkSorties } from '../../src/checker/check.js';
import { abeam, at, RULES, sortie } from './plans.js';

const traffic = ({ sysid = 9, parksAt = [], route = [], silent = false, occupies = [] }) => ({
  sysid,
  parksAt: parksAt.map((corner) => at(corner)),
  route: route.map((corner) => at(corner)),
  silent,
  occupies: occupies.map((path) => path.map((corner) => at(corner))),
});
const check = (flown, ...others) => checkSorties([flown].flat(), others.map(traffic), { rules: RULES });
const only = (pattern) => [expect.stringMatching(pattern)];
const spare = () => sortie(1, { out: abeam(100) });
const goingHome = (...corners) => sortie(1, { home: [[...corners, [0, -40, 30], [0, -40, 0]]] });

describe('a launch into traffic', () => {
  it('passes at the clearance, and with nothing to do', () => {
    expect(
      check(spare(), {
        parksAt: [[107, 0, 30]],
        route: [
          [107, 0, 30],
          [107, -40, 30],
        ],
      }),
    ).toEqual([]);
    expect(check([])).toEqual([]);
  });

  it.each([false, true])('keeps its route from where another hovers (silent: %s)', (silent) => {
    expect(check(spare(), { parksAt: [[106, -20, 30]], silent })).toEqual(only(/^Drones 1 and 9: the route .* 6.00 m/));
  });

  it("keeps its station off another's route, unless that is only a guess", () => {
    const route = [
      [0, 0, 34],
      [200, 0, 34],
    ];
    expect(check(spare(), { route })).toEqual(only(/station of drone 1 is 4.00 m from the route of drone 9/));
    expect(check(spare(), { route, silent: true })).toEqual([]);
  });

  it("keeps further off by the site's height error", () => {
    const others = [traffic({ parksAt: [[108, 0, 30]] })];
    const on = (heightErrorM) =>
      checkSorties([spare()], others, { rules: RULES, site: { ground: { kind: 'level' }, heightErrorM } });
    expect(on(1)).toEqual([]);
    expect(on(2)).toEqual(only(/needs 9.00 m/));
  });

  it('replaces the traffic that has its sysid', () => {
    expect(check(spare(), { sysid: 1, parksAt: [[100, 0, 30]] })).toEqual([]);
  });

  it('may wait for traffic', () => {
    expect(check(sortie(1, { out: abeam(100), waitsFor: [9] }), {})).toEqual([]);
  });

  it('is checked against the other new sorties', () => {
    expect(check([spare(), sortie(2, { out: abeam(104), waitsFor: [1], holdS: 400 })])).toEqual(
      only(/^Drones 1 and 2: the station/),
    );
  });

  it('refuses traffic whose place is not a number', () => {
    expect(check(spare(), { parksAt: [[0, 0, NaN]] })).toEqual(only(/^Drone 9: parksAt\[0\].altitudeM is NaN/));
  });
});

describe('the space of a drone that we cannot command', () => {
  const across = (northM, heightM = 30) => ({
    silent: true,
    occupies: [
      [
        [0, northM, heightM],
        [200, northM, heightM],
      ],
    ],
  });
  const shift = (...out) => sortie(1, { out, home: [abeam(100).toReversed()] });

  it('takes no new station and no route out', () => {
    expect(check(spare(), across(7))).toEqual([]);
    expect(check(spare(), across(6))).toEqual(only(/within 7.00 m of where drone 9 may be/));
    expect(check(spare(), across(-20))).toEqual(only(/where drone 9 may be/));
    expect(check(spare(), across(-40, 0))).toEqual(only(/where drone 9 may be/));
  });

  it('may be left in one move by a drone that is in it', () => {
    expect(check(shift([100, 20, 30], [100, 0, 30]), across(20))).toEqual([]);
    expect(check(shift([50, 20, 30], [100, 20, 30], [100, 0, 30]), across(20))).toEqual(only(/where drone 9 may be/));
  });

  it('may be crossed by a way home', () => {
    expect(check(goingHome([0, 0, 30]), across(-20))).toEqual([]);
  });
});

describe('holds after a change', () => {
  const neighbour = sortie(9, {
    out: [
      [103, -40, 0],
      [103, -40, 30],
      [140, -40, 30],
    ],
  });
  const landingWith = (flown, laterS, more = {}) => {
    const due = { sortie: neighbour, leavesInS: flown.timetable.landS - neighbour.homeS + laterS };
    return checkSorties([flown], [{ ...traffic({}), due, ...more }], { rules: RULES });
  };

  it.each([false, true])('may not end with one that is on board (silent: %s)', (silent) => {
    expect(landingWith(spare(), 0, { silent })).toEqual(only(/^Drones 1 and 9: left to their timetables/));
    expect(landingWith(spare(), 30, { silent })).toEqual([]);
  });

  it('cannot be judged against a time that is not a number', () => {
    expect(landingWith(spare(), NaN)).toEqual(only(/^Drone 9: leavesInS is NaN/));
  });

  it('never keep a drone from going home now', () => {
    const home = sortie(1, { home: [abeam(100).toReversed()] });
    expect(landingWith(home, 0)).toEqual([]);
    expect(landingWith(home, NaN)).toEqual([]);
  });

  it('may be short only for a drone that stays where it is', () => {
    const home = [abeam(100).toReversed()];
    expect(check(sortie(1, { out: [[100, 0, 30]], home, holdS: 5 }))).toEqual([]);
    expect(check(sortie(1, { out: abeam(100), holdS: 5 }))).toEqual(only(/must be held for/));
  });
});

describe('a shift in the air', () => {
  const shift = (sysid, fromM, toM, more = {}) =>
    sortie(sysid, {
      out: [
        [fromM, 0, 30],
        [toM, 0, 30],
      ],
      home: [abeam(toM).toReversed()],
      ...more,
    });

  it('must afford its first gate, which a dead station would not cut short', () => {
    const flown = shift(1, 80, 100);
    const gateWh = (flown.gateS * 354) / 3600;
    flown.drone.chargeWh = flown.totalWh - gateWh + flown.reserveWh;
    expect(check(flown)).toEqual(only(/^Drone 1: its flight takes/));
    flown.drone.chargeWh += gateWh;
    expect(check(flown)).toEqual([]);
  });

  it('may not pass through a drone that is waiting for it', () => {
    const aside = sortie(2, {
      out: [
        [90, 0, 30],
        [90, 30, 30],
      ],
      home: [
        [
          [90, 30, 30],
          [90, 30, 0],
        ],
      ],
      waitsFor: [1],
    });
    expect(check([shift(1, 80, 100), aside])).toEqual(only(/passes 0.00 m from where drone 2 hovers/));
  });

  it('may stay where it is, even though a neighbour has drifted near', () => {
    const stays = sortie(1, { out: [[100, 0, 30]], home: [abeam(100).toReversed()] });
    expect(check(stays, { parksAt: [[106, 0, 30]] })).toEqual([]);
  });
});

describe('going home', () => {
  const near = { parksAt: [[4, 0, 30]] };

  it('is never refused for its battery', () => {
    const flown = goingHome([0, 0, 30]);
    flown.drone.chargeWh = 0;
    expect(check(flown)).toEqual([]);
  });

  it.each([-3, NaN, null])('is not refused for a charge of %s', (chargeWh) => {
    const flown = goingHome([0, 0, 30]);
    flown.drone.chargeWh = chargeWh;
    expect(check(flown)).toEqual([]);
  });

  it('may start where its barometer puts it below its pad', () => {
    const flown = goingHome([0, 0, 0.01], [0, 0, 30]);
    flown.drone.position.altitudeM = -2;
    expect(check(flown)).toEqual([]);
  });

  it.each([0.01, 0.03, 0.09])('has a mission that passes from %s m', (heightM) => {
    const flown = goingHome([0, 0, heightM], [0, 0, 30]);
    expect(checkMission(flown, buildMission(flown).items)).toEqual([]);
  });

  it('may step aside as low as it is, but must then climb', () => {
    expect(check(goingHome([500, 0, 0.2], [490, 0, 0.2], [490, 0, 30]))).toEqual([]);
    expect(check(goingHome([500, 0, 0.2], [0, 0, 0.2], [0, 0, 30]))).toEqual(only(/as low as 0.20 m/));
    expect(check(goingHome([500, 0, 0.2], [0, 0, 12]))).toEqual(only(/must stay above 12.00 m/));
    expect(check(goingHome([500, 0, 11], [0, 0, 12]))).toEqual([]);
  });

  it('may pass low under a drone, though not within reach of the ground', () => {
    const under = (heightM) => goingHome([200, 0, 30], [110, 0, 12], [110, 0, heightM], [90, 0, heightM], [90, 0, 12]);
    const roof = { parksAt: [[100, 0, 12]] };
    expect(check(under(3), roof)).toEqual([]);
    expect(check(under(2), roof)).toEqual(only(/must stay above 2.50 m/));
    expect(check(under(3))).toEqual(only(/must stay above 12.00 m/));
    expect(check(under(3), { parksAt: [[100, 0, 40]] })).toEqual(only(/must stay above 12.00 m/));
  });

  it('may start outside the ceiling and the range, but not go further out', () => {
    expect(check(goingHome([6000, 0, 150], [0, -40, 150]))).toEqual([]);
    expect(check(goingHome([6000, 0, 150], [6000, 0, 160]))).toEqual(only(/past the ceiling/));
    expect(check(goingHome([6000, 0, 30], [6010, 0, 30]))).toEqual(only(/past the greatest range/));
  });

  it("may move away from inside another's clearance", () => {
    expect(check(goingHome([0, 0, 30]), near)).toEqual([]);
  });

  it.each([
    [
      'move closer first',
      [
        [0, 0, 30],
        [1, 0, 30],
      ],
    ],
    [
      'come back in',
      [
        [0, 0, 30],
        [-10, 0, 30],
        [-1, 0, 30],
      ],
    ],
    [
      'creep in by short steps',
      [
        [0, 0, 30],
        [0.04, 0, 30],
        [0.08, 0, 30],
        [0.12, 0, 30],
      ],
    ],
  ])('may not %s', (_, corners) => expect(check(goingHome(...corners), near)).toEqual(only(/^Drones 1 and 9/)));

  it('must end on its own pad', () => {
    const flown = goingHome([0, 0, 30]);
    flown.drone.pad = at([3, -40]);
    expect(check(flown)).toEqual(only(/does not end on its pad/));
  });
});
