import type { LatLon } from '../site/types.js';

export interface RtkLinkStatus {
  name: string;
  /** It has lately had to drop corrections. */
  overloaded: boolean;
  /** RTCM messages since the start. */
  sent: number;
  dropped: number;
}

export interface RtkStatus {
  /** Its address, without the user and the password. */
  source: string;
  /** Whether corrections reach the station. It says nothing of a drone's fix. */
  state: 'waiting' | 'flowing' | 'stopped';
  /** Why they have stopped, with the remedy. */
  problem: string | null;
  /** Since the last intact message. */
  ageS: number | null;
  /** Intact RTCM messages since the start. */
  received: number;
  /** Bytes that were part of no intact message. */
  skippedBytes: number;
  links: RtkLinkStatus[];
}

export interface RtkNotice {
  level: 'info' | 'warning' | 'alert';
  message: string;
  data: { rtk: 'flowing' | 'stopped' } | { rtk: 'overloaded' | 'keeping-up'; link: string };
}

/** Where the swarm is, for a caster that asks. */
export interface Rover extends LatLon {
  /** Above sea level. */
  elevationM: number | null;
}
