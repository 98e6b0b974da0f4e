import { coveredFraction } from './coverage/hold.js';
import type { Swarm } from './journal/fold.js';
import { named } from './named.js';
import type { Outcome } from './types.js';
import { describePlace } from './vehicle/touchdown.js';

const ENDS = { crashed: 'crashed', elsewhere: 'is down away from its pad', unknown: 'was last seen' };

/** `armed` are the drones that say so now. */
export function outcomeOf(swarm: Swarm, nowMs: number, armed: number[] = []): Outcome {
  const { hold, job, drones, landings, sighted } = swarm;
  const missing = [...drones].filter(([, { is }]) => is === 'missing').map(([sysid]) => sysid);
  const ends: Outcome['ends'] = [
    ...landings.map(({ sysid, end, position }) => ({ sysid, end, position })),
    ...missing.map((sysid) => ({ sysid, end: 'unknown' as const, position: sighted.get(sysid)?.position ?? null })),
  ];
  const lastEnds = new Map(ends.map(({ sysid, end }) => [sysid, end]));
  const notHome = [...lastEnds].flatMap(([sysid, end]) => (end === 'home' ? [] : sysid)).sort((a, b) => a - b);
  const mishaps = ends.flatMap(({ sysid, end, position }) =>
    end === 'home' ? [] : ` Drone ${sysid} ${ENDS[end]} ${position ? describePlace(position) : 'at no known place'}.`,
  );
  const outsideMissionS = [...drones].flatMap(([sysid, { flight }]) => {
    const ms = (swarm.outsideMs.get(sysid) ?? 0) + nowMs - (flight?.outsideSinceMs ?? nowMs);
    return ms > 0 ? { sysid, seconds: ms / 1000 } : [];
  });

  const fraction = coveredFraction(hold, job, nowMs, true);
  const enough = hold.everWhole && fraction >= job.leastCoveredFraction;
  const asked = enough ? '' : `, short of the ${percent(job.leastCoveredFraction)} that success takes`;
  const cover = hold.everWhole ? `covered for ${percent(fraction)} of the hold${asked}` : 'never wholly covered';
  const whereabouts = notHome.length > 0 ? `${named('drone', notHome)} did not come home` : 'every drone is home';
  const caution =
    missing.length > 0 ? ` Given up as silent, and perhaps still flying: ${named('drone', missing)}.` : '';
  const running = armed.filter((sysid) => drones.get(sysid)?.is === 'down').sort((a, b) => a - b);
  const motors = running.length > 0 ? ` Still armed, so keep clear of the propellers: ${named('drone', running)}.` : '';
  return {
    success: enough && mishaps.length === 0,
    covered: hold.everWhole,
    coveredFraction: fraction,
    notHome,
    ends,
    outsideMissionS: outsideMissionS.sort((a, b) => a.sysid - b.sysid),
    message: swarm.anyArmed
      ? `The line was ${cover}, and ${whereabouts}.${mishaps.join('')}${caution}${motors}`
      : 'The deployment ended with nothing launched.',
  };
}

/** Rounded down, so that it never claims more. */
const percent = (fraction: number) => `${Math.floor(fraction * 100 + 1e-9)}%`;
