import { describe, expect, it } from 'vitest';
import { pathLength } from '../../src/site/geometry.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import { checkedPlan, depot, fleet, flightProblems, frame, request, seeds, straight, strung } from './fixtures.js';
import { unreportedDark } from './fixtures.js';
import { Sky } from './sky.js';
import { among, box, circle, leastGapM, polygon, randomZonedRequest, routeOf, zone } from './zones.js';

const KEPT_M = 9.99;
const local = (path) => path.map((point) => frame.toLocal(point));
const keptBy = (sorties, zones) => Math.min(...sorties.map((sortie) => leastGapM(routeOf(sortie), zones)));
const refusalOf = (asked) => {
  try {
    return checkedPlan(asked) && undefined;
  } catch (error) {
    return error;
  }
};
const refused = (code, message) => ({ code, message: expect.stringMatching(message) });

/** One drone, 400 m south of the middle of a line that it only just covers. */
const lone = (figures = {}, rules = {}) =>
  request(
    straight(55),
    fleet([[27.5, -400]], () => figures),
    rules,
  );
const wall = (more = {}, halfM = 100) => zone('wall', polygon(box(27.5 - halfM, -220, 27.5 + halfM, -180)), more);

describe('a route', () => {
  it('goes round a wall, and pays for it', () => {
    const [open, plan] = [checkedPlan(lone()), checkedPlan(among(lone(), wall()))];
    const [{ outbound, homeS, holdS }] = plan.sorties;
    expect(keptBy(plan.sorties, [wall()])).toBeGreaterThan(KEPT_M);
    // Two tangents of 206 m, two arcs of 6 m, the wall's 40 m, and the take-off.
    expect(pathLength(local(outbound))).toBeLessThan(1.05 * 475);
    expect(homeS).toBeGreaterThan(open.sorties[0].homeS + 6);
    expect(holdS).toBeLessThan(open.sorties[0].holdS - 12);
    expect(plan.solver.value).toBeGreaterThan(open.solver.value + 60 * 0.0106);
    expect(plan.maxEnergyWh).toBeCloseTo(plan.solver.value);
    expect([open.solver.optimal, plan.solver.optimal]).toEqual([true, false]);
    expect(plan.solver.bound).toBeCloseTo(open.solver.value);
  });

  it.each([
    ['over', { ceilingM: 40 }, 30, (z) => z >= 50],
    ['under', { floorM: 25 }, 60, (z) => z <= 15 && z >= 12],
  ])('goes %s a long wall', (_, heights, altitudeM, isPast) => {
    const plan = checkedPlan(among(lone({ altitudeM }), wall(heights, 1000)));
    const path = local(plan.sorties[0].outbound);
    expect(keptBy(plan.sorties, [wall(heights, 1000)])).toBeGreaterThan(KEPT_M);
    expect(path.some(({ y, z }) => Math.abs(y + 200) < 35 && isPast(z))).toBe(true);
    expect(pathLength(path)).toBeLessThan(450);
  });

  it('goes round a wall that the ceiling leaves no way over', () => {
    const plan = checkedPlan(among(lone({}, { ceilingM: 45 }), wall({ ceilingM: 40 })));
    expect(local(plan.sorties[0].outbound).some(({ x }) => Math.abs(x - 27.5) > 110)).toBe(true);
  });

  it('keeps the margin that is set', () => {
    const keptM = keptBy(checkedPlan(among(lone({}, { zoneMarginM: 35 }), wall())).sorties, [wall()]);
    expect(keptM).toBeGreaterThan(34.99);
    expect(keptM).toBeLessThan(37);
  });

  it('stays inside a zone of three shapes, round its hole and under its ceiling', () => {
    const shapes = [
      polygon(box(-60, -450, 100, -300), box(0, -370, 60, -330)),
      polygon(box(-60, -300, -20, 0)),
      circle(0, 0, 70),
    ];
    const plan = checkedPlan(among(lone(), zone('field', shapes, { keep: 'in', ceilingM: 40 })));
    const drawn = [
      [-60, -450],
      [100, -450],
      [100, -300],
      [-20, -300],
      [-20, -67.1],
      [70, -67.1],
      [70, 70],
      [-70, 70],
      [-70, -36],
      [-60, -36],
    ];
    const whole = zone('field', polygon(drawn, box(0, -370, 60, -330)), { keep: 'in', ceilingM: 40 });
    expect(keptBy(plan.sorties, [whole])).toBeGreaterThan(KEPT_M);
  });

  it("obeys a drone's own fence, which binds no other", () => {
    const drones = fleet([
      [20, -400],
      [90, -400],
    ]);
    drones[0] = { ...drones[0], fence: [wall()] };
    const { sorties } = checkedPlan(request(straight(110), drones));
    const gapOf = (sysid) =>
      keptBy(
        sorties.filter((sortie) => sortie.sysid === sysid),
        [wall()],
      );
    expect(gapOf(1)).toBeGreaterThan(KEPT_M);
    expect(gapOf(2)).toBeLessThan(0);
  });

  it('is as it was, and still optimal, with zones that are out of the way or on the far side of the earth', () => {
    const opposite = zone('opposite', { kind: 'circle', centre: { lat: -47.4, lon: -171.5 }, radiusM: 50_000 });
    const plan = checkedPlan(among(lone(), zone('far', circle(900, 900, 50)), opposite));
    expect(plan.sorties).toEqual(checkedPlan(lone()).sorties);
    expect(plan.solver.optimal).toBe(true);
    expect(plan.rtlCrossings).toBeUndefined();
  });
});

it('names each drone whose RTL would cross a zone, and no other', () => {
  const asked = request(straight(440), fleet(strung(8, 25, 55, -300)));
  const plan = checkedPlan(among(asked, zone('farm', polygon(box(-20, -160, 320, -140)))));
  expect(plan.rtlCrossings).toEqual([1, 2, 3, 4, 5, 6].map((sysid) => ({ sysid, zone: 'farm' })));
  expect(plan.notes).toContain('An RTL flies straight home, and would cross zone "farm": drones 1, 2, 3, 4, 5, 6.');
});

describe('a zone across the line', () => {
  const along = (count, options = {}) =>
    request(
      straight(400),
      fleet(depot(count, 150, -150), () => ({ radiusM: 40 })),
      {},
      options,
    );
  const road = zone('road', polygon(box(100, -10, 300, 10)));
  const town = zone('town', polygon(box(150, -60, 250, 60)));

  it('is covered from its two ends where it is short', () => {
    const plan = checkedPlan(among(along(8), zone('mast', circle(200, 0, 15))));
    expect(plan.dark).toEqual([]);
    expect(plan.stations.every(({ alongM }) => Math.abs(alongM - 200) > 22)).toBe(true);
  });

  it('is covered from beside it where it is long', () => {
    const plan = checkedPlan(among(along(8), road));
    expect(plan.dark).toEqual([]);
    expect(keptBy(plan.sorties, [road])).toBeGreaterThan(KEPT_M);
    expect(plan.stations.filter(({ offsetM }) => Math.abs(offsetM) > 20).length).toBeGreaterThanOrEqual(3);
    expect(plan.notes.join('\n')).toMatch(/Station moved off the line, to keep clear of a zone: drones/);
  });

  it('is covered from above where it is low', () => {
    const plan = checkedPlan(among(along(6), { ...town, ceilingM: 20 }));
    expect(plan.dark).toEqual([]);
  });

  // The margin ends at 140 and 260 m, and a drone covers 38 m more.
  it('is refused with its name and its metres where it is too wide', () => {
    expect(refusalOf(among(along(12), town))).toMatchObject(
      refused('zone-blocks-line', /cover 45 m of the line.*from 177 to 223 m \(zone "town"\)/),
    );
  });

  it('is refused with its name where it takes more drones than there are', () => {
    const asked = among(along(6), zone('road', polygon(box(100, -20, 300, 20))));
    expect(refusalOf(asked)).toMatchObject(refused('zone-blocks-line', /too small.* from 89 to 311 m \(zone "road"\)/));
  });

  it('is covered from beside it where the one wide drone cannot span every zone', () => {
    const drones = fleet(depot(12, 150, -150), (index) => ({ radiusM: index === 0 ? 60 : 25 }));
    const roads = [60, 260].map((west) => zone(`road ${west}`, polygon(box(west, -2, west + 60, 2))));
    expect(checkedPlan(among(request(straight(400), drones), ...roads)).dark).toEqual([]);
  });

  it('leaves a partial plan that covers both sides, and that healing leaves alone', () => {
    const plan = checkedPlan(among(along(12, { partial: true }), town));
    expect(plan.dark).toEqual([{ fromM: expect.closeTo(177.7, 0), toM: expect.closeTo(222.3, 0) }]);
    expect(plan.notes).toContain('Zones leave the line uncovered from 177 to 223 m (zone "town").');
    expect(plan.solver.optimal).toBe(false);
    const sky = new Sky(plan);
    sky.advanceTo(sky.lastArrivalS() + 1);
    expect(sky.amend(plan.spares, { shift: true }).sorties).toEqual([]);
  });

  it('cuts off the line in its hole, and the line beyond a zone that keeps drones in', () => {
    const moat = zone('moat', polygon(box(280, -100, 520, 100), box(300, -80, 500, 80)));
    expect(refusalOf(among(along(12), moat))).toMatchObject(
      refused('zone-blocks-line', /from 307 to 400 m \(zone "moat"\)/),
    );
    const field = zone('field', polygon(box(-50, -200, 280, 50)), { keep: 'in' });
    expect(refusalOf(among(along(12), field))).toMatchObject(
      refused('zone-blocks-line', /from 307 to 400 m \(zone "field"\)/),
    );
  });

  it.each(['lost', 'tired'])('has a %s drone beside it replaced', (fate) => {
    const sky = new Sky(checkedPlan(among(along(12), road)));
    sky.advanceTo(sky.lastArrivalS() + 1);
    const { sysid } = sky.plan.stations.find(({ alongM }) => Math.abs(alongM - 200) < 35);
    if (fate === 'lost') sky.flights.delete(sysid);
    else sky.flights.get(sysid).serving = false;
    const { sorties, dark } = sky.amend(sky.plan.spares);
    expect(dark).toEqual([]);
    expect(sorties.length).toBeLessThanOrEqual(fate === 'lost' ? 1 : 2);
    expect(unreportedDark(sky.plan, sky.serving())).toEqual([]);
    expect(keptBy(sorties, [road])).toBeGreaterThan(KEPT_M);
  });
});

describe('a pad', () => {
  it.each([
    [zone('yard', circle(27.5, -395, 20)), /pad of drone 1.* is inside zone "yard"/],
    [zone('yard', circle(27.5, -425, 20)), /pad of drone 1.* is within the 10 m margin of zone "yard"/],
    [zone('field', circle(0, 0, 200), { keep: 'in' }), /pad of drone 1.* is outside zone "field"/],
  ])('is refused by name (%#)', (over, message) => {
    expect(refusalOf(among(lone(), over))).toMatchObject(refused('pad-in-zone', message));
  });

  it('may lie in a hole, or under a floor', () => {
    const ring = zone('ring', polygon(box(-100, -500, 150, -300), box(-20, -450, 70, -350)), { ceilingM: 30 });
    const shelf = zone('shelf', circle(0, -400, 150), { floorM: 25 });
    for (const each of [ring, shelf])
      expect(keptBy(checkedPlan(among(lone(), each)).sorties, [each])).toBeGreaterThan(KEPT_M);
  });
});

describe('a drone that finds itself in a zone', () => {
  function wayHome([x, y, z], ...zones) {
    const { line, rules, site, drones } = among(lone(), ...zones);
    const drone = { ...drones[0], airborne: true, position: frame.toGeo({ x, y, z }) };
    const sortie = CHECKED.planReturn({ line, rules, site, drone, traffic: [] });
    expect(flightProblems([sortie])).toEqual([]);
    return routeOf(sortie);
  }
  const field = zone('field', polygon(box(-100, -500, 150, -100)), { keep: 'in', ceilingM: 60 });

  it.each([
    ['away from home, where that is nearest', [27, -185, 30], wall(), [27, -170, 30]],
    ['from the margin', [27, -174, 30], wall(), [27, -170, 30]],
    ['upwards', [27, -200, 38], wall({ ceilingM: 40 }), [27, -200, 50]],
    ['downwards', [27, -200, 42], wall({ floorM: 40 }), [27, -200, 30]],
    ['back inside', [27, -60, 70], field, [27, -110, 50]],
    [
      'on the side of home, where there is no way round',
      [27, -185, 30],
      [wall({}, 600), zone('field', circle(0, -300, 500), { keep: 'in' })],
      [27, -230, 30],
    ],
  ])('leaves %s', (_, start, each, [x, y, z]) => {
    const path = wayHome(start, ...[each].flat());
    const exit = frame.toLocal(path[1]);
    expect(Math.hypot(exit.x - x, exit.y - y, exit.z - z)).toBeLessThan(1);
    expect(leastGapM(path.slice(1), [each].flat())).toBeGreaterThan(KEPT_M);
  });

  it('gets past a second zone that hides the nearest way back in', () => {
    const mast = zone('mast', circle(27, -50, 15));
    const path = wayHome([27, 0, 30], field, mast);
    expect(pathLength(local(path.slice(0, 2)))).toBeLessThan(1.1 * 110);
    expect(leastGapM(path, [mast])).toBeGreaterThan(0);
    expect(leastGapM(path.slice(1), [field, mast])).toBeGreaterThan(KEPT_M);
  });

  it('climbs first if it is low and has far to go', () => {
    const path = local(wayHome([0, -100, 4], zone('town', circle(0, -80, 100))));
    expect(path[1]).toMatchObject({ y: expect.closeTo(-100), z: 12 });
    expect(path[2].y).toBeCloseTo(-190.5, -0.5);
  });

  it('is refused a route by name where a zone shuts it in', () => {
    const moat = zone('moat', polygon(box(-100, -100, 100, 100), box(-80, -80, 80, 80)));
    expect(() => wayHome([0, 0, 30], moat)).toThrow(/Drone 1 has no way round, over or under zone "moat"/);
  });
});

it.each(seeds(12))('keeps the margin through a plan, a heal, a retiming and a recall (seed %i)', (seed) => {
  const asked = randomZonedRequest(seed, 8);
  const sky = new Sky(checkedPlan({ ...asked, options: { ...asked.options, partial: true } }));
  const { sorties, spares } = sky.plan;
  sky.advanceTo(sky.lastArrivalS() + 1);
  const retimed = sky.retime([sorties[0].sysid]).sorties;
  sky.advanceTo(sky.lastArrivalS() + 1);
  sky.lose(sorties.at(-1).sysid);
  const healed = sky.amend(spares, { shift: true }).sorties;
  sky.advanceTo(sky.lastArrivalS() + 1);
  const recalled = sky.recall(sorties[0].sysid);
  expect(keptBy([...sorties, ...retimed, ...healed, recalled], asked.site.zones)).toBeGreaterThan(KEPT_M);
});
