// The moves that dispatch makes up for itself are no planner's, so they are held against the zones here.
import type { Vec3 } from '../../site/geometry.js';
import { zoneMapOf, type ZoneMap } from '../../site/zone-map.js';
import type { Context } from '../context.js';
import type { Member } from '../vehicle/member.js';

/** A drone that is off its route keeps this share of the margin, so that one at the margin has room to give way. */
const MARGIN_SHARE = 0.5;

function zonesOf({ swarm: { job }, line }: Context, { sortie }: Member): ZoneMap {
  return zoneMapOf({ site: job.site, rules: job.rules, line }, sortie.drone.fence);
}

/** Gives the test of whether a path would take this drone into a zone, or nearer to one than it should go. */
export function nearsZone(context: Context, member: Member): (path: Vec3[]) => boolean {
  const zones = zonesOf(context, member);
  return (path) => zones.entered(path, MARGIN_SHARE * zones.marginM) !== undefined;
}

/** Whether any of a path is in a zone, or `withMargin` too near one, wherever the drone now is. */
export function passesZone(context: Context, member: Member, path: Vec3[], withMargin: boolean): boolean {
  const zones = zonesOf(context, member);
  return zones.barring(path, withMargin ? MARGIN_SHARE * zones.marginM : 0) !== undefined;
}
