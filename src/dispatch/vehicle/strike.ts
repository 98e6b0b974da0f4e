// A drone that flies into something does not fall first.
import { speedOf } from '../../separation/reach.js';
import { allowanceAt } from '../clearance/terrain.js';
import { LIMITS } from '../limits.js';
import type { Member } from './member.js';
import { unseenDriftM } from './uncertainty.js';

/** Only something solid stops a copter from this speed, this abruptly. */
const STRIKE = { fromMps: 3, mps2: 7 };
/** A drone whose estimate only jumped is under way again well before this. */
const STUCK_MS = 4000;

function hasStoppedDead({ track: { report, previous } }: Member): boolean {
  if (!report || !previous) return false;
  const [beforeMps, afterMps] = [speedOf(previous.velocity), speedOf(report.velocity)];
  const isAbrupt = (beforeMps - afterMps) * 1000 > STRIKE.mps2 * (report.bootMs - previous.bootMs);
  return beforeMps > STRIKE.fromMps && afterMps <= LIMITS.stoppedMps && isAbrupt;
}

/** Where the terrain has ground. */
export function hasStruckGround(member: Member): boolean {
  if (member.course.ground.isLevel || !hasStoppedDead(member)) return false;
  const { at, heightM } = member.track.report!;
  return heightM < LIMITS.downM + allowanceAt(member, at) + unseenDriftM(member.job);
}

/** On its route, where the site has open air: a mast, a tree, or a hill that is not in the data. Ask at every tick. */
export function hasStruckUnknown(member: Member): boolean {
  const { state, track, spells, progress, helm } = member;
  const shouldMove = state.is === 'en-route' && progress.stage === 'flying' && helm?.control === 'mission';
  const isStill = !!track.report && speedOf(track.report.velocity) <= LIMITS.stoppedMps;
  const isStuck = shouldMove && isStill && (spells.lastedMs('stuck') >= 0 || hasStoppedDead(member));
  return spells.note('stuck', isStuck) >= STUCK_MS;
}
