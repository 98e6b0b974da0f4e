import type { DronePhase } from '../../dispatch/types.js';
import type { DroneView, Stage } from '../../station/types.js';
import { duration, idList } from './words.js';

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

export const isFlying = (stage: Stage): boolean => ['launching', 'holding', 'returning'].includes(stage);
export const awaitsRelease = ({ phase }: DroneView): boolean => phase === 'landed' || phase === 'dropped-out';
export const hasFlight = (drone: DroneView): boolean => drone.phase !== 'idle' && !awaitsRelease(drone);
export const isTrouble = ({ tone }: DroneState): boolean => tone === 'warning' || tone === 'alert';

function idleState({ listed, heard, ready, reasons, warnings }: DroneView, stage: Stage): DroneState {
  if (!listed) return { tone: 'ground', label: 'Not listed', notes: reasons };
  if (!ready) return { tone: 'warning', label: heard ? 'Not ready' : 'Not heard', notes: [...reasons, ...warnings] };
  return { tone: 'ground', label: isFlying(stage) ? 'Spare' : 'Ready', notes: warnings };
}

export function droneState(drone: DroneView, stage: Stage): DroneState {
  if (drone.phase === 'idle') return idleState(drone, stage);
  const [tone, label] = PHASES[drone.phase];
  if (drone.phase === 'landed') return { tone, label, notes: [] };
  if (drone.phase === 'dropped-out')
    return { tone, label, notes: [...drone.reasons, 'Flies again only once released'] };
  if (!drone.heard) {
    const since = drone.silentS === null ? '' : ` for ${duration(drone.silentS)}`;
    return { tone: 'alert', label: 'Silent', notes: [`Nothing heard${since}. Last state: ${label.toLowerCase()}`] };
  }
  if (drone.phase === 'taken-over')
    return { tone, label, notes: [`In ${drone.mode ?? 'an unknown mode'}`, ...drone.reasons] };
  if (drone.paused) return { tone: 'warning', label: 'Paused', notes: [label] };
  if (!drone.position) return { tone: 'warning', label, notes: ['No position'] };
  return { tone, label, notes: drone.waitsFor.length > 0 ? [`Waits for ${idList(drone.waitsFor)}`] : [] };
}
