// One attended deployment, as `deploy` and `demo` run it: wait, plan, ask, fly, and answer Ctrl-C.
import { filter, firstValueFrom } from 'rxjs';
import type { StationEvent } from '../dispatch/types.js';
import { HoverlineError } from '../errors.js';
import { validateFleet } from '../formats/fleet.js';
import { validateLine } from '../formats/line.js';
import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Zone } from '../site/zone.js';
import { outcomeLines } from '../server/status-text.js';
import { movedAnybody } from '../unmoved.js';
import type { Settings } from '../settings.js';
import { padMisfitsM } from '../station/site-terrain.js';
import { siteZones } from '../station/site-zones.js';
import type { Station } from '../station/station.js';
import { awaitFleet } from './await-fleet.js';
import type { Display } from './display.js';
import { farewell } from './farewell.js';
import { describeAuthority, describePlan } from './plan-text.js';

export interface Errand {
  line: LatLon[];
  fleet: FleetEntry[];
  settings: Settings;
  yes: boolean;
}

/** npm and shells pass one Ctrl-C on twice. */
const SAME_KEYPRESS_MS = 100;

export class FlightSession {
  private readonly leaving = new AbortController();
  private readonly asked = new Set<string>();
  private question: { id: string; withdraw: AbortController } | undefined;
  private interruptedAtMs: number | undefined;

  constructor(
    private readonly station: Station,
    private readonly display: Display,
    private readonly errand: Errand,
  ) {
    process.on('SIGINT', () => this.interrupt());
    process.on('SIGTERM', () => this.leave());
    // A flight goes on without its terminal, but none begins that its operator was going to watch there.
    process.on('SIGHUP', () => display.isOnTerminal && !station.underWay && this.leave());
    const said = station.recentEvents();
    if (said.some(({ type }) => type === 'dispatched')) display.text('This is what was said during the last flight:');
    for (const event of said) display.event(event);
    station.events$.subscribe((event) => {
      if (event.type !== 'plan') display.event(event);
      // Not in the middle of the step that raised the event.
      queueMicrotask(() => this.attendToProposals());
    });
    display.watch(() => station.snapshot());
  }

  /** Resolves to whether the line was covered for enough of the hold and every flight ended on its pad. */
  async run(): Promise<boolean> {
    const { signal } = this.leaving;
    const left = new Promise<never>((_, reject) =>
      signal.addEventListener('abort', () => reject(signal.reason as Error)),
    );
    try {
      return await Promise.race([this.fly(), left]);
    } finally {
      this.question?.withdraw.abort();
      this.display.close();
    }
  }

  private async fly(): Promise<boolean> {
    const { station, display, errand } = this;
    const { signal } = this.leaving;
    if (station.underWay) {
      const other = this.resumesThisErrand ? '' : ' It is for ANOTHER line or fleet than the files given.';
      const zones = this.keepsTheseZones ? '' : ' It does NOT keep to the zones given.';
      const isSiteGiven = errand.settings.terrain.length > 0 || errand.settings.wind !== undefined;
      const site = isSiteGiven ? ' It keeps the terrain and the wind that it was planned with, NOT those given.' : '';
      display.text(`The unfinished deployment keeps its own line, fleet and hold.${other}${zones}${site}`);
      const { data } = await this.finished();
      if (data?.superseded === false)
        display.text('That flight had ended by itself. Run the command again to fly another.');
      if (!data?.superseded || this.interruptedAtMs !== undefined) return data?.success === true;
    }
    if (!errand.yes && !display.canAsk) {
      throw new HoverlineError(
        'not-confirmed',
        'There is no terminal to ask on, so nothing flies. Pass --yes to fly without being asked.',
      );
    }

    station.setLine(errand.line);
    station.setFleet(errand.fleet);
    await awaitFleet(station.connection, errand.settings.waitS, (event) => display.event(event), signal);
    const plan = await station.plan();
    const announced = station.recentEvents().findLast(({ type }) => type === 'plan')!;
    display.event({ ...announced, data: { ...announced.data, plan } });
    display.text(`${describePlan(plan)}\n${describeAuthority(plan, errand.settings)}`);
    if (!errand.yes && !(await display.confirm('Arm and fly this plan?', signal))) {
      throw new HoverlineError('not-confirmed', 'The plan was not confirmed. Nothing was armed.');
    }
    signal.throwIfAborted();
    station.dispatch(plan.id);
    return (await this.finished()).data?.success === true;
  }

  private get resumesThisErrand(): boolean {
    const { station, errand } = this;
    return (
      JSON.stringify([station.snapshot().line, station.fleet()]) ===
      JSON.stringify([validateLine(errand.line), validateFleet(errand.fleet)])
    );
  }

  private get keepsTheseZones(): boolean {
    const { settings } = this.errand;
    const plan = this.station.currentPlan();
    if (!plan || settings.noFly.length === 0) return true;
    const drones = [...plan.sorties.map(({ drone }) => drone), ...plan.spares];
    // A name holds the file's path, which may be spelt another way.
    const unnamed = (zone: Zone) => JSON.stringify({ ...zone, name: '' });
    const kept = new Set(plan.site?.zones?.map(unnamed));
    try {
      const ground = plan.site?.ground;
      const misfitsM = ground?.kind === 'terrain' ? padMisfitsM(ground, drones) : undefined;
      return siteZones(settings, plan.line, drones, misfitsM).zones.every((zone) => kept.has(unnamed(zone)));
    } catch {
      // A file that has gone bad must not end the watch on a flight.
      return false;
    }
  }

  private async finished(): Promise<StationEvent> {
    const { station, display } = this;
    const event = await firstValueFrom(station.events$.pipe(filter(({ type }) => type === 'finished')));
    for (const line of outcomeLines(station.snapshot().outcome!)) display.text(line);
    return event;
  }

  /** `--yes` answers for what it would have launched anyway. Healing that was set to wait for a yes still waits. */
  private attendToProposals(): void {
    const { station, display } = this;
    const open = station.proposals();
    if (this.question && !open.some(({ id }) => id === this.question?.id)) this.question.withdraw.abort();
    const next = open.find(({ id }) => !this.asked.has(id));
    if (!next || this.question || this.leaving.signal.aborted) return;
    const { id, kind } = next;
    this.asked.add(id);
    if (kind === 'resume-launch' && this.errand.yes && this.resumesThisErrand && this.keepsTheseZones)
      return station.decide(id, true);
    const answerElsewhere = `Answer with: hoverline accept ${id}, or hoverline decline ${id}`;
    if (!display.canAsk) return display.text(answerElsewhere);
    this.question = { id, withdraw: new AbortController() };
    void display
      .confirm(`Accept proposal ${id}?`, this.question.withdraw.signal, { underTable: true })
      .then((answer) => {
        this.question = undefined;
        if (station.proposals().some((proposal) => proposal.id === id)) {
          if (answer === undefined) display.text(answerElsewhere);
          else station.decide(id, answer);
        }
        this.attendToProposals();
      });
  }

  private interrupt(): void {
    if (this.interruptedAtMs !== undefined && performance.now() - this.interruptedAtMs < SAME_KEYPRESS_MS) return;
    if (this.interruptedAtMs !== undefined || !this.station.underWay) return this.leave();
    this.interruptedAtMs = performance.now();
    // Each drone that it did not move is named in an event.
    const watching = movedAnybody(this.station.recall())
      ? 'Watching the swarm home.'
      : 'The recall moved nobody. Still watching the swarm.';
    this.display.text(`${watching} Press Ctrl-C again to leave it to itself.`);
  }

  private leave(): void {
    this.leaving.abort(new HoverlineError('interrupted', farewell(this.station.snapshot())));
  }
}
