// The shortest way past zones, worked out with nothing from the planner: a search over points sampled on their margins.
import { frame } from '../planning/fixtures.js';
import { gapTo } from '../planning/zones.js';

const ARC_STEPS = 24;
const CIRCLE_STEPS = 72;
const RIM_STEP_M = 8;
/** The chords between sampled points cut the margin by less than this, which only makes the answer shorter. */
const CHORD_M = 0.2;

const apartM = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
const around = ({ x, y }, radiusM, steps) =>
  Array.from({ length: steps }, (_, i) => (2 * Math.PI * i) / steps).map((turn) => ({
    x: x + radiusM * Math.cos(turn),
    y: y + radiusM * Math.sin(turn),
  }));

/** Where a way may turn round a shape, and where it may cross the rim of its roof or its floor. */
function samplesOf(shape, marginM) {
  if (shape.kind === 'circle') {
    return { corners: around(frame.toLocal(shape.centre), shape.radiusM + marginM, CIRCLE_STEPS), rim: [] };
  }
  const loop = shape.outline.map((point) => frame.toLocal(point));
  const rim = loop.flatMap((b, index) => {
    const a = loop.at(index - 1);
    const [dx, dy, lengthM] = [b.x - a.x, b.y - a.y, apartM(a, b)];
    return Array.from({ length: Math.ceil(lengthM / RIM_STEP_M) }, (_, i) => (i * RIM_STEP_M) / lengthM).flatMap(
      (share) =>
        [marginM, -marginM].map((asideM) => ({
          x: a.x + dx * share + (dy * asideM) / lengthM,
          y: a.y + dy * share - (dx * asideM) / lengthM,
        })),
    );
  });
  return { corners: loop.flatMap((corner) => around(corner, marginM, ARC_STEPS)), rim };
}

/** Infinity where no way is as short as `mostM`. The zones all keep drones out. */
export function shortestM(from, to, zones, { marginM, floorM, ceilingM, mostM }) {
  const gaps = zones.map((zone) => gapTo(zone));
  const spareM = (point) => gaps.reduce((least, gap) => Math.min(least, gap(point)), Infinity) - marginM + CHORD_M;
  const isClear = (a, b) => {
    const lengthM = apartM(a, b);
    for (let doneM = 0; doneM < lengthM;) {
      const share = doneM / lengthM;
      const leftM = spareM({
        x: a.x + (b.x - a.x) * share,
        y: a.y + (b.y - a.y) * share,
        z: a.z + (b.z - a.z) * share,
      });
      if (leftM < 0) return false;
      doneM += Math.max(leftM, 0.5);
    }
    return true;
  };

  const rimsOf = (zone) =>
    [(zone.floorM ?? -Infinity) - marginM, (zone.ceilingM ?? Infinity) + marginM].filter(
      (z) => z >= floorM && z <= ceilingM,
    );
  const levels = [...new Set([from.z, to.z, (from.z + to.z) / 2, ...zones.flatMap(rimsOf)])];
  const at = (heights, places) => heights.flatMap((z) => places.map(({ x, y }) => ({ x, y, z })));
  const places = zones
    .flatMap((zone) => {
      const { corners, rim } = samplesOf(zone.shapes[0], marginM);
      return [...at(levels, corners), ...at(rimsOf(zone), rim)];
    })
    .filter((place) => apartM(from, place) + apartM(place, to) <= mostM && spareM(place) > 0);

  const open = [from, to, ...places].map((place) => ({
    place,
    doneM: place === from ? 0 : Infinity,
    leftM: apartM(place, to),
  }));
  for (;;) {
    const next = open.reduce((a, b) => (b.doneM + b.leftM < a.doneM + a.leftM ? b : a));
    if (next.place === to || next.doneM === Infinity) return next.doneM;
    open.splice(open.indexOf(next), 1);
    for (const other of open) {
      const doneM = next.doneM + apartM(next.place, other.place);
      if (doneM < other.doneM && doneM + other.leftM <= mostM && isClear(next.place, other.place)) other.doneM = doneM;
    }
  }
}
