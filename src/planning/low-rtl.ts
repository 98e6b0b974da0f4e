// An RTL knows nothing of the ground: it climbs to one height above its pad, and flies straight home.
import { between, groundDistance, type Vec3 } from '../site/geometry.js';
import { rtlPath } from './exposure.js';
import { allowanceOf, type Job } from './job.js';
import { LOCAL_MOVE_M } from './routing/drape.js';
import type { Flight } from './routing/flights.js';
import type { LowRtl } from './types.js';

/** An RTL is tried from each end of a move, and between them at this spacing, but from no more than this many places. */
const STARTS = { spacingM: 25, most: 4 };

function startsOn(path: Vec3[]): Vec3[] {
  return path.flatMap((to, index) => {
    const from = path[index - 1] ?? to;
    const count = Math.max(1, Math.min(STARTS.most, Math.ceil(groundDistance(from, to) / STARTS.spacingM)));
    return Array.from({ length: count }, (_, step) => (step === 0 ? to : between(to, from, step / count)));
  });
}

/** Each drone whose RTL would come within the terrain's allowance, if it began on station or on one of its routes. */
export function lowRtlsOf(flights: Flight[], { line, rules }: Job): LowRtl[] {
  return flights
    .flatMap(({ aircraft, outbound, homebound }) => {
      const { sysid, ground, pad, floorM } = aircraft;
      if (ground.isLevel) return [];
      let lowest = { heightM: Infinity, at: pad };
      let crestM = -Infinity;
      for (const from of [outbound, ...homebound].flatMap(startsOn)) {
        if (groundDistance(from, pad) <= LOCAL_MOVE_M) continue;
        const { z } = rtlPath(aircraft, from)[1]!;
        const { highM } = ground.profile(from, pad, 0);
        const highestM = Math.max(...highM);
        crestM = Math.max(crestM, highestM);
        // One that works lower than the allowance is no nearer the ground for flying home.
        if (z - highestM >= Math.min(lowest.heightM, ground.heightOf(from) - 1)) continue;
        lowest = { heightM: z - highestM, at: between(from, pad, highM.indexOf(highestM) / (highM.length - 1)) };
      }
      if (lowest.heightM >= allowanceOf(rules)) return [];
      const { lat, lon } = line.frame.toGeo(lowest.at);
      const heightM = Math.floor(10 * lowest.heightM) / 10;
      return { sysid, place: { lat, lon }, heightM, clearsAtM: Math.ceil(crestM + floorM - pad.z) };
    })
    .sort((a, b) => a.sysid - b.sysid);
}
