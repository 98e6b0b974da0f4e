import type { GeoPoint } from '../../site/types.js';
import type { Mission } from '../mission.js';

/** What a drone should be doing now. The helm sends whatever is missing, so a lost command mends itself. */
export type Directive =
  | { do: 'nothing' }
  /** Take this mission, and read it back. In the air it first stops. */
  | { do: 'load'; mission: Mission; airborne: boolean }
  | { do: 'launch' }
  /** Fly the mission as far as the gate of this leg, and through it only if `cleared`. */
  | { do: 'fly'; leg: number; cleared: boolean; gateS: number }
  /** Leave the mission, and stop or go to this place. */
  | { do: 'hover'; at?: GeoPoint }
  | { do: 'land' }
  | { do: 'straight-home' };

export const NOTHING: Directive = { do: 'nothing' };

/** What comes of a directive that telemetry does not show. */
export interface HelmReports {
  loaded(mission: Mission): void;
  /** Asked just before it is told to arm. False stops the launch. */
  mayArm(): Promise<boolean>;
  /** `failures` counts those in a row. */
  failed(purpose: string, error: unknown, failures: number): void;
}
