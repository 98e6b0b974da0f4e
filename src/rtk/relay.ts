import { interval, Subject, Subscription, type SchedulerLike } from 'rxjs';
import type { Broadcaster } from '../mavlink/types.js';
import type { SourceAddress } from './address.js';
import { LIMITS } from './limits.js';
import { LinkFeed } from './link-feed.js';
import { OverloadWatch } from './overload-watch.js';
import { Source } from './source.js';
import type { Rover, RtkNotice, RtkStatus } from './types.js';

/** Passes a source's corrections to every link, and says when they start and stop. */
export class Relay {
  readonly notice$ = new Subject<RtkNotice>();
  private readonly name: string;
  private readonly source: Source;
  private readonly feeds: LinkFeed[];
  private readonly watches: OverloadWatch[];
  private readonly running = new Subscription();
  private state: RtkStatus['state'] = 'waiting';
  private received = 0;
  private receivedAtMs: number | undefined;
  /** Ticks, not elapsed time: after a stall of our own, the data that is waiting must be read first. */
  private quietS = 0;
  /** Each is said once until corrections flow, however often the source is called. */
  private readonly problemsSaid = new Set<string>();

  constructor(
    address: SourceAddress,
    links: Broadcaster[],
    rover: () => Rover | undefined,
    private readonly scheduler: SchedulerLike,
  ) {
    this.name = address.name;
    this.source = new Source(address, rover, scheduler);
    this.feeds = links.map((link) => new LinkFeed(link, scheduler));
    this.watches = this.feeds.map((feed) => new OverloadWatch(feed));
    this.running.add(this.source.frames$.subscribe((frame) => this.pass(frame)));
    this.running.add(interval(1000, scheduler).subscribe(() => this.watchSource()));
    this.running.add(interval(LIMITS.overload.windowS * 1000, scheduler).subscribe(() => this.watchLinks()));
  }

  status(): RtkStatus {
    const { name, state, source, received, receivedAtMs } = this;
    return {
      source: name,
      state,
      problem: state === 'stopped' ? source.whyQuiet : null,
      ageS: receivedAtMs === undefined ? null : (this.scheduler.now() - receivedAtMs) / 1000,
      received,
      skippedBytes: source.skippedBytes,
      links: this.watches.map(({ status }) => status),
    };
  }

  close(): Promise<void> {
    this.running.unsubscribe();
    for (const feed of this.feeds) feed.close();
    this.notice$.complete();
    return this.source.close();
  }

  private pass(frame: Buffer): void {
    this.received++;
    this.receivedAtMs = this.scheduler.now();
    this.quietS = 0;
    for (const feed of this.feeds) feed.offer(frame);
    if (this.state === 'flowing') return;
    this.state = 'flowing';
    this.problemsSaid.clear();
    const message = `RTK corrections are arriving from ${this.name}.`;
    this.notice$.next({ level: 'info', message, data: { rtk: 'flowing' } });
  }

  private watchSource(): void {
    const { stoppedS, firstMessageS } = LIMITS.source;
    const hasFlowed = this.received > 0;
    // A connection that drops and is soon back is no news. One that never worked is news at once.
    const isOverdue = ++this.quietS > (hasFlowed ? stoppedS : firstMessageS);
    if (!isOverdue && (hasFlowed || !this.source.failure)) return;
    this.state = 'stopped';
    const problem = this.source.whyQuiet;
    if (this.problemsSaid.has(problem)) return;
    this.problemsSaid.add(problem);
    const message = `RTK corrections from ${this.name} have ${hasFlowed ? 'stopped' : 'not started'}: ${problem}.`;
    this.notice$.next({ level: 'alert', message, data: { rtk: 'stopped' } });
  }

  private watchLinks(): void {
    for (const notice of this.watches.map((watch) => watch.judge())) if (notice) this.notice$.next(notice);
  }
}
