import type { Airspace } from '../airspace.js';
import type { Aircraft } from '../aircraft.js';

/** A fleet of up to this many tries every choice. */
const THOROUGH_DRONES = 40;

/**
 * Laying a path over terrain is dear, so a large fleet first tries only a share of its choices. The share is spread
 * through them, since the cheapest all want the same air, and each drone takes another. The first is always in it.
 */
export function sampleOf<Choice>(choices: Choice[], { sysid, ground }: Aircraft, { pads }: Airspace): Choice[] {
  if (ground.isLevel || pads.length <= THOROUGH_DRONES) return choices;
  // Odd, so that it does not fall in step with lanes that come in pairs.
  const stride = Math.ceil(pads.length / THOROUGH_DRONES) | 1;
  return choices.filter((_, index) => index === 0 || (index + sysid) % stride === 0);
}
