import { describe, expect, it } from 'vitest';
import { exposedPairs } from '../../src/checker/exposure.js';
import { STOCK_FAILSAFES, straightHomePath } from '../../src/separation/failsafes.js';
import { between, distance } from '../../src/site/geometry.js';
import { checkedPlan, frame, randomRequest, seeds } from '../planning/fixtures.js';
import { apart, plan, RULES, sortie } from './plans.js';

const exposed = (sorties, heightErrorM = 0) =>
  exposedPairs(plan(sorties), { rules: RULES, site: { ground: { kind: 'level' }, heightErrorM } });
const pairOf = (kind) => [{ sysids: [1, 2], kind }];

/** Out and home through the given corners, between a pad and a station. */
function flying(sysid, [padX, padY], corners, { actions = {}, ceilingM = undefined, ...failsafes } = {}) {
  const flown = sortie(sysid, { out: [[padX, padY, 0], [padX, padY, corners[0][2]], ...corners] });
  flown.drone.ceilingM = ceilingM;
  flown.drone.failsafes = { ...STOCK_FAILSAFES, ...failsafes, actions: { ...STOCK_FAILSAFES.actions, ...actions } };
  return flown;
}

/** Its pad is in line with the line, so its mission goes round the drone at 100 m, and its RTL does not. */
const far = (heightM, failsafes = {}) =>
  flying(
    2,
    [0, 0],
    [
      [100, 20, heightM],
      [200, 0, heightM],
    ],
    failsafes,
  );
const near = (heightM, failsafes = {}) => flying(1, [100, -40], [[100, 0, heightM]], failsafes);
const ON_PATH = { actions: { radio: 'return-path' }, returnMark: 'path' };

describe('a drone that hovers', () => {
  it('is safe from neighbours whose pads are abeam', () => {
    expect(exposed(apart().sorties)).toEqual([]);
    expect(exposed([])).toEqual([]);
  });

  it('is exposed to a stock RTL, which is assumed where no parameters were read', () => {
    const sorties = [far(30), near(30)];
    for (const { drone } of sorties) delete drone.failsafes;
    expect(exposed(sorties)).toEqual(pairOf('hovering'));
  });

  it("needs the clearance, and the site's height error", () => {
    expect(exposed([near(30), far(37)])).toEqual([]);
    expect(exposed([near(30), far(36.9)])).toEqual(pairOf('hovering'));
    expect(exposed([near(30), far(37)], 1)).toEqual(pairOf('hovering'));
  });

  it.each([
    ['climbs to its set height', { returnHeightM: 30 }, true],
    ['climbs by its least climb', { returnClimbM: 15 }, true],
    ['stays under', {}, false],
    ['passes over', { returnHeightM: 40 }, false],
    ['is held down by its fence', { returnHeightM: 40, ceilingM: 32 }, true],
  ])('and an RTL that %s', (_, failsafes, isExposed) => {
    expect(exposed([near(30), far(15, failsafes)])).toEqual(isExposed ? pairOf('hovering') : []);
  });

  it('is exposed over a pad only if the cone lets the RTL climb to it', () => {
    const low = (returnConeSlope) => flying(2, [100, 0], [[103, 0, 5]], { returnHeightM: 30, returnConeSlope });
    expect(exposed([near(30), low(3)])).toEqual([]);
    expect(exposed([near(30), low(0)])).toEqual(pairOf('hovering'));
  });

  it.each([
    ['follows its return path', ON_PATH, false],
    ['goes to the start of its landing', { ...ON_PATH, returnMark: 'start' }, false],
    ['retraces its way out', { actions: { radio: 'retrace' } }, false],
    ['goes on with its mission', { actions: { radio: 'none' } }, false],
    ['is set to follow a path that its firmware cannot mark', { ...ON_PATH, returnMark: 'none' }, true],
    ...['station', 'lowBattery', 'criticalBattery'].map((cause) => [
      `still flies straight home on its ${cause} failsafe`,
      { ...ON_PATH, actions: { radio: 'return-path', [cause]: 'straight-home' } },
      true,
    ]),
  ])('and a drone that %s', (_, failsafes, isExposed) => {
    expect(exposed([near(30), far(30, failsafes)])).toEqual(isExposed ? pairOf('hovering') : []);
  });

  it('is exposed to one above it that lands where it is', () => {
    const above = (actions) => flying(2, [100, 40], [[100, 0, 40]], { actions });
    expect(exposed([near(30), above({})])).toEqual([]);
    expect(exposed([near(30), above({ lowBattery: 'land' })])).toEqual(pairOf('hovering'));
  });
});

describe('two drones on their way home', () => {
  const fromPads = (apartM, failsafes) => [
    flying(1, [100, -40], [[50, 0, 30]], failsafes),
    flying(2, [100 + apartM, -40], [[150, 0, 30]], failsafes),
  ];

  it('are exposed by close pads even on their return paths, which separate routes and not timing', () => {
    expect(exposed(fromPads(3, ON_PATH))).toEqual(pairOf('both-returning'));
    expect(exposed(fromPads(10, ON_PATH))).toEqual([]);
  });

  it('are exposed where only one is on a failsafe, and the hold of the other has ended', () => {
    const [carryOn, stock] = [fromPads(3, { actions: { radio: 'none' } }), fromPads(3, {})];
    expect(exposed([carryOn[0], stock[1]])).toEqual(pairOf('both-returning'));
    expect(exposed([stock[0], carryOn[1]])).toEqual(pairOf('both-returning'));
    expect(exposed(carryOn)).toEqual([]);
  });
});

it.each(seeds(8))('agrees with a walk along every path of a real plan: seed %i', (seed) => {
  const request = randomRequest(seed, 7);
  const planned = checkedPlan(request);
  const walk = (path) =>
    path.slice(1).flatMap((to, index) => {
      const steps = Math.ceil(distance(path[index], to)) || 1;
      return Array.from({ length: steps + 1 }, (_, step) => between(path[index], to, step / steps));
    });
  const drones = planned.sorties.map(({ sysid, station, homebound }) => {
    const home = homebound.flat().map((point) => frame.toLocal(point));
    const rtl = walk(straightHomePath(home[0], home.at(-1), STOCK_FAILSAFES));
    return { sysid, station: frame.toLocal(station), rtl, any: [...rtl, ...walk(home)] };
  });
  const within = (limitM, ones, others) => ones.some((a) => others.some((b) => distance(a, b) < limitM));
  const found = exposedPairs(planned, request);
  for (const a of drones) {
    for (const b of drones.filter(({ sysid }) => sysid > a.sysid)) {
      const kindAt = (limitM) => {
        if (within(limitM, a.rtl, [b.station]) || within(limitM, b.rtl, [a.station])) return 'hovering';
        return within(limitM, a.rtl, b.any) || within(limitM, b.rtl, a.any) ? 'both-returning' : undefined;
      };
      const kind = found.find(({ sysids }) => sysids[0] === a.sysid && sysids[1] === b.sysid)?.kind;
      // The walk's steps of a metre blur the edge of the clearance.
      expect([kindAt(6.94), kindAt(7.03)]).toContain(kind);
    }
  }
});
