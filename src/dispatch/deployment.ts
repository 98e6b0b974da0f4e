import { messageOf } from '../errors.js';
import { Line, totalLengthM } from '../site/line.js';
import type { Stretch } from '../site/types.js';
import { BreachGuard } from './breach.js';
import type { Context, Services } from './context.js';
import { darkNow, describeStretches, isServing } from './coverage.js';
import { Flight } from './flight.js';
import { handOver, recallAll, standDown } from './handover.js';
import { obeyOrders, sendHomeWhoIsDone } from './homing.js';
import { Keeper } from './keeper.js';
import { budgetLandingQueues, guardPad } from './landing.js';
import { apply, openLedger, type Ledger } from './ledger.js';
import { LIMITS } from './limits.js';
import { outcomeOf } from './outcome.js';
import { surelyDownInS } from './presence.js';
import { Proposals } from './proposals.js';
import { releaseLegs } from './releases.js';
import { Rerouter } from './rerouter.js';
import { Resumption } from './resumption.js';
import { Retimer } from './retimer.js';
import { SpareWatch } from './spares.js';
import { steer } from './steer.js';
import type { Decision, Dispatched } from './types.js';
import { watch } from './watch.js';

/** One deployment, from the yes until the last drone is down. Each tick it looks, decides, and then commands. */
export class Deployment {
  readonly context: Context;
  readonly proposals: Proposals;
  dark: Stretch[];

  private readonly keeper: Keeper;
  private readonly rerouter: Rerouter;
  private readonly retimer: Retimer;
  private readonly guard: BreachGuard;
  private readonly spares: SpareWatch;
  private readonly closing = new AbortController();
  private resumption: Resumption | undefined;
  /** One search at a time, so that each sees the routes of the one before. */
  private busy = false;
  private slowTickAtMs = -Infinity;
  private readonly wantedSinceMs: { settle?: number; finish?: number } = {};
  private lastReport = { message: '', atMs: -Infinity };

  static start(services: Services, dispatched: Dispatched): Deployment {
    services.write(dispatched);
    const deployment = new Deployment(services, openLedger(dispatched));
    for (const sortie of dispatched.plan.sorties) deployment.context.decide({ type: 'assigned', sortie });
    return deployment;
  }

  static resume(services: Services, ledger: Ledger, lastRecordMs: number): Deployment {
    const deployment = new Deployment(services, ledger);
    deployment.resumption = new Resumption(deployment.context, deployment.keeper, deployment.proposals, lastRecordMs);
    return deployment;
  }

  private constructor(services: Services, ledger: Ledger) {
    const line = new Line(ledger.dispatched.plan.line);
    const flights = new Map<number, Flight>();
    for (const [sysid, entry] of ledger.sorties) flights.set(sysid, new Flight(entry, line.frame, services.now));
    this.context = { ...services, ledger, line, flights, decide: (decision) => this.decide(decision) };
    this.dark = line.darkStretches([]);
    const startedS = Math.floor(services.now() / 1000).toString(36);
    this.proposals = new Proposals(services.announce, `${startedS.slice(-3)}-`);
    this.keeper = new Keeper(this.context, this.proposals);
    this.rerouter = new Rerouter(this.context);
    this.retimer = new Retimer(this.context);
    this.guard = new BreachGuard(this.context);
    this.spares = new SpareWatch(this.context);
  }

  /** Null until the hold has begun, and where it has no end. */
  get holdLeftS(): number | null {
    const { holdFromMs, dispatched } = this.context.ledger;
    if (holdFromMs === null || dispatched.holdS === null) return null;
    return Math.max(0, dispatched.holdS - (this.context.now() - holdFromMs) / 1000);
  }

  tick(): void {
    const { context } = this;
    if (this.closing.signal.aborted) return;
    this.eachFlight(watch);
    this.resumption?.tick();
    const slowTick = context.now() - this.slowTickAtMs >= LIMITS.slowTickMs;
    if (slowTick) this.attempt(() => this.review());
    if (this.closing.signal.aborted) return;
    this.eachFlight(obeyOrders);
    this.eachFlight(guardPad);
    this.attempt(() => this.guard.tick());
    this.attempt(() => releaseLegs(context));
    this.eachFlight(steer);
    this.attempt(() => this.planNext(slowTick));
  }

  /** Another station has commanded this drone. */
  noteForeignCommand(sysid: number, what: string): void {
    const flight = this.context.flights.get(sysid);
    if (flight) handOver(this.context, flight, what);
  }

  close(): void {
    this.closing.abort();
    for (const flight of this.context.flights.values()) flight.exchanges.abort();
  }

  private decide(decision: Decision): void {
    const { ledger, flights, line, now, write } = this.context;
    if (this.closing.signal.aborted) return;
    write(decision);
    apply(ledger, decision, now());
    if (decision.type !== 'assigned' && decision.type !== 'grounded') return;
    const sysid = decision.type === 'assigned' ? decision.sortie.sysid : decision.sysid;
    const before = flights.get(sysid);
    const entry = ledger.sorties.get(sysid);
    before?.exchanges.abort();
    flights.delete(sysid);
    if (entry) flights.set(sysid, new Flight(entry, line.frame, now, before));
  }

  private review(): void {
    const { context } = this;
    this.slowTickAtMs = context.now();
    this.watchCoverage();
    if (this.holdLeftS === 0 && !context.ledger.recalled && !context.ledger.paused)
      recallAll(context, 'The hold is over');
    if (context.ledger.recalled) this.proposals.withdraw('resume-launch');
    budgetLandingQueues(context);
    sendHomeWhoIsDone(context);
    this.rerouter.tick();
    this.spares.tick();
    if (!this.resumption?.pending) this.keeper.assess(this.holdLeftS ?? Infinity);
    if (this.busy) return;
    if (this.resumption?.foundOver) return this.run(this.finishEarlier(this.resumption));
    if (this.keeper.hasWork && !context.ledger.paused) return;
    if (this.isOver()) this.finish();
    else if (!context.ledger.paused) this.settle();
  }

  private watchCoverage(): void {
    const { ledger, line, announce } = this.context;
    const wasCovered = this.dark.length === 0;
    this.dark = darkNow(this.context);
    if (this.dark.length === 0 && !wasCovered) {
      if (!ledger.covered) this.decide({ type: 'covered' });
      const data = { coveredM: line.lengthM };
      announce('covered', 'info', `The line is covered, all ${line.lengthM.toFixed(0)} m.`, { data });
    } else if (this.dark.length > 0 && wasCovered && !ledger.recalled) {
      const data = { coveredM: line.lengthM - totalLengthM(this.dark), dark: this.dark };
      announce('uncovered', 'alert', `The line is dark at ${describeStretches(this.dark)}.`, { data });
    }
  }

  /** A line that cannot be made whole still gets its hold, so that the deployment ends. */
  private settle(): void {
    const { context } = this;
    if (context.ledger.holdFromMs !== null || context.ledger.recalled || this.resumption?.pending) return;
    const serving = [...context.flights.values()].filter((flight) => isServing(context, flight) && !flight.needsYes);
    const asNearAsItGets = (flight: Flight) =>
      flight.arrived ? flight.seen.at : flight.lasted('unsettled', context.now()) > 2 * LIMITS.settleOnStationMs;
    if (!this.isDue('settle', context.ledger.anyArmed && serving.every(asNearAsItGets))) return;
    this.decide({ type: 'settled' });
    const message = `Every drone that can has arrived, and the line is dark at ${describeStretches(this.dark)}.`;
    context.announce('uncovered', 'alert', message, { data: { dark: this.dark } });
  }

  private isOver(): boolean {
    const { flights, ledger, settings, now } = this.context;
    const givenUp = (flight: Flight) =>
      flight.silentSinceMs !== null &&
      now() - flight.silentSinceMs >= settings.flight.giveUpAfterS * 1000 &&
      (ledger.recalled || surelyDownInS(flight, now()) < 0);
    const empty = [...flights.values()].every((flight) => flight.needsYes || givenUp(flight));
    return this.isDue('finish', empty);
  }

  /** A step that an open proposal could make needless waits for its answer, for as long as the wait for drones. */
  private isDue(step: 'settle' | 'finish', wanted: boolean): boolean {
    const { settings, now } = this.context;
    const sinceMs = (this.wantedSinceMs[step] = wanted ? (this.wantedSinceMs[step] ?? now()) : undefined);
    return sinceMs !== undefined && (this.proposals.list.length === 0 || now() - sinceMs >= settings.waitS * 1000);
  }

  private async finishEarlier(resumption: Resumption): Promise<void> {
    const justFlown = await resumption.wasJustFlown(this.closing.signal);
    this.finish({ superseded: !justFlown });
  }

  private finish(data: Record<string, unknown> = {}): void {
    const { context } = this;
    if (this.closing.signal.aborted) return;
    for (const flight of [...context.flights.values()]) {
      if (flight.unarmed) standDown(context, flight);
      else
        this.decide({ type: 'grounded', sysid: flight.sysid, phase: 'landed', flew: true, home: false, givenUp: true });
    }
    const outcome = outcomeOf(context.ledger);
    this.decide({ type: 'finished', outcome });
    this.close();
    context.announce('finished', outcome.success ? 'info' : 'alert', outcome.message, {
      data: { ...outcome, ...data },
    });
  }

  private planNext(justAssessed: boolean): void {
    if (this.busy) return;
    const flight = this.rerouter.next();
    if (flight) this.run(this.rerouter.plan(flight));
    else if (justAssessed && this.keeper.wantsToPlan) this.run(this.keeper.plan());
    else if (justAssessed && this.retimer.wantsToPlan) this.run(this.retimer.plan());
  }

  private run(work: Promise<void>): void {
    this.busy = true;
    void work.catch((error: unknown) => this.report(error)).finally(() => (this.busy = false));
  }

  private eachFlight(step: (context: Context, flight: Flight) => void): void {
    for (const flight of [...this.context.flights.values()]) {
      if (this.context.flights.get(flight.sysid) === flight) this.attempt(() => step(this.context, flight));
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
