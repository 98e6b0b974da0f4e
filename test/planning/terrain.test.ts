import { describe, expect, it } from 'vitest';
import { planDeployment } from '../../src/planning/plan.js';
import { groundOf } from '../../src/site/ground.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import { checkedPlan, fleet, frame, request, seeds, straight, strung } from './fixtures.js';
import { Sky } from './sky.js';
import { flownPoints, hillyZonedRequest, onTerrain, ridge } from './terrain.js';
import { box, gapTo, polygon, zone } from './zones.js';

const three = (figures = {}, rules = {}) =>
  request(
    straight(150),
    fleet(strung(3, 60, 8, -300), () => figures),
    rules,
  );
const heightsM = (sorties, site) => flownPoints(sorties, site).map(({ heightM }) => heightM);
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const withDrones = (asked, more) => ({ ...asked, drones: asked.drones.map((drone) => ({ ...drone, ...more })) });

describe('a ridge of 45 m between the pads and the line', () => {
  const asked = onTerrain(three(), ridge(45, -150));

  it('is crossed at the transit height and the allowance, with one stop', () => {
    const { sorties, site } = checkedPlan(asked);
    expect(Math.min(...heightsM(sorties, site))).toBeGreaterThanOrEqual(22);
    expect(sorties.map(({ outbound }) => outbound.length)).toEqual([4, 4, 4]);
  });

  it('is crossed higher with a greater allowance', () => {
    const { sorties, site } = checkedPlan({ ...asked, rules: { ...asked.rules, terrainAllowanceM: 25 } });
    expect(Math.min(...heightsM(sorties, site))).toBeGreaterThanOrEqual(37);
  });

  it('is followed closely under a low ceiling', () => {
    const { sorties, site } = checkedPlan({ ...asked, rules: { ...asked.rules, ceilingM: 35 } });
    expect(Math.min(...heightsM(sorties, site))).toBeGreaterThanOrEqual(22);
    expect(Math.max(...heightsM(sorties, site))).toBeLessThanOrEqual(35);
  });

  it('is reported to be in the way of an RTL, with a height that clears it', () => {
    const plan = checkedPlan(asked);
    expect(plan.lowRtls.map(({ heightM }) => heightM < -14)).toEqual([true, true, true]);
    expect(frame.toLocal(plan.lowRtls[0].place).y).toBeCloseTo(-150, -1);
    expect(plan.notes.join('\n')).toMatch(/would hit the ground.*RTL height of 68 m clears it/);

    const failsafes = { ...STOCK_FAILSAFES, returnHeightM: 68 };
    expect(checkedPlan(withDrones(asked, { failsafes })).lowRtls).toBeUndefined();
  });

  it("is refused where it rises above the drones' fence", () => {
    expect(() => checkedPlan(withDrones(asked, { ceilingM: 60 }))).toThrow(
      refusal('terrain-blocks-route', /FENCE_ALT_MAX/),
    );
  });

  it('is in the profile of each route', () => {
    const { routes, line } = checkedPlan(asked).profiles;
    expect(line.path.map(([, z]) => z)).toEqual([530, 530, 530]);
    for (const { outbound } of routes) expect(Math.max(...outbound.ground.map(([, z]) => z))).toBeCloseTo(545, 0);
  });

  it('is crossed by a heal and by a recall too', () => {
    const spared = { ...asked, drones: fleet(strung(5, 60, 8, -300)) };
    const sky = new Sky(checkedPlan(spared));
    sky.advanceTo(sky.lastArrivalS() + 5);
    const [first, lost] = sky.plan.stations;
    sky.silence(lost.sysid);
    const { sorties, dark } = sky.amend(sky.plan.spares);
    expect(dark).toEqual([]);
    expect(Math.min(...heightsM([...sorties, sky.recall(first.sysid)], asked.site))).toBeGreaterThanOrEqual(22);
  });
});

describe('a station', () => {
  it.each([
    ['above', 0.3],
    ['below', -0.3],
  ])('is at its height over a line that lies %s pads of different elevations', (_, slope) => {
    const elevationAt = (x, y) => -50 + slope * y + 0.2 * x;
    for (const { station, drone } of checkedPlan(onTerrain(three(), elevationAt)).sorties) {
      const [place, pad] = [frame.toLocal(station), frame.toLocal(drone.pad)];
      expect(station.altitudeM).toBeCloseTo(elevationAt(place.x, place.y) + 30 - elevationAt(pad.x, pad.y), 1);
      expect([station.aboveGroundM, Math.sign(station.altitudeM)]).toEqual([30, Math.sign(slope)]);
    }
  });

  it('that is under the transit height is reached from straight above', () => {
    const { sorties, site, notes } = checkedPlan(onTerrain(three({ altitudeM: 8 }), () => 100));
    expect(Math.min(...heightsM(sorties, site))).toBeGreaterThanOrEqual(22);
    expect(notes.join('\n')).toMatch(/Works within that allowance/);
  });

  it('above its own fence is refused with the stretch', () => {
    const asked = withDrones(
      onTerrain(three(), (x, y) => 0.3 * y),
      { ceilingM: 100 },
    );
    expect(() => checkedPlan(asked)).toThrow(
      refusal('above-ceiling', /from 0 to 150 m along the line.*100 m above its pad/),
    );
  });
});

describe("the solver's cost", () => {
  // One drone, whose radius lets it stand anywhere from 42 to 58 m along the line.
  const lone = request(
    straight(100),
    fleet([[50, -60]], () => ({ radiusM: 60 })),
  );

  it('moves a station down the hill, and its bound holds for every place', () => {
    const { stations, solver, sorties } = checkedPlan(onTerrain(lone, (x) => 200 + 0.5 * x));
    expect(stations[0].alongM).toBeCloseTo(42, 1);
    const { climbWhPerM, cruiseWhPerM } = sorties[0].drone.airframe;
    const leastWh = (30 - 0.5 * 8) * climbWhPerM + Math.hypot(8, 60) * cruiseWhPerM;
    expect(solver.value).toBeCloseTo(leastWh, 2);
    expect(solver.bound).toBeLessThanOrEqual(solver.value);
    expect(solver.gap).toBeLessThan(0.01);
    expect(checkedPlan(lone).stations[0].alongM).toBeCloseTo(50, 0);
  });

  it('leaves at home the drone that has a hill to cross', () => {
    const pair = request(
      straight(50),
      fleet([
        [25, -150],
        [25, 200],
      ]),
    );
    expect(checkedPlan(pair).stations[0].sysid).toBe(1);
    expect(checkedPlan(onTerrain(pair, ridge(60, -75, 30))).stations[0].sysid).toBe(2);
  });

  it('sends the drone that has the wind behind it', () => {
    const pair = request(
      straight(50),
      fleet([
        [25, -300],
        [25, 400],
      ]),
    );
    const site = { ...LEVEL_SITE, wind: { fromDeg: 0, speedMps: 6 } };
    expect(checkedPlan({ ...pair, site }).stations[0].sysid).toBe(2);
  });
});

describe('a void', () => {
  const holed = (atX, atY, radiusM) =>
    onTerrain(three(), (x, y) => (Math.hypot(x - atX, y - atY) < radiusM ? NaN : 80));

  it.each([
    ['under a pad', holed(60, -300, 8), /in tile N47E008, under the pad of drone 1/],
    ['under the line', holed(75, 0, 40), /in tile N47E008, from 2\d to 1\d\d m along the line/],
    ['on the way', holed(70, -150, 90), /47\.39\d+, 8\.50\d+, in tile N47E008, on the way of drone/],
  ])('%s is refused with its place', (_, asked, message) => {
    expect(() => checkedPlan(asked)).toThrow(refusal('terrain-void', message));
  });

  it('that is small is flown round', () => {
    const { sorties, site } = checkedPlan(holed(70, -150, 4));
    expect(flownPoints(sorties, site).filter((point) => !groundOf(site, frame).isKnownAt(point))).toEqual([]);
  });
});

describe('a zone over a valley', () => {
  const valley = (x, y) => 500 - 60 * Math.exp(-(((y + 150) / 70) ** 2));
  const across = polygon(box(-5000, -200, 5000, -100));
  const inside = ({ sorties, site }) => flownPoints(sorties, site).filter(({ y }) => Math.abs(y + 150) < 55);

  it('whose floor is above the ground is passed down in the valley', () => {
    const plan = checkedPlan(onTerrain(three(), valley, { zones: [zone('wires', across, { floorM: 45 })] }));
    expect(Math.max(...inside(plan).map(({ heightM }) => heightM))).toBeLessThanOrEqual(35);
  });

  it('whose ceiling is above sea level is passed over that', () => {
    const zones = [zone('range', across, { ceilingM: 535, onDatum: ['ceiling'] })];
    const plan = checkedPlan(onTerrain(three(), valley, { zones }));
    expect(Math.min(...inside(plan).map(({ z }) => z))).toBeGreaterThanOrEqual(545);
  });

  it('that covers the site above a height over sea level bars only the high part of the line', () => {
    const zones = [zone('airway', polygon(box(-4000, -4000, 4000, 4000)), { floorM: 600, onDatum: ['floor'] })];
    const climbing = (slope) => onTerrain(three(), (x) => 500 + slope * x, { zones });
    expect(checkedPlan(climbing(0.3)).dark).toEqual([]);
    expect(() => checkedPlan(climbing(0.7))).toThrow(refusal('zone-blocks-line', /to 150 m \(zone "airway"\)/));
  });
});

it.each(seeds(12))('hilly site %i with zones is planned clear of the ground and the zones', (seed) => {
  const asked = hillyZonedRequest(seed);
  const { sorties, site } = checkedPlan({ ...asked, options: { ...asked.options, partial: true } });
  const points = flownPoints(sorties, site);
  expect(Math.min(...points.map(({ heightM }) => heightM))).toBeGreaterThanOrEqual(22);
  for (const each of site.zones) {
    const gap = gapTo(each);
    const gapsM = points.map((point) => gap(each.onDatum ? point : { ...point, z: point.heightM }));
    expect(Math.min(...gapsM)).toBeGreaterThan(9.9);
  }
});

describe('wind', () => {
  const blown = (wind) => ({ ...three(), site: { ...LEVEL_SITE, wind } });

  it('against the way home shortens the hold, and is stated', () => {
    const [calm, windy] = [checkedPlan(three()), checkedPlan(blown({ fromDeg: 180, speedMps: 6 }))];
    expect(windy.sorties[0].homeS).toBeGreaterThan(calm.sorties[0].homeS + 30);
    expect(windy.endurance.coveredS).toBeLessThan(calm.endurance.coveredS - 30);
    expect(windy.notes).toContain('Times and energy are for a wind of 6 m/s from 180°.');
  });

  it.each([
    [{ fromDeg: 270, speedMps: 7, gustMps: 12 }, /gusts of 12 m\/s is too strong for drones 1, 2, 3 to hover/],
    [{ fromDeg: 0, speedMps: 5, gustMps: 10 }, /to make headway/],
  ])('that the airframe cannot beat is refused', (wind, message) => {
    expect(() => checkedPlan(blown(wind))).toThrow(refusal('wind-too-strong', message));
  });
});

describe('the accuracy that drones report', () => {
  const reporting = (accuracyM, spacingM, rules = {}) =>
    withDrones(request(straight(120), fleet(strung(3, 40, spacingM, -80)), rules), { accuracyM });

  it('of 2 m widens the margins, and the plan says why', () => {
    const { margins, notes } = checkedPlan(reporting(2, 16));
    expect(margins).toEqual({ clearanceM: 16.4, overlapM: 6.7, padSpacingM: 9.55, extraArrivalM: 4.7 });
    expect(notes.join('\n')).toMatch(/Routes keep 16\.4 m apart.*at worst 2 m, two may be out by 11\.4 m \(4 sigma\)/);
  });

  it.each([0.3, 0.02])('of %f m leaves the margins as the rules have them, on pads 4 m apart', (accuracyM) => {
    expect(checkedPlan(reporting(accuracyM, 4)).margins).toMatchObject({ clearanceM: 7, overlapM: 2 });
  });

  it('is no help against barometers that drift', () => {
    expect(checkedPlan(reporting(0.02, 4, { heightDriftM: 5 })).margins.clearanceM).toBe(10);
  });

  it('of 2 m refuses pads 4 m apart, with a spacing that does', () => {
    expect(() => planDeployment(reporting(2, 4))).toThrow(refusal('pads-too-close', /at least 16 m apart/));
  });
});
