// What each state means: what the drone occupies, what it does if it hears nothing more, and how long it may last.
import type { DronePhase } from '../types.js';
import type { State, StateName } from './state.js';

export interface Conduct {
  group: 'ground' | 'pad' | 'leaving' | 'mission' | 'off-mission' | 'not-ours';
  /** On top of wherever its autopilot is taking it, which always counts. */
  occupies:
    | 'nothing'
    /** All that is left of its leg. */
    | 'leg'
    /** From where it is to the place where its mission has it wait. */
    | 'gate'
    /** From where it is to where it comes to rest. */
    | 'spot'
    /** Only what its autopilot's mode foretells. */
    | 'foretold';
  ifUnheard: string;
  /** In seconds, or what ends it. watch.ts says what follows a state that has run out. */
  lasts: number | 'until-ordered' | 'until-cleared' | 'until-battery-due' | 'until-down';
  /** Its published name. `en-route` stands for outbound or homebound. */
  phase: DronePhase | 'en-route';
}

const STAYS = 'It stays on the ground.';
const FLIES = 'It flies the rest of its mission and lands on its pad.';
const HOVERS = 'It hovers where it is, and does not come home by itself.';

const row = (
  group: Conduct['group'],
  occupies: Conduct['occupies'],
  lasts: Conduct['lasts'],
  phase: Conduct['phase'],
  ifUnheard: string,
): Conduct => ({ group, occupies, lasts, phase, ifUnheard });

export const CONDUCT: Record<StateName, Conduct> = {
  spare: row('ground', 'nothing', 'until-ordered', 'idle', STAYS),
  grounded: row('ground', 'nothing', 'until-ordered', 'dropped-out', STAYS),
  down: row('ground', 'nothing', 'until-ordered', 'landed', STAYS),
  loading: row('pad', 'nothing', 600, 'uploading', STAYS),
  queued: row('pad', 'nothing', 'until-cleared', 'queued', STAYS),
  unconfirmed: row('pad', 'nothing', 'until-ordered', 'queued', STAYS),
  cleared: row('pad', 'leg', 90, 'launching', STAYS),
  launching: row('leaving', 'leg', 60, 'launching', 'It disarms, or flies its whole mission if that has started.'),
  aborting: row(
    'leaving',
    'leg',
    'until-down',
    'launching',
    'It lands, or flies its whole mission if it missed the order.',
  ),
  'en-route': row('mission', 'leg', 'until-battery-due', 'en-route', FLIES),
  waiting: row('mission', 'gate', 'until-battery-due', 'en-route', FLIES),
  settling: row('mission', 'gate', 'until-battery-due', 'en-route', FLIES),
  'on-station': row('mission', 'gate', 'until-battery-due', 'on-station', FLIES),
  stopping: row('off-mission', 'spot', 12, 'retasking', 'It hovers if it got the order, and flies its mission if not.'),
  stopped: row('off-mission', 'spot', 'until-battery-due', 'retasking', HOVERS),
  'giving-way': row('off-mission', 'spot', 60, 'retasking', HOVERS),
  reloading: row('off-mission', 'spot', 90, 'retasking', HOVERS),
  ordered: row(
    'not-ours',
    'foretold',
    'until-down',
    'homebound',
    'It lands or returns as ordered, if it got the order.',
  ),
  traffic: row('not-ours', 'foretold', 'until-down', 'taken-over', 'It does what its failsafe or its pilot says.'),
  falling: row('not-ours', 'foretold', 10, 'taken-over', 'It hits the ground.'),
  missing: row('not-ours', 'foretold', 'until-down', 'en-route', 'It may still be flying.'),
};

/** One that has been sent back to its mission may not have got there. */
export function ifUnheardOf({ is, flight }: State): string {
  const isOnItsWayBack = CONDUCT[is].group === 'mission' && flight!.outsideSinceMs !== null;
  return isOnItsWayBack ? 'It flies its mission if it got the order, and hovers if not.' : CONDUCT[is].ifUnheard;
}

/** It is in the air, and we may tell it what to do. */
export function isOurs({ is }: State): boolean {
  const { group } = CONDUCT[is];
  return group === 'mission' || group === 'off-mission';
}

/** Nothing has been sent that could arm it. */
export const isOnPad = ({ is }: State): boolean => CONDUCT[is].group === 'pad';

/** It has been seen to leave the ground, or may have without us. */
export const isAloft = (state: State): boolean => isOurs(state) || CONDUCT[state.is].group === 'not-ours';

export const isHolding = ({ is }: State): boolean => is === 'settling' || is === 'on-station';

export function isOverdue({ is, sinceMs }: State, nowMs: number): boolean {
  const { lasts } = CONDUCT[is];
  return typeof lasts === 'number' && nowMs - sinceMs > lasts * 1000;
}

/** It has no station, or has left it. */
export function isHomebound({ is, flight }: State): boolean {
  if (!flight) return false;
  const leaves = flight.leg === 1 && flight.aim === 'home' && !['settling', 'on-station'].includes(is);
  return flight.sortie.station === null || flight.leg > 1 || leaves;
}

export function phaseOf(state: State): DronePhase {
  if (state.is === 'missing') return phaseOf(state.before);
  const { phase } = CONDUCT[state.is];
  const isPausedOnItsWay = phase === 'retasking' && state.flight?.paused && state.flight.onBoard;
  if (phase !== 'en-route' && !isPausedOnItsWay) return phase;
  return isHomebound(state) ? 'homebound' : 'outbound';
}
