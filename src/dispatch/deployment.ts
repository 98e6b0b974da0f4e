import { messageOf } from '../errors.js';
import type { Stretch } from '../site/types.js';
import { airspace } from './clearance/airspace.js';
import { Clearances } from './clearance/clearances.js';
import { GiveWay } from './clearance/give-way.js';
import { budgetLandingQueues, guardPad } from './clearance/landing.js';
import { climbAway } from './clearance/last-resort.js';
import { Lookout } from './clearance/lookout.js';
import { forecastQueues } from './clearance/queue-forecast.js';
import { surelyDownAtMs } from './clearance/whereabouts.js';
import type { Services } from './context.js';
import { respond } from './contingency/respond.js';
import { CoverWatch } from './coverage/cover-watch.js';
import { isServing } from './coverage/cover.js';
import { Healing } from './coverage/healing.js';
import { holdLeftS } from './coverage/hold.js';
import { PlanningDesk } from './coverage/planning-desk.js';
import { sendHomeWhoIsDone } from './coverage/relief.js';
import { Rerouter } from './coverage/rerouter.js';
import { Retimer } from './coverage/retimer.js';
import { openSwarm, type Swarm } from './journal/fold.js';
import type { Dispatched } from './journal/records.js';
import { fresh } from '../autopilot/telemetry/fresh.js';
import { LIMITS } from './limits.js';
import { describeStretches } from './named.js';
import { openContext } from './open-context.js';
import { outcomeOf } from './outcome.js';
import { Proposals } from './proposals.js';
import { Resumption } from './resumption.js';
import { pursueAim } from './vehicle/aim.js';
import { isOnPad } from './vehicle/conduct.js';
import { handOver, recallAll } from './vehicle/handover.js';
import type { Member } from './vehicle/member.js';
import { GroundWatch } from './vehicle/on-ground.js';
import { fitHelm, steer } from './vehicle/steer.js';
import { watch } from './vehicle/watch.js';
import { WindWatch } from './wind/wind-watch.js';

/** One deployment, from the yes until the last drone is down. Each tick it looks, decides, and then commands. */
export class Deployment {
  readonly context: ReturnType<typeof openContext>;
  readonly proposals: Proposals;
  readonly wind: WindWatch;

  private readonly cover: CoverWatch;
  private readonly healing: Healing;
  private readonly rerouter: Rerouter;
  private readonly retimer: Retimer;
  private readonly desk: PlanningDesk;
  private readonly clearances: Clearances;
  private readonly giveWay: GiveWay;
  private readonly lookout: Lookout;
  private readonly ground: GroundWatch;
  private readonly closing = new AbortController();
  private resumption: Resumption | undefined;
  private ending: Promise<void> | undefined;
  private readonly lastAtMs = { review: -Infinity, sightings: -Infinity, queues: -Infinity };
  private readonly wantedSinceMs: { settle?: number; finish?: number } = {};
  private lastReport = { message: '', atMs: -Infinity };

  static start(services: Services, dispatched: Dispatched): Deployment {
    const atMs = Math.round(services.now());
    services.write({ atMs, ...dispatched });
    const deployment = new Deployment(services, openSwarm(dispatched, atMs));
    for (const sortie of dispatched.plan.sorties) deployment.attempt(() => deployment.context.assign(sortie));
    return deployment;
  }

  static resume(services: Services, swarm: Swarm): Deployment {
    const deployment = new Deployment(services, swarm);
    const { context, healing, proposals, clearances } = deployment;
    if (swarm.outcome) context.decide({ type: 'reopened' });
    deployment.resumption = new Resumption(context, { healing, proposals, clearances });
    return deployment;
  }

  private constructor(services: Services, swarm: Swarm) {
    const context = (this.context = openContext(services, swarm));
    const startedS = Math.floor(services.now() / 1000).toString(36);
    this.proposals = new Proposals(services.announce, `${startedS.slice(-3)}-`);
    this.wind = new WindWatch(context);
    this.cover = new CoverWatch(context);
    this.healing = new Healing(context, this.proposals);
    this.rerouter = new Rerouter(context);
    this.retimer = new Retimer(context);
    this.desk = new PlanningDesk(context, (step) => this.attempt(step));
    this.clearances = new Clearances(context);
    this.giveWay = new GiveWay(context);
    this.lookout = new Lookout(context);
    this.ground = new GroundWatch(context);
  }

  get dark(): Stretch[] {
    return this.cover.dark;
  }

  get holdLeftS(): number | null {
    const { swarm, now } = this.context;
    return holdLeftS(swarm.hold, swarm.job, now());
  }

  tick(): void {
    const { context } = this;
    if (this.closing.signal.aborted) return;
    this.attempt(() => this.resumption?.tick());
    this.eachMember(fitHelm, watch, respond);
    const reviewed = this.every('review', LIMITS.slowTickMs);
    if (reviewed) this.attempt(() => this.review());
    if (this.closing.signal.aborted) return;
    this.eachMember(climbAway, pursueAim, guardPad);
    this.attempt(() => {
      const occupants = airspace(context);
      this.attempt(() => this.giveWay.tick(occupants));
      this.attempt(() => this.clearances.tick(occupants));
      if (reviewed) this.lookout.tick(occupants);
    });
    this.eachMember(steer);
    // Healing and retiming rest on the review that has just been made.
    const slow = reviewed && { cover: () => this.healing.next(), retime: () => this.retimer.next() };
    this.attempt(() => this.desk.tick({ route: () => this.rerouter.next(), ...slow }));
  }

  /** Another station has commanded this drone. */
  noteForeignCommand(sysid: number, what: string): void {
    const member = this.context.members.get(sysid);
    if (!member) return;
    handOver(this.context, member, 'station', what);
    steer(this.context, member);
  }

  noteReboot(sysid: number): void {
    this.attempt(() => this.ground.rebooted(sysid));
  }

  /** Has the helms act on an order at once, rather than at the next tick. */
  steerAll(): void {
    this.eachMember(steer);
  }

  close(): void {
    if (!this.context.swarm.outcome) this.context.recordSightings(this.context.members.values());
    this.closing.abort();
    this.desk.cancel();
    this.context.close();
  }

  private review(): void {
    const { context } = this;
    const members = [...context.members.values()];
    const isJustLost = ({ track }: Member) => !track.reported;
    context.recordSightings(this.every('sightings', LIMITS.sightingsMs) ? members : members.filter(isJustLost));
    this.attempt(() => this.wind.tick());
    this.cover.tick();
    this.ground.tick();
    // Until a drone's clock has been heard, the journal's times may be an hour out.
    const pending = this.resumption?.pending ?? false;
    if (this.holdLeftS === 0 && !pending && !context.swarm.recalled && !context.swarm.paused)
      recallAll(context, 'The hold is over');
    if (context.swarm.recalled) this.proposals.withdraw('resume-launch');
    budgetLandingQueues(context);
    if (this.every('queues', LIMITS.queueForecastMs + members.length * LIMITS.queueForecastEachMs))
      forecastQueues(context);
    sendHomeWhoIsDone(context);
    this.rerouter.standDownBlocked();
    if (!pending) this.healing.assess(this.holdLeftS ?? Infinity);
    if (this.desk.busy || this.ending) return;
    if (this.resumption?.foundOver) return this.finishEarlier(this.resumption);
    if (this.healing.hasWork && !context.swarm.paused) return;
    if (this.isOver()) this.finish();
    else if (!context.swarm.paused && !pending) this.settle();
  }

  /** A line that cannot be made whole still gets its hold, so that the deployment ends. */
  private settle(): void {
    const { context } = this;
    const { hold, recalled, anyArmed } = context.swarm;
    if (hold.fromMs !== null || recalled) return;
    const asNearAsItGets = ({ state, track }: Member) =>
      state.is === 'unconfirmed' ||
      (state.is === 'on-station' && track.reported) ||
      (state.is === 'settling' && context.now() - state.sinceMs > 2 * LIMITS.settleOnStationMs);
    const serving = [...context.members.values()].filter((member) => isServing(context, member));
    if (!this.isDue('settle', anyArmed && serving.every(asNearAsItGets))) return;
    context.decide({ type: 'settled' });
    const message = `Every drone that can has arrived, and the line is dark at ${describeStretches(this.dark)}.`;
    context.announce('uncovered', 'alert', message, { data: { dark: this.dark } });
  }

  private isOver(): boolean {
    const { context } = this;
    const givenUp = (member: Member) =>
      !isOnPad(member.state) &&
      member.track.spells.lastedMs('silent') >= context.settings.flight.giveUpAfterS * 1000 &&
      (context.swarm.recalled || surelyDownAtMs(member) < context.now());
    return this.isDue(
      'finish',
      [...context.members.values()].every((it) => it.state.is === 'unconfirmed' || givenUp(it)),
    );
  }

  /** A step that an open proposal could make needless waits for its answer, for as long as the wait for drones. */
  private isDue(step: 'settle' | 'finish', wanted: boolean): boolean {
    const { settings, now } = this.context;
    const sinceMs = (this.wantedSinceMs[step] = wanted ? (this.wantedSinceMs[step] ?? now()) : undefined);
    return sinceMs !== undefined && (this.proposals.list.length === 0 || now() - sinceMs >= settings.waitS * 1000);
  }

  private finishEarlier(resumption: Resumption): void {
    this.ending = resumption.wasJustFlown(this.closing.signal).then((justFlown) => {
      this.ending = undefined;
      if (resumption.foundOver) this.attempt(() => this.finish({ superseded: !justFlown }));
    });
  }

  private finish(data: Record<string, unknown> = {}): void {
    const { context } = this;
    if (this.closing.signal.aborted) return;
    context.recordSightings(context.members.values());
    for (const { sysid, state } of [...context.members.values()]) {
      context.decide({ type: isOnPad(state) ? 'stood-down' : 'given-up', sysid });
    }
    const armed = [...context.swarm.drones.keys()].filter((sysid) => {
      const state = context.fleet.vehicle(sysid)?.state;
      return state && fresh(state, 'heartbeat', context.now())?.armed;
    });
    const outcome = outcomeOf(context.swarm, context.now(), armed);
    context.decide({ type: 'finished', outcome });
    this.close();
    context.announce('finished', outcome.success ? 'info' : 'alert', outcome.message, {
      data: { ...outcome, ...data },
    });
  }

  private every(chore: keyof typeof this.lastAtMs, periodMs: number): boolean {
    const nowMs = this.context.now();
    if (nowMs - this.lastAtMs[chore] < periodMs) return false;
    this.lastAtMs[chore] = nowMs;
    return true;
  }

  private eachMember(...steps: ((context: Deployment['context'], member: Member) => void)[]): void {
    const { context } = this;
    for (const member of [...context.members.values()]) {
      for (const step of steps)
        if (context.members.get(member.sysid) === member) this.attempt(() => step(context, member));
    }
  }

  /** A fault in one step must not stop the watch over the other drones. */
  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.report(error);
    }
  }

  private report(error: unknown): void {
    const { now, announce } = this.context;
    const message = `Internal fault: ${messageOf(error)}. Recall the swarm, and report this with the journal.`;
    if (message === this.lastReport.message && now() - this.lastReport.atMs < LIMITS.repeatAlertMs) return;
    this.lastReport = { message, atMs: now() };
    announce('error', 'alert', message, { data: { stack: error instanceof Error ? error.stack : undefined } });
  }
}
