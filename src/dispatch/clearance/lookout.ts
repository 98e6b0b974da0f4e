// Tells the operator of aircraft that are not ours and come near the swarm.
import { ahead } from '../../separation/reach.js';
import { atHeight, distance, pointSegmentDistance } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { isAloft } from '../vehicle/conduct.js';
import type { Occupant } from './airspace.js';

/** How near, over the ground and in height, within how long. */
const NEAR = {
  crewed: { levelM: 1000, heightM: 300, aheadS: 60 },
  drone: { levelM: 100, heightM: 50, aheadS: 10 },
};
const REPEAT_MS = 60_000;

export class Lookout {
  private readonly alertedAtMs = new Map<string, number>();

  constructor(private readonly context: Context) {}

  tick(occupants: Occupant[]): void {
    const { members, announce, now } = this.context;
    for (const [label, atMs] of this.alertedAtMs) if (now() - atMs >= REPEAT_MS) this.alertedAtMs.delete(label);
    for (const stranger of occupants) {
      if (stranger.member || this.alertedAtMs.has(stranger.label)) continue;
      const { label, fix, sysid } = stranger;
      const { levelM, heightM, aheadS } = NEAR[sysid === undefined ? 'crewed' : 'drone'];
      const later = ahead(fix, aheadS);
      const near = [...members.values()].flatMap(({ sysid, state, track }) => {
        const at = isAloft(state) && track.last?.at;
        if (!at || Math.min(fix.at.z, later.z) > at.z + heightM || Math.max(fix.at.z, later.z) < at.z - heightM)
          return [];
        const passesM = pointSegmentDistance(atHeight(at, 0), atHeight(fix.at, 0), atHeight(later, 0));
        return passesM < levelM ? { sysid, passesM, apartM: distance(at, fix.at) } : [];
      });
      const [nearest] = near.sort((a, b) => a.passesM - b.passesM);
      if (!nearest) continue;
      this.alertedAtMs.set(label, now());
      const message = `${label} is not ours. It is ${nearest.apartM.toFixed(0)} m from drone ${nearest.sysid}, ${Math.max(0, fix.heightM).toFixed(0)} m up, and may pass within ${nearest.passesM.toFixed(0)} m over the ground.`;
      announce('traffic', 'alert', message, {
        sysid,
        data: { label, nearSysid: nearest.sysid, apartM: nearest.apartM },
      });
    }
  }
}
