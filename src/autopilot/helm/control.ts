import type { CommandedMode } from '../types.js';

/** What flies a drone, in words that hold for any autopilot. */
export type Control =
  | 'mission'
  /** It stays where it is, or goes where the station says. */
  | 'guided'
  | 'straight-home'
  /** Home along the way that its mission marks. */
  | 'return-path'
  | 'retrace'
  | 'land'
  | 'manual';

const CONTROLS: Record<string, Control> = {
  AUTO: 'mission',
  GUIDED: 'guided',
  // A drone that an earlier release paused is found in BRAKE.
  BRAKE: 'guided',
  RTL: 'straight-home',
  AUTO_RTL: 'return-path',
  SMART_RTL: 'retrace',
  LAND: 'land',
};

export const controlOf = (mode: string): Control => CONTROLS[mode] ?? 'manual';

export const MODES = {
  mission: 'AUTO',
  guided: 'GUIDED',
  'straight-home': 'RTL',
  'return-path': 'AUTO_RTL',
  retrace: 'SMART_RTL',
  land: 'LAND',
} as const satisfies Record<Exclude<Control, 'manual'>, CommandedMode>;
