import { HoverlineError } from '../../errors.js';
import { fenceDifference } from '../../mavlink/exchanges/compare-missions.js';
import type { Network } from '../../mavlink/types.js';
import { FENCE_OPTION_UNION, FENCE_TYPE_BITS } from '../parameters/parameters.js';
import type { FenceUpload } from './items.js';

/** Whether an upload would wipe out a fence that somebody else drew. */
export async function holdsAnotherFence(network: Network, sysid: number, { items }: FenceUpload): Promise<boolean> {
  const held = await network.downloadFence(sysid, 'transfer');
  return held.length > 0 && fenceDifference(items, held) !== undefined;
}

/** The parameters that the operator must set for the fence to act, with their values. */
export async function parametersToSet(
  network: Network,
  sysid: number,
  { union }: FenceUpload,
): Promise<Record<string, number>> {
  const names = ['FENCE_ENABLE', 'FENCE_AUTOENABLE', 'FENCE_TYPE', 'FENCE_ACTION', 'FENCE_OPTIONS'];
  const values = await network.readParameters(sysid, names);
  const [enabled, autoEnabled, types, action, options = 0] = names.map((name) => values.get(name));
  if (enabled === undefined || types === undefined) {
    throw new HoverlineError('fence-unanswered', `Drone ${sysid} does not answer for FENCE_ENABLE. Check its link.`);
  }
  const isOn = enabled || autoEnabled;
  const wanted = {
    // The stock FENCE_TYPE would also switch on a circle of 300 m and a ceiling of 100 m.
    FENCE_TYPE: (isOn ? types : 0) | FENCE_TYPE_BITS.polygon,
    FENCE_OPTIONS: union === undefined ? options : union ? options | FENCE_OPTION_UNION : options & ~FENCE_OPTION_UNION,
    FENCE_ACTION: action || 1,
    FENCE_ENABLE: isOn ? enabled : 1,
  };
  return Object.fromEntries(Object.entries(wanted).filter(([name, value]) => value !== (values.get(name) ?? 0)));
}
