import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { differenceMps, flowOf } from '../../src/dispatch/wind/air.js';
import { WindHysteresis } from '../../src/dispatch/wind/site-wind.js';
import { WindMeter } from '../../src/dispatch/wind/wind-meter.js';

const AIRFRAME = { cruiseMps: 10, cruiseWhPerM: 0.0106, hoverW: 354 };
const WEST = { fromDeg: 270, speedMps: 6 };
const STILL = { x: 0, y: 0, z: 0 };

function noiseOf(seed) {
  const uniform = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** A climb, a minute east, and a hover, by an airframe whose drag goes with another law than the filter's. */
function* flight({ wind = WEST, topMps = 10.3, trimDeg = 0, gustMps = 0, seed = 1, seconds = 200 }) {
  const noise = noiseOf(seed * 7919);
  const mean = flowOf(wind);
  const gust = { x: 0, y: 0 };
  const cruiseMps = Math.min(10, Math.sqrt(topMps ** 2 - mean.y ** 2) + mean.x);
  const speedAt = (s) => Math.max(0, Math.min(cruiseMps, 2 * (s - 9), 2 * (75 - s)));
  for (let s = 0; s < seconds; s += 2) {
    for (const axis of ['x', 'y']) gust[axis] = 0.67 * gust[axis] + 0.74 * gustMps * noise();
    const [x, ax] = [speedAt(s), (speedAt(s + 0.1) - speedAt(s - 0.1)) / 0.2];
    const air = { x: x - mean.x - gust.x, y: -mean.y - gust.y };
    const perMps = (Math.tan(Math.PI / 6) / topMps) * (Math.hypot(air.x, air.y) / topMps) ** 0.4;
    const headingRad = s < 10 ? 0 : Math.PI / 2;
    const trim = Math.tan((trimDeg * Math.PI) / 180);
    const tilt = {
      x: perMps * air.x + ax / 9.81 + trim * Math.sin(headingRad),
      y: perMps * air.y + trim * Math.cos(headingRad),
    };
    yield [s, { tilt, headingRad, velocity: { ...STILL, x }, acceleration: { ...STILL, x: ax } }];
  }
}

function measure(samples, each = () => {}) {
  const meter = new WindMeter(AIRFRAME);
  for (const [s, lean] of samples) {
    meter.takeLean(lean, 1000 * s);
    meter.conclude(1000 * s);
    each(meter, s);
  }
  return meter;
}

test('a real ArduCopter shows its wind to within 0.7 m/s all through its flight', () => {
  const rows = readFileSync(new URL('arducopter-270-6.csv', import.meta.url), 'utf8').match(/^\d.*/gm);
  const samples = rows.map((row) => {
    const [s, tiltX, tiltY, headingRad, x, y, z, ax, ay, az] = row.split(',').map(Number);
    const acceleration = { x: ax, y: ay, z: az };
    return [s, { tilt: { x: tiltX, y: tiltY }, headingRad, velocity: { x, y, z }, acceleration }];
  });
  const errorsMps = [];
  const meter = measure(samples, ({ estimate }) => estimate && errorsMps.push(differenceMps(estimate.wind, WEST)));
  expect(errorsMps.length).toBe(samples.length - 2);
  expect(Math.max(...errorsMps)).toBeLessThan(0.7);
  expect(meter.measuredTopMps).toBeCloseTo(10.3, 0);
});

test.each([8, 10.3, 16, 22])('a leg tells the drag of an airframe that makes %f m/s, from any side', (topMps) => {
  for (const fromDeg of [0, 45, 90, 180, 270]) {
    const wind = { fromDeg, speedMps: 5 };
    const { estimate, airframe } = measure(flight({ wind, topMps }));
    expect(differenceMps(estimate.wind, wind)).toBeLessThan(1);
    expect(airframe.maxAirspeedMps / topMps).toBeLessThan(1.1);
  }
});

test('until a leg has told its drag, a sleek airframe is given less headway than it has', () => {
  const { estimate, airframe } = measure(flight({ topMps: 20, seconds: 8 }));
  expect(estimate.basis).toBe('hover');
  expect(airframe.maxAirspeedMps - estimate.wind.speedMps).toBeLessThan(20 - 6);
  expect(estimate.wind.fromDeg).toBe(270);
});

test('a trim error of two degrees makes no wind of calm air, and little of a real one', () => {
  const calm = measure(flight({ wind: { fromDeg: 0, speedMps: 0 }, trimDeg: 2 }));
  expect(calm.estimate.wind.speedMps).toBeLessThan(1.5);
  expect(differenceMps(measure(flight({ trimDeg: 2 })).estimate.wind, WEST)).toBeLessThan(0.8);
});

test('one wild sample changes nothing, and neither does losing half of them', () => {
  const samples = [...flight({})];
  const { wind } = measure(samples).estimate;
  const wild = (index, changes) => samples.with(index, [samples[index][0], { ...samples[index][1], ...changes }]);
  for (const index of [20, samples.length - 1]) {
    for (const changes of [{ tilt: { x: 0.6, y: 0.9 } }, { velocity: { ...STILL, y: 30 } }]) {
      expect(differenceMps(measure(wild(index, changes)).estimate.wind, wind)).toBeLessThan(0.2);
    }
  }
  const noise = noiseOf(5);
  expect(differenceMps(measure(samples.filter(() => noise() > 0)).estimate.wind, wind)).toBeLessThan(0.4);
});

test("gusts move the site's wind a few times at most in a quarter of an hour, and leave it near the mean", () => {
  for (let seed = 1; seed <= 10; seed++) {
    const hysteresis = new WindHysteresis();
    const adopted = [];
    measure(flight({ gustMps: 1.5, seed, seconds: 900 }), ({ estimate }, s) => {
      const wind = hysteresis.next(estimate, adopted.at(-1), 1000 * s);
      if (wind) adopted.push(wind);
    });
    expect(adopted.length).toBeLessThanOrEqual(3);
    expect(differenceMps(adopted.at(-1), WEST)).toBeLessThan(2);
  }
});

test("the autopilot's own estimate is used until a leg has told the drag", () => {
  const meter = measure(flight({ topMps: 20, seconds: 8 }));
  for (const atMs of [8000, 10_000, 12_000]) meter.takeReport(WEST, atMs);
  meter.conclude(12_000);
  expect(meter.estimate).toMatchObject({ basis: 'autopilot', wind: WEST });
  meter.conclude(100_000);
  expect(meter.estimate).toBeUndefined();
});
