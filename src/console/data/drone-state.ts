import type { DronePhase, FaultCode } from '../../dispatch/types.js';
import type { DroneView, Stage } from '../../station/types.js';
import { duration, idList, latLon, metres } from './words.js';

/** Each has its own shape and sign as well as its colour. */
export type Tone = 'good' | 'moving' | 'ground' | 'warning' | 'alert';

export interface DroneState {
  tone: Tone;
  label: string;
  notes: string[];
}

export const SIGNS: Record<Tone, string> = { good: '✓', moving: '➜', ground: '■', warning: '!', alert: '!!' };

const PHASES: Record<Exclude<DronePhase, 'idle'>, [Tone, string]> = {
  uploading: ['ground', 'Uploading'],
  queued: ['ground', 'Verified'],
  launching: ['moving', 'Launching'],
  outbound: ['moving', 'Outbound'],
  'on-station': ['good', 'On station'],
  retasking: ['moving', 'New mission'],
  homebound: ['moving', 'Homebound'],
  landed: ['ground', 'Landed'],
  'taken-over': ['alert', 'Taken over'],
  'dropped-out': ['warning', 'Grounded'],
};

/** Where a state says more than its phase does. */
const STATES: Partial<Record<DroneView['state'], [Tone, string]>> = {
  aborting: ['warning', 'Launch called off'],
  stopping: ['moving', 'Stopping'],
  stopped: ['warning', 'Stopped'],
  'giving-way': ['warning', 'Giving way'],
  ordered: ['warning', 'Ordered down'],
  falling: ['alert', 'Falling'],
  missing: ['alert', 'Missing'],
};

const LESSER_FAULTS: FaultCode[] = [
  'battery-due',
  'battery-unknown',
  'off-station',
  'position-degraded',
  'height-drift',
];

const MISHAPS = { home: null, elsewhere: 'Down off its pad', crashed: 'Crashed', unknown: 'End unknown' };

export const isFlying = (stage: Stage): boolean => ['launching', 'holding', 'returning'].includes(stage);
export const awaitsRelease = ({ phase }: DroneView): boolean => phase === 'landed' || phase === 'dropped-out';
export const hasFlight = (drone: DroneView): boolean => drone.phase !== 'idle' && !awaitsRelease(drone);
export const isTrouble = ({ tone }: DroneState): boolean => tone === 'warning' || tone === 'alert';

function lastSeen({ lastPosition: at }: DroneView): string[] {
  return at ? [`Last at ${latLon(at)}, ${metres(at.altitudeM)} above its pad, ${duration(at.ageS)} ago`] : [];
}

function idleState({ listed, heard, ready, reasons, warnings }: DroneView, stage: Stage): DroneState {
  if (!listed) return { tone: 'ground', label: 'Not listed', notes: reasons };
  if (!ready) return { tone: 'warning', label: heard ? 'Not ready' : 'Not heard', notes: [...reasons, ...warnings] };
  return { tone: 'ground', label: isFlying(stage) ? 'Spare' : 'Ready', notes: warnings };
}

export function droneState(drone: DroneView, stage: Stage): DroneState {
  const mishap = drone.end && MISHAPS[drone.end];
  // A drone that is being readied for the next flight is no longer known by its last.
  if (mishap && (drone.phase === 'landed' || (drone.phase === 'idle' && stage === 'finished')))
    return { tone: 'alert', label: mishap, notes: lastSeen(drone) };
  if (drone.phase === 'idle') {
    if (drone.state !== 'traffic') return idleState(drone, stage);
    return { tone: 'warning', label: 'Traffic', notes: ['Armed, and not flown by this station'] };
  }
  const [tone, label] = STATES[drone.state] ?? PHASES[drone.phase];
  if (drone.phase === 'landed') return { tone, label, notes: [] };
  if (drone.phase === 'dropped-out')
    return { tone, label, notes: [...drone.reasons, 'Flies again only once released'] };
  if (!drone.heard) {
    const since = drone.silentS === null ? '' : ` for ${duration(drone.silentS)}`;
    const notes = [`Nothing heard${since}. Last state: ${label.toLowerCase()}`, ...lastSeen(drone), drone.ifUnheard];
    return { tone: 'alert', label: 'Silent', notes };
  }
  const flying = heardState(drone, tone, label);
  if (drone.faults.length === 0) return flying;
  const isGrave = flying.tone === 'alert' || drone.faults.some(({ code }) => !LESSER_FAULTS.includes(code));
  const notes = [...drone.faults.map(({ message }) => message), ...flying.notes];
  return { tone: isGrave ? 'alert' : 'warning', label: flying.label, notes };
}

function heardState(drone: DroneView, tone: Tone, label: string): DroneState {
  if (drone.phase === 'taken-over')
    return { tone, label, notes: [`In ${drone.mode ?? 'an unknown mode'}`, ...drone.reasons] };
  if (drone.paused)
    return { tone: 'warning', label: 'Paused', notes: [label, `Without this station: ${drone.ifUnheard}`] };
  if (!drone.position) return { tone: 'warning', label, notes: ['No position', ...lastSeen(drone)] };
  return { tone, label, notes: drone.waitsFor.length > 0 ? [`Waits for ${idList(drone.waitsFor)}`] : [] };
}
