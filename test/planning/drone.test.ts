import { expect, it } from 'vitest';
import { DEFAULT_AIRFRAME, resolveDrone } from '../../src/planning/drone.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';

const entry = { sysid: 7, radiusM: 30, altitudeM: 20 };
const pad = { lat: 47, lon: 8 };
const live = (changes) => ({
  pad,
  position: { ...pad, altitudeM: -0.4 },
  airborne: false,
  remainingFraction: 0.5,
  figures: {},
  ...changes,
});

it('takes each figure from the fleet file, else the vehicle, else the default, and says which', () => {
  const drone = resolveDrone(
    { ...entry, cruiseMps: 5 },
    live({ figures: { cruiseMps: 8, capacityWh: 200, climbMps: 0 } }),
  );
  expect(drone).toMatchObject({
    chargeWh: 100,
    position: { altitudeM: 0 },
    airframe: { cruiseMps: 5, capacityWh: 200, climbMps: DEFAULT_AIRFRAME.climbMps },
    sources: { cruiseMps: 'fleet-file', capacityWh: 'vehicle', climbMps: 'default', chargeWh: 'vehicle' },
  });
});

it('charges a slower or hungrier drone more for a metre, unless told the cost', () => {
  const { airframe } = resolveDrone({ ...entry, ...pad, cruiseMps: 5, hoverW: 708, climbWhPerM: 0.05 });
  expect(airframe.cruiseWhPerM).toBeCloseTo(4 * DEFAULT_AIRFRAME.cruiseWhPerM);
  expect(airframe.climbWhPerM).toBe(0.05);
});

it('counts on no charge that is not reported', () => {
  expect(() => resolveDrone(entry, live({ remainingFraction: undefined }))).toThrow(
    /Drone 7 does not report its charge/,
  );
  expect(resolveDrone(entry, live({ remainingFraction: undefined, airborne: true })).chargeWh).toBe(0);
});

it("takes its failsafes and its pad's elevation from the vehicle", () => {
  const figures = { failsafes: { ...STOCK_FAILSAFES, returnHeightM: 40 } };
  const standing = live({ figures, position: { ...pad, altitudeM: -0.4, elevationM: 105 } });
  expect(resolveDrone(entry, standing)).toMatchObject({ ...figures, padElevationM: 105 });
  const flying = live({ airborne: true, position: { ...pad, altitudeM: 20, elevationM: 125 } });
  expect(resolveDrone(entry, flying).padElevationM).toBe(105);
  const unknown = live({ position: { ...pad, altitudeM: 0, elevationM: null } });
  expect(resolveDrone(entry, unknown)).not.toHaveProperty('padElevationM');
});

it('needs a position from the file or the link', () => {
  expect(() => resolveDrone(entry)).toThrow(/Drone 7 has no position/);
});
