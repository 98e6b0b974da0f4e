// Every state that a drone of a deployment can be in, and every event that changes it. Start reading here, and then
// read transition.ts. The usual flight is:
//   spare, loading, queued, cleared, launching, en-route, settling, on-station, en-route, (waiting, en-route,) down.
import type { Mission } from '../../autopilot/mission.js';
import type { Sortie } from '../../planning/types.js';
import type { GeoPoint, LatLon } from '../../site/types.js';

/** A sortie, and the mission that was made of it. */
export interface Assignment {
  sortie: Sortie;
  mission: Mission;
}

/** What we want of a drone: to cover its stretch, to do so only until its relief is there, or to come home. */
export type Aim = 'serve' | 'await-relief' | 'home';

export interface Flight extends Assignment {
  /** Where it took off. A later sortie may land it beside that. */
  pad: LatLon;
  aim: Aim;
  paused: boolean;
  /** The leg that it flies, or waits to fly. */
  leg: number;
  /** The mission on board is this one, and has not been touched by anyone else. */
  onBoard: boolean;
  /** No other route could be planned or uploaded, so it takes whatever clear way home it has. */
  noRoute: boolean;
  /** When it began to spend the charge that its sortie states. */
  startedAtMs: number;
  holdSince: { atMs: number; bootMs: number } | null;
  /** Since when it may have been outside its mission, where it does not come home by itself. */
  outsideSinceMs: number | null;
}

export type End = 'home' | 'elsewhere' | 'crashed' | 'unknown';
export type Order = 'land' | 'straight-home';
export type TakeoverCause = 'failsafe' | 'pilot' | 'station';

type Grounded =
  /** It may be launched once it is ready. */
  | { is: 'spare' }
  /** It has not flown, and may have hands on it. Only the operator makes it a spare again. */
  | { is: 'grounded' }
  /** It has flown. Only the operator makes it a spare again. */
  | { is: 'down'; end: End; position: GeoPoint | null };

type OnPad =
  /** Its mission is being uploaded and read back. */
  | { is: 'loading' }
  /** It waits for its clearance. */
  | { is: 'queued' }
  /** It had not left when the station restarted, and needs the operator's yes again. */
  | { is: 'unconfirmed' }
  /** It has its clearance, and has not yet been told to arm. */
  | { is: 'cleared' };

type Leaving =
  /** It has been told to arm. */
  | { is: 'launching' }
  /** Its launch is called off, so it stays down or lands at once. */
  | { is: 'aborting' };

type OnMission =
  /** It is cleared for its leg, and all that is left of the leg is its own. */
  | { is: 'en-route' }
  /** It hovers at the gate of its leg, for a clearance. */
  | { is: 'waiting' }
  /** It has flown its way out, and has not yet been seen steady at its station. */
  | { is: 'settling' }
  | { is: 'on-station' };

type OffMission =
  /** It is told to stop. `next` is what it then flies. */
  | { is: 'stopping'; next?: Assignment }
  /** It hovers. */
  | { is: 'stopped' }
  /** It keeps out of another's way, at this place above its pad, until its own way is clear again. */
  | { is: 'giving-way'; refuge: GeoPoint }
  /** It hovers while its new mission is uploaded and read back. */
  | { is: 'reloading' };

type NotOurs =
  /** It is left to its autopilot's own landing or RTL. `before` is what it goes back to if it never obeys. */
  | { is: 'ordered'; order: Order; reason: string; before: FlightState | null }
  /** A failsafe, its pilot or another station flies it. It is sent nothing, and the others make room. */
  | { is: 'traffic'; cause: TakeoverCause; reason: string }
  | { is: 'falling' }
  /** It was still silent when the deployment ended. */
  | { is: 'missing'; before: FlightState };

export type FlightState = (OnPad | Leaving | OnMission | OffMission | NotOurs) & { sinceMs: number; flight: Flight };
export type State = FlightState | (Grounded & { sinceMs: number; flight?: undefined });
export type StateName = State['is'];

/**
 * What was decided about one drone, or seen of it. What is seen comes from watch.ts and touchdown.ts, and the outcome
 * of a command from steer.ts. Only what depends on the other drones is decided outside this folder: `assigned` by the
 * plan or ../coverage, `cleared` and `give-way` by ../clearance, and `aimed` by an order, a fault or a relief.
 */
export type DroneEvent =
  | ({ type: 'assigned' } & Assignment)
  | { type: 'loaded' }
  /** `flying` is false for a drone that is cleared only back to the place where its mission has it wait. */
  | { type: 'cleared'; flying: boolean }
  | { type: 'clearance-lapsed' }
  /** It repeats the assignment, so that no one damaged line of a journal can hide a drone that is in the air. */
  | ({ type: 'arming' } & Assignment)
  | { type: 'abort' }
  | { type: 'took-off' }
  /** It is seen to fly this leg, cleared or not. */
  | { type: 'leg-started'; leg: number }
  /** It is seen at the start of this leg. */
  | { type: 'gate-reached'; leg: number; bootMs: number }
  | { type: 'arrived' }
  | { type: 'paused'; paused: boolean }
  | { type: 'aimed'; aim: Aim; cause: 'operator' | 'time-up' | 'relief' | 'fault' }
  | { type: 'stop' }
  /** One that `abandonsMission` goes on only by a new one. */
  | { type: 'give-way'; refuge: GeoPoint; abandonsMission?: true }
  | { type: 'halted' }
  /** It never obeyed, and is still on its mission. */
  | { type: 'stop-lapsed'; flying: boolean }
  | { type: 'back-on-mission' }
  | { type: 'no-route' }
  | { type: 'ordered'; order: Order; reason: string }
  | { type: 'order-obeyed' }
  | { type: 'order-lapsed' }
  | { type: 'taken-over'; cause: TakeoverCause; reason: string }
  | { type: 'taken-back' }
  | { type: 'falling' }
  | { type: 'down'; end: End; position: GeoPoint | null }
  | { type: 'stood-down' }
  | { type: 'dropped-out' }
  | { type: 'released' }
  | { type: 'given-up' }
  | { type: 'found' }
  | { type: 'restarted' }
  /** The station's clock is this much ahead of the one that the state's times were taken on. */
  | { type: 'clock-stepped'; byMs: number };
