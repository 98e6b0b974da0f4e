import { interval, map, mergeMap, Subject, Subscription, type SchedulerLike } from 'rxjs';
import { realTimeScheduler } from '../clock.js';
import type { Announce, Context, Planner, Services } from '../dispatch/context.js';
import { coveredFraction } from '../dispatch/coverage/hold.js';
import { Deployment } from '../dispatch/deployment.js';
import { jobOf } from '../dispatch/job.js';
import { readJournal } from '../dispatch/journal/file.js';
import { replay, type Swarm } from '../dispatch/journal/fold.js';
import type { JournalRecord, OrderGiven } from '../dispatch/journal/records.js';
import { LIMITS } from '../dispatch/limits.js';
import { named } from '../dispatch/named.js';
import * as orders from '../dispatch/orders.js';
import { assertPlanStands } from '../dispatch/plan-check.js';
import type { OrderResult, Outcome, Proposal, StationEvent } from '../dispatch/types.js';
import { HoverlineError, messageOf } from '../errors.js';
import { validateFleet } from '../formats/fleet.js';
import { validateLine } from '../formats/line.js';
import { resolveSettings } from '../formats/settings.js';
import type { Link } from '../mavlink/types.js';
import { Line, totalLengthM } from '../site/line.js';
import type { FleetEntry, Plan } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Settings, SettingsInput } from '../settings.js';
import { inlinePlanner } from './checked-planning.js';
import { connect, type Connection } from './connection.js';
import { delayedPlanner } from './delayed-planner.js';
import { droneViews } from './drone-view.js';
import { announceFleet } from './fleet-events.js';
import { Missing } from './missing.js';
import { planFor, readyDrones } from './plan-request.js';
import { Recorder } from './recorder.js';
import { latestFlight, newFlight, type FlightFiles } from './state-folder.js';
import { lockStateFolder } from './state-lock.js';
import type { DispatchOptions, GroundStation, Snapshot, Stage } from './types.js';
import { planInWind, windView } from './wind.js';
import { WorkerPlanner } from './worker-planner.js';

/** For the demo and the tests. */
export interface Overrides {
  scheduler?: SchedulerLike;
  /** Beside those of the settings. */
  links?: Link[];
  /** Plans and waits for the disk on the calling thread. A stepped clock would otherwise run on meanwhile. */
  inline?: boolean;
  /** How long each planning task takes on the scheduler's clock, on top of its real time. */
  planningMs?: (task: keyof Planner) => number;
}

const KEPT_EVENTS = 500;

export function createGroundStation(input: SettingsInput, overrides: Overrides = {}): Station {
  const settings = resolveSettings(input);
  const unlock = lockStateFolder(settings.stateDir);
  try {
    const files = latestFlight(settings.stateDir);
    const records = files ? readJournal(files.journal) : [];
    const connection = connect(settings, overrides.scheduler ?? realTimeScheduler(), overrides.links);
    const station = new Station(settings, connection, overrides, unlock);
    if (files) station.recover(files, records);
    return station;
  } catch (error) {
    unlock();
    throw error;
  }
}

/** Holds the line, the fleet table and the plan, and gives each yes a deployment. */
export class Station implements GroundStation {
  private readonly events = new Subject<StationEvent>();
  readonly events$ = this.events.asObservable();
  private readonly recent: StationEvent[] = [];
  private readonly subscription = new Subscription();
  private readonly worker = new WorkerPlanner();
  private readonly planner: Planner;
  private readonly inline: boolean;

  private line: { points: LatLon[]; lengthM: number } | null = null;
  private search: symbol | null = null;
  private offered: Plan | null = null;
  private flown: Plan | null = null;
  private deployment: Deployment | undefined;
  private missing: Missing | undefined;
  private recorder: Recorder | undefined;
  private files: FlightFiles | null = null;
  private outcome: Outcome | null = null;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly settings: Settings,
    readonly connection: Connection,
    { inline = false, planningMs }: Overrides,
    private readonly unlock: () => void,
  ) {
    const planner = inline ? inlinePlanner : this.worker;
    this.planner = planningMs ? delayedPlanner(planner, connection.scheduler, planningMs) : planner;
    this.inline = inline;
    if (!inline) this.worker.start();
    this.subscription.add(announceFleet(connection, this.announce));
    this.subscription.add(connection.fleet.reboot$.subscribe((sysid) => this.deployment?.noteReboot(sysid)));
    this.subscription.add(interval(LIMITS.tickMs, connection.scheduler).subscribe(() => this.tick()));
    this.subscription.add(
      connection.fleet.discovered$
        .pipe(mergeMap(({ sysid, foreignCommand$ }) => foreignCommand$.pipe(map((what) => ({ sysid, what })))))
        .subscribe(({ sysid, what }) => this.deployment?.noteForeignCommand(sysid, what)),
    );
  }

  /** Takes up the deployment that a journal left unfinished, if it did, and shows again what that one last said. */
  recover(files: FlightFiles, records: JournalRecord[]): void {
    this.files = files;
    const swarm = replay(records);
    const missing = swarm?.outcome ? new Missing(this.connection, swarm) : undefined;
    const isOver = !swarm || (missing && ![...swarm.drones.keys()].some((sysid) => missing.has(sysid)));
    const said = isOver ? [] : records.flatMap((record) => (record.type === 'event' ? record.event : []));
    this.recent.unshift(...said.slice(this.recent.length - KEPT_EVENTS));
    this.missing = missing;
    if (swarm && !missing) this.resumeFrom(swarm);

    const lines = records.flatMap((record) => (record.type === 'damaged' ? record.line : []));
    if (lines.length === 0 || missing) return;
    const loss = swarm
      ? 'The rest is used. Check each drone, and recall the swarm if in doubt.'
      : 'The flight cannot be resumed from it.';
    this.announce(
      'storage',
      'alert',
      `${files.journal}: ${named('line', lines.slice(0, 10))} cannot be read, and may be damaged. ${loss}`,
    );
  }

  private resumeFrom(swarm: Swarm): void {
    this.setLine(swarm.job.line);
    this.setFleet(swarm.job.fleet);
    this.flown = swarm.plan;
    this.missing = undefined;
    this.deployment = Deployment.resume(this.startRecording(this.files!), swarm);
  }

  private tick(): void {
    if (this.missing?.isAnyHeardFlying()) this.resumeFrom(this.missing.swarm);
    this.deployment?.tick();
  }

  snapshot(): Snapshot {
    const { deployment, line, connection } = this;
    const swarm = deployment?.context.swarm;
    const hasHeld = swarm && swarm.hold.fromMs !== null;
    const dark = deployment?.dark ?? (line ? [{ fromM: 0, toM: line.lengthM }] : []);
    const wind = windView(this.settings, deployment, this.missing?.swarm, connection.scheduler.now());
    return {
      atMs: connection.scheduler.now(),
      stage: this.stage,
      line: line?.points ?? null,
      lengthM: line?.lengthM ?? null,
      planId: (this.offered ?? this.flown)?.id ?? null,
      coveredM: Math.max(0, (line?.lengthM ?? 0) - totalLengthM(dark)),
      dark,
      holdLeftS: deployment?.holdLeftS ?? null,
      coveredFraction: hasHeld
        ? coveredFraction(swarm.hold, swarm.job, connection.scheduler.now())
        : (this.outcome?.coveredFraction ?? null),
      paused: swarm?.paused ?? false,
      authority: swarm?.job.authority ?? this.settings.flight.authority,
      drones: droneViews(connection, deployment?.context, this.missing),
      links: connection.network.links().map(({ name, state }) => ({
        name,
        open: state.kind === 'open',
        error: state.kind === 'down' ? state.error.message : null,
      })),
      ...(connection.rtk && { rtk: connection.rtk.status() }),
      ...(wind && { wind }),
      proposals: this.proposals(),
      outcome: this.outcome,
    };
  }

  get underWay(): boolean {
    return this.deployment !== undefined;
  }

  private get stage(): Stage {
    const swarm = this.deployment?.context.swarm;
    if (swarm) return swarm.recalled ? 'returning' : swarm.hold.fromMs === null ? 'launching' : 'holding';
    if (this.search) return 'planning';
    if (this.offered) return 'planned';
    return this.outcome ? 'finished' : 'idle';
  }

  recentEvents = (): StationEvent[] => [...this.recent];
  fleet = (): FleetEntry[] => structuredClone(this.connection.roster.entries);
  currentPlan = (): Plan | null => structuredClone(this.offered ?? this.flown);
  proposals = (): Proposal[] => this.deployment?.proposals.list ?? [];
  flightFiles = (): FlightFiles | null => this.files;

  setLine(line: LatLon[]): void {
    const points = validateLine(line);
    this.forgetPlan('change the line');
    this.line = { points, lengthM: new Line(points).lengthM };
  }

  setFleet(fleet: FleetEntry[]): void {
    const entries = validateFleet(fleet);
    this.forgetPlan('change the fleet');
    this.connection.roster.entries = entries;
  }

  async plan(options: Parameters<GroundStation['plan']>[0] = {}): Promise<Plan> {
    const { roster, scheduler } = this.connection;
    this.forgetPlan('plan again');
    if (!this.line) throw new HoverlineError('no-line', 'There is no line to cover. Give one first.');
    if (roster.entries.length === 0) throw new HoverlineError('no-fleet', 'There is no fleet table. Give one first.');
    const drones = readyDrones(roster);
    const search = (this.search = Symbol());
    try {
      const plan = await planFor(
        (request) => planInWind(this.planner, request, this.missing?.swarm, scheduler.now()),
        this.line.points,
        drones,
        this.settings,
        options,
      );
      if (this.search !== search) {
        throw new HoverlineError('plan-superseded', 'The line or the fleet changed during planning. Plan again.');
      }
      this.offered = plan;
      const summary = `${plan.lengthM.toFixed(0)} m, ${plan.stations.length} to fly, ${plan.spares.length} spare`;
      this.announce('plan', 'info', `Plan ${plan.id}: ${summary}.`, { data: { planId: plan.id } });
      // A copy, so that what is flown is what the checker passed.
      return structuredClone(plan);
    } finally {
      if (this.search === search) this.search = null;
    }
  }

  dispatch(planId: string, { holdS = this.settings.holdS }: DispatchOptions = {}): void {
    const { roster, scheduler } = this.connection;
    const plan = this.offered;
    if (this.flown?.id === planId && plan?.id !== planId) return;
    if (plan?.id !== planId || this.closed) {
      throw new HoverlineError('no-such-plan', `Plan ${planId} is not the one that waits for a yes. Plan again.`);
    }
    if (holdS !== undefined && !(Number.isFinite(holdS) && holdS >= 0)) {
      throw new HoverlineError('bad-hold', `The hold must be a number of seconds, zero or more, not ${holdS}.`);
    }
    assertPlanStands(plan, roster);
    this.missing?.assertNoneListed();

    let services: Services;
    try {
      services = this.startRecording(newFlight(this.settings.stateDir, scheduler.now()));
      if (!services.isRecording()) throw new Error('its files cannot be opened');
    } catch (error) {
      this.stopRecording();
      const message = `${this.settings.stateDir}: the flight cannot be recorded (${messageOf(error)}). Free some space; nothing was armed.`;
      throw new HoverlineError('cannot-record', message);
    }
    [this.offered, this.flown, this.missing] = [null, plan, undefined];
    const spareSysids = plan.spares.map(({ sysid }) => sysid);
    const job = jobOf(plan, roster.entries, holdS ?? null, this.settings);
    this.deployment = Deployment.start(services, { type: 'dispatched', job, plan, spareSysids });
    this.announce('dispatched', 'info', `Plan ${plan.id} is confirmed. Uploading missions.`, {
      data: { planId, spareSysids, ...this.files },
    });
  }

  pause = (sysid?: number): OrderResult[] =>
    this.logged({ order: 'pause', to: sysid }, (it) => orders.pause(it, sysid));
  resume = (sysid?: number): OrderResult[] =>
    this.logged({ order: 'resume', to: sysid }, (it) => orders.resume(it, sysid));
  recall = (sysid?: number): OrderResult[] =>
    this.logged({ order: 'recall', to: sysid }, (it) => orders.recall(it, sysid));
  landHere = (sysid?: number): OrderResult[] =>
    this.logged({ order: 'land', to: sysid }, (it) => orders.handToAutopilot(it, 'land', sysid));
  returnToLaunch = (sysid?: number): OrderResult[] =>
    this.logged({ order: 'rtl', to: sysid }, (it) => orders.handToAutopilot(it, 'straight-home', sysid));
  release = (sysid: number): void => this.logged({ order: 'release', to: sysid }, (it) => orders.release(it, sysid));
  decide = (proposalId: string, accept: boolean): void =>
    this.logged({ order: accept ? 'accept' : 'decline', proposalId }, () =>
      this.deployment?.proposals.answer(proposalId, accept),
    );

  /** Gives an order, and journals it for the flight log unless it is refused. */
  private logged<Result extends OrderResult[] | void>(
    given: Omit<OrderGiven, 'type'>,
    give: (context: Context) => Result,
  ): Result {
    return this.order((context) => {
      const results = give(context);
      const unmoved = Array.isArray(results) ? results.filter(({ outcome }) => outcome !== 'done') : [];
      context.decide({ type: 'order-given', ...given, ...(unmoved.length > 0 && { unmoved }) });
      return results;
    });
  }

  close(): Promise<void> {
    return (this.closed ??= (async () => {
      this.subscription.unsubscribe();
      this.deployment?.close();
      this.deployment = undefined;
      this.stopRecording();
      this.events.complete();
      await Promise.all([this.connection.close(), this.worker.close()]).finally(this.unlock);
    })());
  }

  private order<Result>(give: (context: Context) => Result): Result {
    if (!this.deployment)
      throw new HoverlineError('no-deployment', 'No deployment is under way, so there is nothing to command.');
    const result = give(this.deployment.context);
    this.deployment?.steerAll();
    return result;
  }

  private forgetPlan(wish: string): void {
    if (this.deployment)
      throw new HoverlineError('deployment-under-way', `A deployment is under way. Recall it before you ${wish}.`);
    this.search = this.offered = this.flown = this.outcome = null;
  }

  private startRecording(files: FlightFiles): Services {
    const { network, fleet, roster, scheduler } = this.connection;
    const now = () => scheduler.now();
    const recorder = new Recorder(
      files,
      network.traffic$,
      scheduler,
      (path, error) => {
        const message = `${path} can no longer be written (${messageOf(error)}). Nothing more will launch; a recall still works.`;
        this.announce('storage', 'alert', message);
      },
      (message) => this.announce('storage', 'alert', message),
    );
    [this.recorder, this.files] = [recorder, files];
    const { settings, planner, announce } = this;
    const write: Services['write'] = (record) => recorder.write(record);
    const synced = () => recorder.sync(this.inline);
    return { settings, fleet, roster, planner, now, announce, write, synced, isRecording: () => recorder.isRecording };
  }

  private stopRecording(): void {
    this.recorder?.close();
    this.recorder = undefined;
  }

  private readonly announce: Announce = (type, level, message, about) => {
    const event: StationEvent = { atMs: Math.round(this.connection.scheduler.now()), type, level, message, ...about };
    this.recorder?.write({ atMs: event.atMs, type: 'event', event });
    if (type === 'finished' && this.deployment) {
      const { swarm } = this.deployment.context;
      [this.outcome, this.missing] = [swarm.outcome, new Missing(this.connection, swarm)];
      this.deployment = undefined;
      this.stopRecording();
    }
    this.recent.push(event);
    if (this.recent.length > KEPT_EVENTS) this.recent.shift();
    this.events.next(event);
  };
}
