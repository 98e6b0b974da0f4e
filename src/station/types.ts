import type { Observable } from 'rxjs';
import type { DronePhase, FaultCode, OrderResult, Outcome, Proposal, StationEvent } from '../dispatch/types.js';
import type { End, StateName } from '../dispatch/vehicle/state.js';
import type { FleetEntry, Plan, Station } from '../planning/types.js';
import type { RtkStatus } from '../rtk/types.js';
import type { Wind } from '../site/site.js';
import type { GeoPoint, LatLon, Stretch } from '../site/types.js';

export type Stage =
  /** No deployment is under way. */
  | 'idle'
  | 'planning'
  /** A plan waits for its yes. */
  | 'planned'
  | 'launching'
  | 'holding'
  | 'returning'
  /** As `idle`, with the last deployment's outcome. */
  | 'finished';

export interface WindView extends Wind {
  /** What the operator gave, or what the drones have shown. */
  source: 'expected' | 'estimated';
}

/** Null is unknown or stale: never zero, and never the last good value. */
export interface DroneView {
  sysid: number;
  name: string;
  /** It is in the fleet table. Others are shown and never commanded. */
  listed: boolean;
  heard: boolean;
  ready: boolean;
  reasons: string[];
  warnings: string[];
  phase: DronePhase;
  /** Finer than `phase`. More states may be added. */
  state: StateName;
  /** What is wrong with it, the gravest first. */
  faults: { code: FaultCode; message: string }[];
  /** What it does if it hears nothing more, in words. */
  ifUnheard: string;
  /** How its last flight ended. */
  end: End | null;
  paused: boolean;
  /** Drones whose progress it is waiting for. */
  waitsFor: number[];
  mode: string | null;
  armed: boolean | null;
  position: GeoPoint | null;
  /** Only in a deployment over terrain. The height in `position` is above the drone's pad, and this is above the ground. */
  aboveGroundM?: number | null;
  /** The same, above sea level. */
  elevationM?: number | null;
  /** The true age of `position`, by the vehicle's clock. */
  positionAgeS: number | null;
  /** The one field that is not null when stale. */
  lastPosition: (GeoPoint & { ageS: number }) | null;
  speedMps: number | null;
  /** Since anything was heard from it. */
  silentS: number | null;
  batteryFraction: number | null;
  voltageV: number | null;
  timeLeftS: number | null;
  lossFraction: number | null;
  latencyMs: number | null;
  radiusM: number | null;
  station: Station | null;
  /** What is left of its route. */
  route: GeoPoint[];
  /** What it covers from where it really is. */
  covers: Stretch[];
  /** The wind where it flies. Absent while it shows none. */
  wind?: WindView;
}

export interface Snapshot {
  atMs: number;
  stage: Stage;
  line: LatLon[] | null;
  lengthM: number | null;
  /** The plan that waits for its yes, or the one that is being flown. */
  planId: string | null;
  coveredM: number;
  dark: Stretch[];
  /** Until the end of the hold, once the line has been covered. */
  holdLeftS: number | null;
  /** The share of the hold so far for which the whole line was covered. */
  coveredFraction: number | null;
  /** The swarm as a whole is paused: nothing launches or heals, and the hold does not end. */
  paused: boolean;
  /** What a yes to the plan also allows: whether its spares launch by themselves. */
  authority: 'automatic' | 'propose';
  drones: DroneView[];
  links: { name: string; open: boolean; error: string | null }[];
  /** Absent without a source of corrections. */
  rtk?: RtkStatus;
  /** Absent while none is expected or estimated. */
  wind?: WindView;
  proposals: Proposal[];
  outcome: Outcome | null;
}

export interface DispatchOptions {
  /** From the first moment that the line is covered. Without it the swarm holds until recalled or low. */
  holdS?: number;
}

/** Refusals are HoverlineErrors. Where `sysid` is optional, leaving it out means every drone of the deployment. */
export interface GroundStation {
  readonly events$: Observable<StationEvent>;
  snapshot(): Snapshot;
  /** The newest events, oldest first. */
  recentEvents(): StationEvent[];
  fleet(): FleetEntry[];
  currentPlan(): Plan | null;
  /** The files of the flight under way, or of the last one. */
  flightFiles(): { journal: string; tlog: string } | null;
  setLine(line: LatLon[]): void;
  setFleet(fleet: FleetEntry[]): void;
  /** Plans with the listed drones that are ready now. Commands nothing. */
  plan(options?: { objective?: 'energy' | 'endurance'; partial?: boolean }): Promise<Plan>;
  /** The yes to one plan. Refused if the fleet has moved since; harmless to repeat. */
  dispatch(planId: string, options?: DispatchOptions): void;
  pause(sysid?: number): OrderResult[];
  /** Ends a pause. For one named drone, also takes it back after a takeover. */
  resume(sysid?: number): OrderResult[];
  /** Home by separated routes. */
  recall(sysid?: number): OrderResult[];
  /** Gives up separation. */
  landHere(sysid?: number): OrderResult[];
  /** The autopilot's own RTL. Gives up separation. */
  returnToLaunch(sysid?: number): OrderResult[];
  /** Says that hands are off a drone on the ground, which makes it a spare again. */
  release(sysid: number): void;
  decide(proposalId: string, accept: boolean): void;
  /** Stops watching. Drones in the air finish their missions by themselves. */
  close(): Promise<void>;
}
