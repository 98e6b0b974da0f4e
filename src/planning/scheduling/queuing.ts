import { trackOf } from '../../performance/track.js';
import type { Vec3 } from '../../site/geometry.js';
import type { Aircraft } from '../aircraft.js';
import { ReleaseQueue, RESOLUTION_S } from './release-queue.js';

export interface Queuer {
  aircraft: Pick<Aircraft, 'sysid' | 'performance'>;
  homebound: Vec3[][];
}

/**
 * How long each drone queues in the air under a live station, if it asks to go home at the given time. Whoever has a
 * clear leg goes, even ahead of one that asked before it.
 */
export function queuingS(flights: Queuer[], asksS: number[], clearanceM: number): number[] {
  const releases = new ReleaseQueue(clearanceM);
  const waitsS = flights.map(() => 0);
  const asking = asksS.map((readyS, index) => ({ index, leg: 0, readyS }));
  while (asking.length > 0) {
    const { index, leg, readyS } = asking.sort((a, b) => b.readyS - a.readyS).pop()!;
    const { sysid, performance } = flights[index]!.aircraft;
    const [path, ...later] = flights[index]!.homebound.slice(leg) as [Vec3[], ...Vec3[][]];
    const releaseS = releases.releaseS(sysid, path, readyS);
    if (releaseS > readyS + RESOLUTION_S) {
      waitsS[index]! += releaseS - readyS;
      asking.push({ index, leg, readyS: releaseS });
      continue;
    }
    const track = trackOf([path], performance);
    releases.add({ sysid, path, releaseS, track });
    if (later.length > 0) asking.push({ index, leg: leg + 1, readyS: releaseS + track.endS });
  }
  return waitsS;
}
