import type { SideView } from '../planning/types.js';
import { between, groundDistance, groundLength, type Vec3 } from '../site/geometry.js';
import type { Ground } from '../site/ground.js';
import { round } from './round.js';

/** The ground is sampled about this many times, and under every corner. */
const SAMPLES = 400;

/** A track on the site's datum, and the ground under it, by the distance flown. Unknown ground is left out. */
export function flownProfile(track: Vec3[], ground: Ground): SideView {
  const stepM = Math.max(1, groundLength(track) / SAMPLES);
  const view: SideView = { ground: [], path: [] };
  let flownM = 0;
  for (const [index, to] of track.entries()) {
    const from = track[index - 1] ?? to;
    const lengthM = groundDistance(from, to);
    const steps = Math.max(1, Math.ceil(lengthM / stepM));
    for (let step = 1; step <= steps; step++) {
      const point = between(from, to, step / steps);
      if (!ground.isKnownAt(point)) continue;
      view.ground.push([round(flownM + (lengthM * step) / steps, 1), round(ground.elevationAt(point), 1)]);
    }
    flownM += lengthM;
    view.path.push([round(flownM, 1), round(to.z, 1)]);
  }
  return view;
}
