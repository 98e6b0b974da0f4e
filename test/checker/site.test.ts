// Sorties drawn by hand, each just inside or just outside one rule of a site with hills, wind or position error.
import { describe, expect, it } from 'vitest';
import { buildMission } from '../../src/autopilot/mission.js';
import { checkMission, checkPlan, checkSorties } from '../../src/checker/check.js';
import { exposedPairs } from '../../src/checker/exposure.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import { madeUpTerrain } from '../site/made-up-terrain.js';
import { abeam, apart, at, ORIGIN, plan, RULES, sortie } from './plans.js';

const FLOOR_M = RULES.minTransitAltitudeM + RULES.terrainAllowanceM;
const only = (pattern) => [expect.stringMatching(pattern)];
const terrainOf = (elevationAt) => madeUpTerrain(ORIGIN, elevationAt, { halfM: 350, cellM: 10 });
const over = (elevationAt, rest = {}) => ({ ground: terrainOf(elevationAt), heightErrorM: 0, ...rest });
const isAt = (x, y, eastM, northM) => Math.hypot(x - eastM, y - northM) < 1;
/** Level at 500 m but for one post. */
const withPost = (eastM, northM, elevationM, rest?) =>
  over((x, y) => (isAt(x, y, eastM, northM) ? elevationM : 500), rest);
const PLATEAU = over(() => 500);

/** From a pad at the origin to a station 300 m east. */
function eastward(site, transitM, stationM = transitM, rest = {}) {
  const out = [
    [0, 0, 500],
    [0, 0, transitM],
    [300, 0, transitM],
    ...(stationM === transitM ? [] : [[300, 0, stationM]]),
  ];
  return sortie(1, { out, site, ...rest });
}
const check = (site, flown, terms = {}, traffic = []) =>
  checkSorties([flown], traffic, { rules: RULES, site, ...terms });
const fly = (site, ...heightsM) => check(site, eastward(site, ...heightsM));
const goHome = (site, ...corners) =>
  check(site, sortie(1, { home: [[...corners, [0, 0, 500]]], site, airborne: true }));

describe('over terrain', () => {
  it('keeps the transit height and the allowance over a single peak', () => {
    const site = withPost(170, 0, 540);
    expect(fly(site, 540 + FLOOR_M)).toEqual([]);
    expect(fly(site, 539.9 + FLOOR_M)).toEqual(only(/as low as 21.9\d m over the ground, where it must stay above 22/));
  });

  it('keeps it over the tops, where the data is finer than the posts', () => {
    const site = { ...PLATEAU, ground: { ...PLATEAU.ground, tops: withPost(170, 0, 515).ground.elevations } };
    expect(fly(site, 515 + FLOOR_M)).toEqual([]);
    expect(fly(site, 514 + FLOOR_M)).toEqual(only(/as low as 21.0\d m/));
  });

  it('keeps it over what is beside the track, as far as the drone may stray', () => {
    expect(fly(withPost(170, 20, 540), 500 + FLOOR_M)).toEqual([]);
    expect(fly(withPost(170, 20, 540, { positionErrorM: 24 }), 500 + FLOOR_M)).toEqual(only(/the ground beside it/));
    expect(fly(withPost(170, 20, 540, { positionErrorM: 60 }), 539 + FLOOR_M)).toEqual(only(/the ground beside it/));
  });

  it('stays under the ceiling over a hollow', () => {
    const site = withPost(170, 0, 420);
    expect(fly(site, 420 + RULES.ceilingM)).toEqual([]);
    expect(fly(site, 420.2 + RULES.ceilingM)).toEqual(only(/past the ceiling/));
  });

  it("measures the ceiling from the ground, and a fence's from the pad", () => {
    const site = over((x) => 500 + Math.max(0, x) / 2);
    const out = [
      [0, 0, 500],
      [0, 0, 530],
      [300, 0, 680],
    ];
    const flown = sortie(1, { out, site });
    expect(check(site, flown)).toEqual([]);
    flown.drone.ceilingM = 179;
    expect(check(site, flown)).toEqual(only(/climbs to 180.00 m, past its own fence's height/));
  });

  it('holds a station to its height above the ground under it', () => {
    const site = withPost(300, 0, 510);
    const flown = eastward(site, 540);
    expect(check(site, flown)).toEqual([]);
    flown.drone.altitudeM = 40;
    expect(check(site, flown)).toEqual(only(/its station is at 30.0\d m, but it works at 40.00 m/));
  });

  it('lets a drone down to a low station, but not along under the floor in short steps', () => {
    expect(fly(PLATEAU, 522, 508)).toEqual([]);
    expect(fly(PLATEAU, 508)).toEqual(only(/as low as 8.00 m/));
    const steps = Array.from({ length: 10 }, (_, step) => [4 * step, 0, 508]);
    expect(check(PLATEAU, sortie(1, { out: [[0, 0, 500], ...steps], site: PLATEAU }))).toEqual(only(/as low as 8.00/));
  });

  it('keeps a short move off the ground', () => {
    const dip = [522, 499, 522].map((upM) => [100, 0, upM]);
    expect(goHome(PLATEAU, ...dip, [0, 0, 522])).toEqual(only(/touches the ground/));
  });

  it('refuses a void on the way, and a pad on one', () => {
    expect(fly(withPost(170, 0, NaN), 530)).toEqual(only(/passes over ground that is not known/));
    expect(fly(withPost(170, 30, NaN), 530)).toEqual([]);
    expect(check(withPost(0, 0, NaN), eastward(PLATEAU, 530))).toEqual(only(/ground at its pad is not known/));
  });

  it('lets a drone that starts outside the limits back within them, and no further', () => {
    expect(goHome(PLATEAU, [300, 0, 505], [290, 0, 505], [290, 0, 522], [0, 0, 522])).toEqual([]);
    expect(goHome(PLATEAU, [300, 0, 505], [0, 0, 522])).toEqual([]);
    expect(goHome(PLATEAU, [300, 0, 505], [0, 0, 505])).toEqual(only(/as low as 5.00 m/));
    expect(goHome(withPost(280, 0, 510), [300, 0, 505], [260, 0, 505], [260, 0, 540], [0, 0, 540])).toEqual(
      only(/touches the ground/),
    );
    const sunk = sortie(1, {
      home: [
        [
          [300, 0, 500.01],
          [300, 0, 522],
          [0, 0, 522],
          [0, 0, 500],
        ],
      ],
      site: PLATEAU,
    });
    sunk.drone.position.altitudeM = -3;
    expect(check(PLATEAU, sunk)).toEqual([]);
    expect(goHome(PLATEAU, [300, 0, 650], [300, 0, 522], [0, 0, 522])).toEqual([]);
    expect(goHome(PLATEAU, [300, 0, 650], [300, 0, 660], [0, 0, 522])).toEqual(only(/past the ceiling/));
    expect(goHome(PLATEAU, [400, 0, 530], [0, 0, 530])).toEqual([]);
    expect(goHome(PLATEAU, [300, 0, 530], [400, 0, 530], [0, 0, 530])).toEqual(only(/not known/));
  });

  describe('that falls away from the pad', () => {
    const site = over((x) => 500 - Math.max(0, x) / 4);
    const out = [
      [0, 0, 500],
      [0, 0, 530],
      [120, 0, 500],
      [300, 0, 455],
    ];

    it('passes heights of 0 and below the pad, in the sortie and in its mission', () => {
      const flown = sortie(1, { out, site });
      const { items } = buildMission(flown);
      expect(flown.station.altitudeM).toBeCloseTo(-45);
      expect([...check(site, flown), ...checkMission(flown, items)]).toEqual([]);
      const changed = (from, to) =>
        checkMission(
          flown,
          items.map((item) => (Math.abs(item.altitudeM - from) < 0.001 ? { ...item, altitudeM: to } : item)),
        );
      expect(changed(0.02, 0)).toEqual(only(/has no height/));
      expect(changed(-45, 45)).toEqual(only(/where it should fly to .* at -45.00 m/));
    });

    it('keeps heights above the take-off for a drone that lands elsewhere', () => {
      const home = [[out[3], [200, 0, 480], [200, 0, 450]]];
      const flown = sortie(1, { home, site, takeoffPad: [0, 0] });
      expect([...check(site, flown), ...checkMission(flown, buildMission(flown).items)]).toEqual([]);
      delete flown.drone.takeoffPad;
      expect(check(site, flown)).toContainEqual(expect.stringMatching(/does not end on its pad/));
    });

    it("reads traffic above the datum, and another's way home above that one's own pad", () => {
      const flown = sortie(1, { out, site });
      const among = (other) => check(site, flown, {}, [{ sysid: 2, parksAt: [], route: [], silent: false, ...other }]);
      expect(among({ parksAt: [at([300, 3, -45])] })).toEqual([]);
      expect(among({ parksAt: [at([300, 3, 455])] })).toEqual(only(/is 3.00 m from the hovering place/));
      const home = [[455, 425].map((upM) => [300, 3, upM])];
      const due = { sortie: sortie(2, { home, site }), leavesInS: 5000 };
      expect(among({ due })).toEqual(only(/is 3.00 m from the hovering place/));
    });
  });

  it('finds failsafe paths that meet on the datum, whatever their heights above their pads', () => {
    const site = over((x, y) => (y > 25 ? 530 : 500));
    const crossing = (upM) => [
      eastward(site, 560),
      sortie(2, {
        out: [
          [150, 50, 530],
          [150, 50, upM],
          [150, 0, upM],
        ],
        site,
      }),
    ];
    expect(exposedPairs(plan(crossing(560)), { rules: RULES, site })).toEqual([{ sysids: [1, 2], kind: 'hovering' }]);
    expect(exposedPairs(plan(crossing(590)), { rules: RULES, site })).toEqual([]);
  });

  describe('a zone', () => {
    const shapes = [{ kind: 'circle', centre: at([170, 0]), radiusM: 25 }];
    const hill = terrainOf((x) => (Math.abs(x - 170) < 45 ? 520 : 500));
    const under = (zone, transitM) => {
      const zones = [{ name: 'mast', keep: 'out', shapes, floorM: null, ceilingM: null, ...zone }];
      return fly({ ground: hill, heightErrorM: 0, zones }, transitM);
    };

    it('lets a drone out by a short way that follows the ground, but not by a long one', () => {
      const site = {
        ground: hill,
        heightErrorM: 0,
        zones: [{ name: 'mast', keep: 'out', shapes, floorM: null, ceilingM: null }],
      };
      const leave = (...way) =>
        goHome(site, [170, 10, 525], [170, 10, 545], ...way, [0, way.at(-1)[1], 545], [0, 0, 545]);
      expect(leave([170, 20, 548], [170, 36, 545])).toEqual([]);
      expect(leave([170, -10, 548], [170, -36, 545])).toEqual(only(/is inside zone "mast"/));
    });

    it.each([
      ['ceiling above the ground', { ceilingM: 30 }, 560, 559.8],
      ['ceiling on the datum', { ceilingM: 545, onDatum: ['ceiling'] }, 555, 554.8],
      ['floor above the ground', { floorM: 50 }, 560, 560.2],
      ['floor on the datum', { floorM: 555, ceilingM: 200, onDatum: ['floor'] }, 545, 545.2],
      [
        'top above the ground, to stay under',
        { keep: 'in', shapes: [{ ...shapes[0], radiusM: 300 }], ceilingM: 60 },
        550,
        550.2,
      ],
    ])('is cleared by its %s', (_, zone, clearM, nearM) => {
      expect(under(zone, clearM)).toEqual([]);
      expect(under(zone, nearM)).toEqual(only(/is within 10.00 m of zone "mast"/));
    });
  });
});

describe('a whole plan over terrain', () => {
  const line = [
    [290, 0],
    [310, 0],
  ];
  const planOn = (site, flown = eastward(site, 540)) => ({ ...plan([flown], { line, lengthM: 20 }), site });

  it('must name a drone whose RTL would hit a hill', () => {
    const site = withPost(170, 0, 545);
    const made = planOn(site, eastward(site, 570, 530));
    expect(checkPlan(made, { rules: RULES, site })).toEqual(only(/its RTL would hit the ground/));
    const lowRtls = [{ sysid: 1, place: at([170, 0]), heightM: -15, clearsAtM: 65 }];
    expect(checkPlan({ ...made, lowRtls }, { rules: RULES, site })).toEqual([]);
  });

  it.each([
    ['level ground', { site: { ground: LEVEL_SITE.ground } }, /over other ground/],
    ['other terrain', { site: { ground: withPost(50, 50, 501).ground } }, /over other ground/],
    ['no wind', { site: { wind: undefined } }, /in another wind/],
    ['no gusts', { site: { wind: { fromDeg: 90, speedMps: 3 } } }, /in another wind/],
    ['less position error', { site: { positionErrorM: 5 } }, /position error of 5 m, not 6 m/],
    ['less allowance', { rules: { terrainAllowanceM: 9 } }, /terrainAllowanceM at 9, not the 10/],
    ['less drift', { rules: { heightDriftM: 1 } }, /heightDriftM at 1, not the 2/],
    ['less clearance', { margins: { clearanceM: 10 } }, /clearanceM as 10, but the site needs 11.00 m/],
  ])('may not state %s', (_, changes, refusal) => {
    const site = { ...PLATEAU, positionErrorM: 6, wind: { fromDeg: 90, speedMps: 3, gustMps: 5 } };
    const made = { ...planOn(site), margins: { clearanceM: 11, overlapM: 4, padSpacingM: 5.5, extraArrivalM: 2 } };
    expect(checkPlan(made, { rules: RULES, site })).toEqual([]);
    for (const [part, change] of Object.entries(changes)) made[part] = { ...made[part], ...change };
    expect(checkPlan(made, { rules: RULES, site })).toEqual(only(refusal));
  });

  it('is not checked on a grid that is cut short', () => {
    const site = { ...PLATEAU, ground: { ...PLATEAU.ground, rows: 100 } };
    expect(checkPlan(planOn(PLATEAU), { rules: RULES, site })).toEqual(only(/does not have 71 by 100 posts/));
  });
});

describe('in wind', () => {
  const blowing = (fromDeg, speedMps, gustMps?) => ({ ...PLATEAU, wind: { fromDeg, speedMps, gustMps } });

  it.each([0, 50, 90, 200, 270])(
    'from %d°, agrees with the planner and refuses the figures for calm air',
    (fromDeg) => {
      const site = blowing(fromDeg, 6);
      expect(fly(site, 530)).toEqual([]);
      expect(check(site, eastward(PLATEAU, 530))).toEqual(only(/it would (arrive|land) at/));
    },
  );

  it('charges more for a hover', () => {
    const straightUp = (site) => sortie(1, { out: [500, 530].map((upM) => [0, 0, upM]), site });
    expect(check(blowing(0, 8), straightUp(blowing(0, 8)))).toEqual([]);
    expect(check(blowing(0, 8), straightUp(PLATEAU))).toContainEqual(expect.stringMatching(/whole flight takes/));
  });

  it('sends nobody where the gusts would stop it, but lets it come home', () => {
    expect(fly(blowing(90, 5, 9.5), 530)).toEqual([]);
    expect(fly(blowing(90, 5, 10), 530)).toEqual(only(/makes no headway against a wind of 10.0 m\/s/));
    expect(fly(blowing(0, 5, 11), 530)).toEqual(only(/cannot hover in a wind of 11.0 m\/s/));
    expect(goHome(blowing(270, 12), [300, 0, 530], [0, 0, 530])).toEqual([]);
  });

  it('refuses a wind that is no number', () => {
    expect(check(blowing(NaN, 5), eastward(PLATEAU, 530))).toEqual(only(/^The wind: fromDeg is NaN/));
  });
});

describe('with position error', () => {
  const erring = (positionErrorM) => ({ ...LEVEL_SITE, positionErrorM });
  const checkOn = (made, site, rules = RULES) => checkPlan({ ...made, site, rules }, { rules, site });

  it('takes half of what is over 2 m off every radius', () => {
    expect(checkOn(apart(), erring(2))).toEqual([]);
    expect(checkOn(apart(), erring(4))).toContainEqual(expect.stringMatching(/No drone covers/));
  });

  it('adds the greater of it and the drift to the clearance', () => {
    const traffic = [{ sysid: 2, parksAt: [at([112, 0, 30])], route: [], silent: false }];
    const near = (errorM, heightDriftM) =>
      check(erring(errorM), sortie(1, { out: abeam(100) }), { rules: { ...RULES, heightDriftM } }, traffic);
    expect(near(7, 7)).toEqual([]);
    expect(near(8, 2)).toEqual(only(/needs 13.00 m/));
    expect(near(2, 8)).toEqual(only(/needs 13.00 m/));
  });

  it('passes no parked drone too near', () => {
    const flown = sortie(1, { out: abeam(100, 10) });
    const { drone } = sortie(2, { out: [0, 30].map((upM) => [100, -20, upM]) });
    expect(check(erring(12), flown, { drones: [flown.drone, drone] })).toEqual([]);
    expect(check(erring(13), flown, { drones: [flown.drone, drone] })).toEqual(
      only(/passes 10.00 m from where drone 2 is parked, and needs 10.75 m/),
    );
  });

  it('needs pads as far apart as their accuracy calls for', () => {
    const beside = (accuracyM) => {
      const made = apart({ 1: { radiusM: 45 }, 2: { radiusM: 45 }, 3: { radiusM: 45 } });
      const { drone } = sortie(4, { out: abeam(37) });
      made.spares = [{ ...drone, accuracyM }];
      made.sorties[0].drone.accuracyM = accuracyM;
      return checkOn(made, erring(4 * Math.hypot(accuracyM, accuracyM)));
    };
    expect(beside(0.3)).toEqual([]);
    expect(beside(1)).toEqual(only(/their pads are 4.00 m apart, and need 5.24 m/));
  });
});
