/*
 * Finds every approach under 5 m between two flying copters, from ground truth alone, and classes it. Let T be the
 * moment at which the pair first comes under 5 m, and the window be the 6 s before T. The approach is a VIOLATION if
 * all three of these hold, and is otherwise counted apart under the first that does not.
 *
 * 1. One of the two could be commanded throughout the window. The station was running, frames passed both ways (random
 *    loss is no excuse), the drone had GPS and power, and no pilot or failsafe had it. One that is on its pad counts.
 * 2. The other was heard throughout the window, or all the while it was only doing what the station had given it (its
 *    mission, or a stop) or a failsafe, all of which its parameters foretell.
 * 3. The true paths showed the conflict at the start of the window. For a drone that is steered by its autopilot, the
 *    path is the one that it went on to fly, however that bends: so this fails only if a failsafe or a pilot changed its
 *    mode within the window. What the station itself ordered within the window is never an excuse. For a drone that is
 *    hand-flown, adrift or falling, the path is the straight line of its true velocity at the start of the window, and
 *    that line must come within 5 m of the other's true path.
 */
import { distanceM } from '../truth.js';

export const SEPARATION_M = 5;
const WARNING_MS = 6000;
/** A pair must part this far before it can approach again. */
const PARTED_M = 6;
/** An approach is classed this long after it began, or when it ends, so that a straight path has time to arrive. */
const FOLLOWED_MS = 2000;
const FALLING_MPS = 4;
const UNSTEERED = ['pilot', 'adrift', 'falling'];

/** Who or what is flying it. */
function controlOf(field, copter, velocity) {
  if (!copter.airborne) return field.intruders.has(copter) ? 'pilot' : 'station';
  if (velocity.z < -FALLING_MPS) return 'falling';
  if (field.withoutGps.has(copter)) return 'adrift';
  const cause = copter.modeChanges.at(-1)?.cause;
  if (cause === 'failsafe') return 'failsafe';
  if (cause === 'command' && !field.intruders.has(copter)) return 'station';
  return copter.mode === 'LOITER' ? 'pilot' : "pilot's mode";
}

function sample(field, copter) {
  const { position, velocity } = copter;
  return {
    position,
    velocity,
    mode: copter.mode,
    flying: copter.flyingAt !== undefined,
    control: controlOf(field, copter, velocity),
    heard: field.passes('downlink', copter),
    hears: field.passes('uplink', copter),
  };
}

const couldBeCommanded = (track) => track.every(({ control, heard, hears }) => control === 'station' && heard && hears);

const wasKnown = (track) =>
  track.every(({ heard }) => heard) || track.every(({ control }) => control === 'station' || control === 'failsafe');

/** `frames` run from the start of the window to the end of the approach, and `window` is those up to T. */
function wasShown(frames, window, other, ours) {
  const start = window[0].copters[other];
  const isSteady = ({ copters }) =>
    copters[other].control === 'station' ||
    (copters[other].control === start.control && copters[other].mode === start.mode);
  if (!window.every(isSteady)) return false;
  if (!window.some(({ copters }) => UNSTEERED.includes(copters[other].control))) return true;
  const { position, velocity } = start;
  return frames.some(({ atMs, copters }) => {
    const s = (atMs - window[0].atMs) / 1000;
    const reckoned = { x: position.x + s * velocity.x, y: position.y + s * velocity.y, z: position.z + s * velocity.z };
    return distanceM(reckoned, copters[ours].position) < SEPARATION_M;
  });
}

/** The worst that was true of it in the window, in a word or two. */
function describe(track) {
  const control = track.findLast((each) => each.control !== 'station')?.control;
  const [unheard, deaf] = [track.some(({ heard }) => !heard), track.some(({ hears }) => !hears)];
  const radio = unheard ? (deaf ? 'silent' : 'mute') : deaf && 'deaf';
  if (control) return unheard ? `unheard ${control}` : control;
  return radio || 'commandable';
}

/** `excuse` is undefined for a violation. */
export function classify(frames, beganMs, pair) {
  const window = frames.filter(({ atMs }) => atMs <= beganMs);
  const trackOf = (index) => window.map(({ copters }) => copters[index]);
  const between = pair.map(trackOf).map(describe).sort().join(' and ');
  const ours = pair.find((index) => couldBeCommanded(trackOf(index)));
  const other = pair.find((index) => index !== ours);
  if (ours === undefined) return { between, excuse: 'neither could be commanded' };
  if (!wasKnown(trackOf(other))) return { between, excuse: 'unheard and not foretold' };
  return { between, excuse: wasShown(frames, window, other, ours) ? undefined : 'under 6 s of warning' };
}

/** The least distance while both flew straight from one frame to the next. */
function leastM(a0, a1, b0, b1) {
  const [x, y, z] = [a0.x - b0.x, a0.y - b0.y, a0.z - b0.z];
  const [dx, dy, dz] = [a1.x - b1.x - x, a1.y - b1.y - y, a1.z - b1.z - z];
  const share = Math.max(0, Math.min(1, -(x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz || 1)));
  return Math.hypot(x + share * dx, y + share * dy, z + share * dz);
}

export class ApproachJudge {
  /** Each is `{ sysids, beganMs, leastM, between, excuse }`. */
  readonly approaches = [];
  private readonly open = new Map();
  private readonly frames = [];

  constructor(private readonly field) {}

  /** Call it five times a second or more. */
  look(atMs) {
    const { frames, field } = this;
    frames.push({ atMs, copters: field.rig.swarm.copters.map((copter) => sample(field, copter)) });
    while (frames[0].atMs < atMs - WARNING_MS - 2 * FOLLOWED_MS) frames.shift();
    if (frames.length > 1) this.findApproaches(frames.at(-2), frames.at(-1));
    for (const [key, { approach, pair }] of this.open) {
      const [a, b] = pair.map((index) => frames.at(-1).copters[index]);
      const parted = !a.flying || !b.flying || distanceM(a.position, b.position) > PARTED_M;
      if (!approach.between && (parted || atMs >= approach.beganMs + FOLLOWED_MS)) {
        const since = frames.filter((frame) => frame.atMs >= approach.beganMs - WARNING_MS);
        Object.assign(approach, classify(since, approach.beganMs, pair));
      }
      if (parted) this.open.delete(key);
    }
  }

  private findApproaches(before, now) {
    const { copters } = now;
    const from = (index) => (before.copters[index].flying ? before : now).copters[index].position;
    for (let a = 0; a < copters.length; a++) {
      for (let b = a + 1; copters[a].flying && b < copters.length; b++) {
        const [atA, atB] = [copters[a].position, copters[b].position];
        if (!copters[b].flying || Math.abs(atA.x - atB.x) > 3 * SEPARATION_M) continue;
        const apartM = leastM(from(a), atA, from(b), atB);
        if (apartM < SEPARATION_M) this.note([a, b], now.atMs, apartM);
      }
    }
  }

  private note(pair, beganMs, apartM) {
    const key = pair.join();
    if (!this.open.has(key)) {
      const sysids = pair.map((index) => this.field.rig.swarm.copters[index].sysid);
      this.approaches.push({ sysids, beganMs, leastM: apartM });
      this.open.set(key, { pair, approach: this.approaches.at(-1) });
    }
    const { approach } = this.open.get(key);
    approach.leastM = Math.min(approach.leastM, apartM);
  }
}
