import type { Drone, Plan } from '../../planning/types.js';
import { LocalFrame } from '../../site/local-frame.js';
import { PadFrame } from '../../site/pad-frame.js';

/** The height above sea level of the pad that a drone's heights are above. A plan with no terrain knows none. */
export type PadElevations = (drone: Pick<Drone, 'pad' | 'takeoffPad'>) => number | undefined;

export function padElevationsOf({ site, line }: Plan): PadElevations {
  const frame = new LocalFrame(line[0]!);
  return (drone) => (site?.ground.kind === 'terrain' ? new PadFrame(site, frame, drone).elevationM : undefined);
}
