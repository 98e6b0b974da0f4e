import type { common, Fields } from '../../src/mavlink/codec.js';
import type { Vec3 } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';
import { breachesPolygon } from './fence.js';
import { FRAME_AMSL, storedFrame } from './mission-items.js';

/** The bits of a target's type mask that leave each part out. */
const IGNORES = { position: 0b111, velocity: 0b111_000, acceleration: 0b111_000_000 } as const;

export interface Place {
  frame: number;
  lat: number;
  lon: number;
  altitudeM: number;
}

/** Undefined for a frame or a position that the firmware refuses. */
export function pointAt({ ground, groundAmslM }: Craft, { home }: Autopilot, place: Place): Vec3 | undefined {
  const { lat, lon, altitudeM } = place;
  const frame = storedFrame(place.frame);
  if (frame === undefined || !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && Number.isFinite(altitudeM)))
    return undefined;
  return ground.toLocal(lat, lon, frame === FRAME_AMSL ? altitudeM - groundAmslM : home.z + altitudeM);
}

/** There is no answer, whether it is followed or not. Anything but a plain position stops the copter. */
export function followTarget(craft: Craft, pilot: Autopilot, sent: Fields<common.SetPositionTargetGlobalInt>): void {
  if (pilot.mode !== 'GUIDED') return;
  const { typeMask, coordinateFrame: frame, latInt, lonInt, alt: altitudeM } = sent;
  const plain = !(typeMask & IGNORES.position) && typeMask & IGNORES.velocity && typeMask & IGNORES.acceleration;
  const point = plain && pointAt(craft, pilot, { frame, lat: latInt / 1e7, lon: lonInt / 1e7, altitudeM });
  if (!point) pilot.navigator.halt();
  else if (!breachesPolygon(craft, point)) pilot.navigator.steerTo(point);
}
