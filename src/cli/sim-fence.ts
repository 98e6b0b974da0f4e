// `sim --no-fly`: simulated copters that carry the zones as their fence.
import { firstValueFrom, timer, type SchedulerLike } from 'rxjs';
import type { CopterOptions, Swarm } from '../../firmware-sim/swarm.js';
import type { FenceUpload } from '../autopilot/fence/items.js';
import { FENCE_OPTION_UNION, FENCE_TYPE_BITS } from '../autopilot/parameters/parameters.js';
import { readZones } from '../formats/zones/read.js';
import { createNetwork } from '../mavlink/network.js';
import { DEFAULT_SETTINGS, type Settings } from '../settings.js';
import { fenceFrom } from './fence-zones.js';

export async function fenceFor(
  copters: CopterOptions[],
  noFly: string[],
  settings: Settings,
): Promise<{ fence: FenceUpload; fenced: CopterOptions[] }> {
  const drones = copters.map(({ sysid, lat, lon }) => ({ sysid, pad: { lat, lon } }));
  const { fence } = await fenceFrom(readZones(noFly), drones, settings);
  const params = {
    FENCE_ENABLE: 1,
    FENCE_TYPE: FENCE_TYPE_BITS.polygon,
    FENCE_OPTIONS: fence.union ? FENCE_OPTION_UNION : 0,
  };
  return { fence, fenced: copters.map((copter) => ({ ...copter, params: { ...copter.params, ...params } })) };
}

/** Uploads it over a link of its own, as a station would. */
export async function loadFence(swarm: Swarm, { items }: FenceUpload, scheduler: SchedulerLike, signal?: AbortSignal) {
  const network = createNetwork({ scheduler, links: [swarm.link()], radio: DEFAULT_SETTINGS.radio });
  try {
    await Promise.all(
      swarm.copters.map(async ({ sysid }) => {
        while (!network.system(sysid) && !signal?.aborted) await firstValueFrom(timer(100, scheduler));
        await network.uploadFence(sysid, items, signal);
      }),
    );
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await network.close();
  }
}
