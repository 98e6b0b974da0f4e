// The wind may differ by height and place, so each drone's forecasts go by its own estimate, and else by the site's.
import type { Performance } from '../../performance/types.js';
import type { Member } from '../vehicle/member.js';
import type { Estimate, WindMeter } from './wind-meter.js';

/** What the wind may be stronger by than its estimate: this much, and this share of its spread, up to the most. */
const DOUBT = { leastMps: 0.3, perSpread: 0.5, mostMps: 1 };

/** Filled by the wind watch. */
export const METERS = new WeakMap<Member, WindMeter>();

export const estimateOf = (member: Member): Estimate | undefined => METERS.get(member)?.estimate;

/** `doubts` is how many times the doubt in its estimate is added to the wind. */
export function ownPerformance(member: Member, doubts = 0): Performance {
  const onSite = member.course.flyer.airframe;
  const meter = METERS.get(member);
  if (!meter?.estimate) return onSite;
  const { wind, spreadMps } = meter.estimate;
  const doubtMps = Math.min(DOUBT.mostMps, DOUBT.leastMps + DOUBT.perSpread * spreadMps);
  const speedMps = wind.speedMps + doubts * doubtMps;
  const { cruiseMps, cruiseWhPerM, maxAirspeedMps } = meter.airframe;
  return { ...onSite, cruiseMps, cruiseWhPerM, maxAirspeedMps, wind: { fromDeg: wind.fromDeg, speedMps } };
}
