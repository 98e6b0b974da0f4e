// Zones for tests, drawn in the fixtures' metres, and a working of their geometry that owes nothing to the source.
import { LEVEL_SITE } from '../../src/site/site.js';
import { at, frame, randomRequest, rules, seeded } from './fixtures.js';

export const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
];

const geo = (loop) => loop.map(([x, y]) => at(x, y));
export const polygon = (outline, ...holes) => ({ kind: 'polygon', outline: geo(outline), holes: holes.map(geo) });
export const circle = (x, y, radiusM) => ({ kind: 'circle', centre: at(x, y), radiusM });

export function zone(name, shapes, more = {}) {
  return { name, keep: 'out', shapes: [shapes].flat(), floorM: null, ceilingM: null, ...more };
}

export const among = (asked, ...zones) => ({ ...asked, site: { ...LEVEL_SITE, zones } });

/** A circle, or a star with three to nine points that may be far from convex. */
export function randomShape(random, x, y, sizeM) {
  if (random() < 0.3) return circle(x, y, sizeM * random(0.4, 1));
  const [count, turn] = [Math.floor(random(3, 10)), random(0, 6.3)];
  return polygon(
    Array.from({ length: count }, (_, index) => {
      const [bearing, awayM] = [turn + (2 * Math.PI * (index + random(0, 0.4))) / count, sizeM * random(0.3, 1)];
      return [x + awayM * Math.cos(bearing), y + awayM * Math.sin(bearing)];
    }),
  );
}

export function randomHeights(random) {
  const kind = random();
  return kind < 0.25
    ? { ceilingM: Math.round(random(5, 60)) }
    : kind < 0.4
      ? { floorM: Math.round(random(25, 70)) }
      : {};
}

function loopGapM(loop, { x, y }) {
  let [isInside, leastM] = [false, Infinity];
  for (const [index, b] of loop.entries()) {
    const a = loop.at(index - 1);
    if (a.y > y !== b.y > y && x < a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y)) isInside = !isInside;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const share = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy)));
    leastM = Math.min(leastM, Math.sqrt((a.x + share * dx - x) ** 2 + (a.y + share * dy - y) ** 2));
  }
  return isInside ? -leastM : leastM;
}

/** Gives how far a point is from breaking a zone, and less than 0 if it does. Shapes that keep in must not touch. */
export function gapTo({ keep, shapes, floorM, ceilingM }, local = (point) => frame.toLocal(point)) {
  const gaps = shapes.map((shape) => {
    if (shape.kind === 'circle') {
      const centre = local(shape.centre);
      return ({ x, y }) => Math.sqrt((x - centre.x) ** 2 + (y - centre.y) ** 2) - shape.radiusM;
    }
    const [outline, ...holes] = [shape.outline, ...shape.holes].map((loop) => loop.map(local));
    return (point) => Math.max(loopGapM(outline, point), ...holes.map((hole) => -loopGapM(hole, point)));
  });
  return (point) => {
    const sidewaysM = Math.min(...gaps.map((gap) => gap(point)));
    const outsideM = Math.max(sidewaysM, (floorM ?? -Infinity) - point.z, point.z - (ceilingM ?? Infinity));
    return keep === 'out' ? outsideM : -outsideM;
  };
}

/** The least gap to any zone along a path, walked in steps of half a metre. */
export function leastGapM(path, zones) {
  const gaps = zones.map((each) => gapTo(each));
  const points = path.map((point) => frame.toLocal(point));
  let leastM = Infinity;
  for (const [index, b] of points.entries()) {
    const a = points[index - 1] ?? b;
    const steps = Math.ceil(2 * Math.hypot(b.x - a.x, b.y - a.y, b.z - a.z)) || 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y, z] = ['x', 'y', 'z'].map((axis) => a[axis] + ((b[axis] - a[axis]) * step) / steps);
      for (const gap of gaps) leastM = Math.min(leastM, gap({ x, y, z }));
    }
  }
  return leastM;
}

export const routeOf = ({ outbound, homebound }) => [...outbound, ...homebound.flat()];

/** A random mission, with up to ten zones round its line and its pads, but none over a pad. */
export function randomZonedRequest(seed, most = 12) {
  const asked = randomRequest(seed, most);
  const random = seeded(seed + 5000);
  const pads = asked.drones.map(({ pad }) => frame.toLocal(pad));
  const corners = asked.line.map((point) => frame.toLocal(point));
  const zones = Array.from({ length: Math.floor(random(2, 11)) }, (_, index) => {
    const piece = Math.floor(random(1, corners.length));
    const [a, b, share] = [corners[piece - 1], corners[piece], random()];
    const [x, y] = [a.x + (b.x - a.x) * share + random(-40, 40), a.y + (b.y - a.y) * share + random(-60, 40)];
    return zone(`zone ${index + 1}`, randomShape(random, x, y, random(3, 20)), randomHeights(random));
  }).filter((each) => pads.every((pad) => gapTo(each)({ ...pad, z: 12 }) > 11));
  return among(asked, ...zones);
}

/** Zones that keep more than the margin from each of `places`. */
export function scattered(count, places, draw) {
  const zones = [];
  while (zones.length < count) {
    const drawn = draw(`zone ${zones.length + 1}`);
    const gap = gapTo({ ...drawn, floorM: null, ceilingM: null });
    if (places.every((place) => gap(place) > rules.zoneMarginM + 2)) zones.push(drawn);
  }
  return zones;
}
