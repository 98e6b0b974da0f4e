import { describe, expect, it } from 'vitest';
import { checkPlan } from '../../src/checker/check.js';
import { abeam, apart, at, depot, plan, RULES, sortie } from './plans.js';

const check = (subject, changes = {}) => checkPlan(subject, { rules: { ...RULES, ...changes } });
const changed = (subject, change) => (change(subject), subject);
const only = (pattern) => [expect.stringMatching(pattern)];

describe('a good plan passes', () => {
  it.each([
    ['with pads along the line', apart()],
    ['from one depot, with pads 3 m apart', depot()],
    ['across the antimeridian', apart({}, { lat: -16.8, lon: 179.9991 })],
    ['near the pole', apart({}, { lat: 89.99, lon: 10 })],
    ['after a trip through JSON', JSON.parse(JSON.stringify(depot()))],
    [
      'with a hole that it declares',
      changed(apart({ 2: { radiusM: 30 } }), (p) => p.dark.push({ fromM: 67, toM: 72 }, { fromM: 128, toM: 133 })),
    ],
    [
      'with one disc over both arms of a hairpin',
      plan([sortie(1, { out: abeam(15) })], {
        line: [
          [0, 0],
          [40, 0],
          [40, 10],
          [0, 10],
        ],
        lengthM: 90,
      }),
    ],
    [
      'with a place to queue on the way home',
      apart({
        1: {
          home: [
            [
              [33, 0, 30],
              [33, -30, 20],
            ],
            [
              [33, -30, 20],
              [33, -40, 20],
              [33, -40, 0],
            ],
          ],
        },
      }),
    ],
  ])('%s', (_, good) => expect(check(good)).toEqual([]));
});

describe('numbers', () => {
  const leaves = (value, path = []) =>
    typeof value === 'number'
      ? [path]
      : value && typeof value === 'object'
        ? Object.entries(value).flatMap(([key, inner]) => leaves(inner, [...path, key]))
        : [];

  it.each([NaN, Infinity, null])('refuses %s in any place', (bad) => {
    const text = JSON.stringify(depot());
    const paths = leaves(JSON.parse(text));
    expect(paths.length).toBeGreaterThan(200);
    for (const path of paths) {
      const broken = JSON.parse(text);
      path.slice(0, -1).reduce((owner, key) => owner[key], broken)[path.at(-1)] = bad;
      expect(check(broken), path.join('.')).not.toEqual([]);
    }
  });

  it('refuses a route point with a coordinate missing', () => {
    for (const key of ['lat', 'lon', 'altitudeM']) {
      expect(check(changed(apart(), (p) => delete p.sorties[1].homebound[0][1][key]))).not.toEqual([]);
    }
  });
});

describe('one fault gives one line that names it', () => {
  it.each([
    ['NaN', (p) => (p.sorties[1].outbound[1].lat = NaN), /^Drone 2: outbound\[1\]\.lat is NaN/],
    ['no speed', (p) => (p.sorties[0].drone.airframe.cruiseMps = 0), /^Drone 1: cruiseMps is 0/],
    ['a hold in fractions', (p) => (p.sorties[0].holdS = 300.5), /holdS is 300.5/],
    ['a hold that overflows', (p) => (p.sorties[0].holdS = 65_536), /holdS is 65536/],
    ['a missing part', (p) => delete p.sorties[0].drone, /too malformed/],
    ['a wrong length', (p) => (p.lengthM = 190), /200.00 m long/],
    ['a station with no sortie', (p) => p.sorties.pop(), /^Drone 3: no sortie/],
    ['a sortie with no station', (p) => p.stations.pop(), /^Drone 3: it flies but has no station/],
    ['two sorties', (p) => p.sorties.push(p.sorties[0]), /^Drone 1: it has more than one sortie/],
    ['two stations', (p) => p.stations.push(p.stations[0]), /^Drone 1: it has more than one station/],
    ['a spare that flies', (p) => p.spares.push(p.sorties[0].drone), /^Drone 1: .* also a spare/],
    [
      'a station moved',
      (p) => (p.stations[1] = { ...p.stations[1], ...at([101, 0, 30]) }),
      /^Drone 2: .* another station/,
    ],
    ['a radius that it lacks', (p) => (p.sorties[0].drone.radiusM = 30), /^Drone 1: .* radius of 36/],
    ['a wrong height', (p) => (p.sorties[0].drone.altitudeM = 40), /^Drone 1: .* works at 40/],
    [
      'a start elsewhere',
      (p) => (p.sorties[0].drone.position = at([30, -40])),
      /^Drone 1: .* does not start where it is/,
    ],
    ['no way home', (p) => (p.sorties[2].homebound = []), /^Drone 3: it has no route home/],
    ['its own fence, in height', (p) => (p.sorties[0].drone.ceilingM = 29), /^Drone 1: .* fence's height/],
    ['its own fence, in range', (p) => (p.sorties[0].drone.maxRangeM = 39), /^Drone 1: .* fence's radius/],
    [
      'too little charge',
      (p) => (p.sorties[1].drone.chargeWh = p.sorties[1].totalWh + 25),
      /^Drone 2: .* reserve of 25.20 Wh/,
    ],
    ['a failsafe above the reserve', (p) => (p.sorties[1].drone.failsafeWh = 90), /^Drone 2: .* reserve of 90/],
    ['a false timetable', (p) => (p.sorties[0].timetable.landS -= 5), /^Drone 1: it would land at/],
    ['a wait for nobody', (p) => (p.sorties[0].waitsFor = [9]), /^Drone 1: .* drone 9, which does not fly/],
    ['a wait for itself', (p) => (p.sorties[0].waitsFor = [1]), /^Drone 1: .* for ever/],
  ])('%s', (_, change, pattern) => expect(check(changed(apart(), change))).toEqual(only(pattern)));

  const home = abeam(100).toReversed();
  it.each([
    ['a hole of 20 cm', { out: abeam(101.3) }, /^No drone covers the line from 67.0\d m to 67.2\d m/],
    [
      'a slanting take-off',
      {
        out: [
          [100, -40, 0],
          [100, 0, 30],
        ],
        home: [home],
      },
      /straight up/,
    ],
    [
      'a slanting landing',
      {
        home: [
          [
            [100, 0, 30],
            [100, -39, 10],
            [100, -40, 0],
          ],
        ],
      },
      /straight down/,
    ],
    [
      'a jump between legs',
      {
        home: [
          [
            [100, 0, 30],
            [100, -20, 30],
          ],
          [[100, -20.1, 30], ...home.slice(1)],
        ],
      },
      /leg 2 of its way home/,
    ],
    [
      'a detour over the ceiling',
      {
        out: [
          [100, -40, 0],
          [100, -40, 121],
          [100, 0, 30],
        ],
        home: [home],
      },
      /past the ceiling/,
    ],
    [
      'a dip to the ground',
      {
        out: [
          [100, -40, 0],
          [100, -40, 30],
          [100, -20, -1],
          [100, 0, 30],
        ],
        home: [home],
      },
      /touches the ground/,
    ],
    ['an arrival after another has left', { releaseS: 400 }, /leaves 80.0 s before drone 2 arrives/],
    [
      "a route out past another's station",
      {
        out: [
          [100, -40, 0],
          [100, -40, 36.9],
          [33, 0, 36.9],
          [50, 0, 36.9],
          [100, 0, 30],
        ],
        home: [home],
        waitsFor: [1],
      },
      /^Drones 1 and 2: the route of drone 2 passes 6.90 m from the station of drone 1/,
    ],
    [
      "a route home past another's station",
      { home: [[[100, 0, 30], [160.5, 0, 30], ...home.slice(1)]] },
      /^Drones 2 and 3: the route of drone 2 passes 6.50 m/,
    ],
    [
      "a queue on another's route",
      {
        home: [
          [
            [100, 0, 30],
            [162, -20, 30],
          ],
          [[162, -20, 30], ...home.slice(1)],
        ],
        gateS: 100,
      },
      /^Drones 2 and 3: .* 5.00 m from the waiting point of drone 2/,
    ],
  ])('%s', (_, change, pattern) => expect(check(apart({ 2: change }))).toContainEqual(expect.stringMatching(pattern)));
});

describe('the rules and the site', () => {
  it("are the caller's", () => {
    expect(check(apart(), { minHoldS: 330 })).toEqual(only(/must be held for 330/));
    expect(check(apart(), { separationM: undefined })).toEqual(only(/separationM is undefined/));
    const on = (heightErrorM) =>
      checkPlan(
        { ...apart(), site: { ground: { kind: 'level' }, heightErrorM: 61 } },
        { rules: RULES, site: { ground: { kind: 'level' }, heightErrorM } },
      );
    expect(on(59)).toEqual([]);
    expect(on(61)).toContainEqual(expect.stringMatching(/needs 68.00 m/));
    expect(on(NaN)).toEqual(only(/^The site: heightErrorM is NaN/));
  });

  it('must be in the plan too, since the station flies by its copy', () => {
    expect(check(apart(), { separationM: 6 })).toEqual(only(/flown with separationM at 5, not the 6/));
    expect(checkPlan(apart(), { rules: RULES, site: { ground: { kind: 'level' }, heightErrorM: 2 } })).toEqual(
      only(/height error of 0 m, not 2/),
    );
  });

  it("are never the plan's", () => {
    const lax = changed(apart(), (p) => Object.assign(p.rules, { overlapM: 0, ceilingM: 500 }));
    expect(check(lax, { overlapM: 3.5 })).toHaveLength(4);
    expect(check(lax, { ceilingM: 29 })).toHaveLength(3);
    expect(check({ ...apart(), site: { ground: { kind: 'level' }, heightErrorM: 100 } })).toEqual([]);
  });
});

describe('coverage', () => {
  it('takes the overlap margin off', () => {
    expect(check(apart(), { overlapM: 3.5 })).toHaveLength(4);
  });

  it('gives a station beside the line only its chord', () => {
    const aside = apart({
      2: {
        out: [
          [100, -40, 0],
          [100, -40, 30],
          [100, -15, 30],
        ],
      },
    });
    expect(check(aside)).toEqual([expect.stringMatching(/from 67/), expect.stringMatching(/to 132/)]);
  });
});

describe('limits and battery', () => {
  it('holds every drone to the range', () => {
    expect(check(apart(), { maxRangeM: 39 })).toHaveLength(3);
  });

  it("agrees with the planner's sums to the last tenth of a watt-hour", () => {
    const tight = changed(depot(), (p) => p.sorties.forEach((s) => (s.drone.chargeWh = s.totalWh + s.reserveWh)));
    expect(check(tight)).toEqual([]);
    tight.sorties[2].drone.chargeWh -= 0.1;
    expect(check(tight)).toEqual(only(/^Drone 3: its flight takes/));
  });

  it("does not believe the plan's own totals", () => {
    const lying = changed(apart({ 1: { holdS: 1000 } }), (p) =>
      Object.assign(p.sorties[0], { totalWh: 1, reserveWh: 0 }),
    );
    expect(check(lying)).toEqual(only(/^Drone 1: its flight takes/));
  });
});

describe('separation', () => {
  it('refuses stations inside the clearance', () => {
    const crowded = plan([...apart().sorties, sortie(4, { out: abeam(106.5), waitsFor: [2] })]);
    expect(check(crowded)).toEqual(only(/^Drones 2 and 4: the station of drone 2 is 6.50 m from the station/));
  });

  it('wants close routes ordered directly, not through a third drone', () => {
    expect(check(depot({ 3: { waitsFor: [2] } }))).toEqual(only(/^Drones 1 and 3: .* does not wait for drone 1/));
  });

  it('refuses a cycle', () => {
    expect(check(depot({ 1: { waitsFor: [3] } }))).toEqual(only(/^Drone 1: it waits for drone 3, .* for ever/));
  });

  it('finds drones that would take off together', () => {
    expect(check(depot({ 2: { releaseS: 1, holdS: 360 } }))).toEqual(only(/^Drones 1 and 2: left to their timetables/));
  });

  it('finds drones that would land together', () => {
    expect(check(depot({ 3: { holdS: 236 } }))).toEqual(only(/^Drones 2 and 3: left to their timetables/));
  });

  it('finds a crossing at full speed, and passes it two seconds later', () => {
    const crossing = (holdS) =>
      plan([
        sortie(1, {
          out: abeam(50),
          radiusM: 53,
          home: [[[50, 0, 30], [150, -100, 30], [50, -140, 30], ...abeam(50).toReversed().slice(1)]],
        }),
        sortie(2, {
          out: abeam(150),
          radiusM: 53,
          holdS,
          home: [[[150, 0, 30], [50, -100, 30], [150, -140, 30], ...abeam(150).toReversed().slice(1)]],
        }),
      ]);
    expect(check(crossing(300))).toEqual(only(/^Drones 1 and 2: left to their timetables/));
    expect(check(crossing(302))).toEqual([]);
  });
});
