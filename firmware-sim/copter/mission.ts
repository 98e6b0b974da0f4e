import type { MissionItem } from '../types.js';
import { isNavigation, ITEM } from './mission-items.js';

export interface ItemRunner {
  start(item: MissionItem, seq: number): void;
  isDone(item: MissionItem, seq: number): boolean;
  onEnd(): void;
}

const HOMEWARD: readonly number[] = [ITEM.returnPathStart, ITEM.landStart, ITEM.land];

/** Which item is current, and what starting, stopping and jumping do to that. */
export class Mission {
  state: 'stopped' | 'running' | 'complete' = 'stopped';
  /** 0 while there is no current item. */
  seq = 0;
  /** It has come by itself to a return mark or a landing. Any jump or resumption forgets that. */
  homeward = false;
  /** As it was when it started: an upload changes only the stored one. */
  private active: MissionItem | undefined;
  /** Where to resume: at `seq`, or at the instant items just before it. */
  private resumeSeq = 0;

  constructor(
    readonly items: MissionItem[],
    private readonly runner: ItemRunner,
  ) {}

  get present(): boolean {
    return this.items.length > 1;
  }

  /** The navigation items from `seq` on. */
  from(seq: number): MissionItem[] {
    return this.items.slice(Math.max(1, seq)).filter(isNavigation);
  }

  /** Leaves the state alone, so that a mission that is running starts again from its first item. */
  reset(): void {
    this.seq = this.resumeSeq = 0;
    this.active = undefined;
    this.homeward = false;
  }

  stop(): void {
    if (this.state === 'running') this.state = 'stopped';
  }

  /** Starts the current item afresh, or the first if there is none. */
  resume(): void {
    const fromStart = this.state === 'complete' || this.seq === 0 || this.seq >= this.items.length;
    this.state = 'running';
    this.homeward = false;
    this.advanceTo(fromStart ? 1 : this.resumeSeq);
  }

  setCurrent(wantedSeq: number): boolean {
    this.homeward = false;
    if (wantedSeq >= this.items.length || !this.present) return false;
    const seq = Math.max(1, wantedSeq);
    if (this.state === 'running') return this.advanceTo(seq);
    const navigationSeq = this.items.findIndex((item, index) => index >= seq && isNavigation(item));
    this.seq = Math.max(0, navigationSeq);
    this.resumeSeq = seq;
    if (navigationSeq < 0) return false;
    this.state = 'stopped';
    return true;
  }

  step(): void {
    if (this.state !== 'running' || this.items.length === 0) return;
    if (!this.active || this.runner.isDone(this.active, this.seq)) this.advanceTo(this.seq + 1);
  }

  private advanceTo(firstSeq: number): boolean {
    for (let seq = firstSeq, item = this.items[seq]; item; item = this.items[++seq]) {
      if (isNavigation(item)) {
        this.seq = this.resumeSeq = seq;
        this.active = item;
      }
      this.homeward = HOMEWARD.includes(item.command) || (this.homeward && item.command !== ITEM.takeoff);
      this.runner.start(item, seq);
      if (isNavigation(item)) return true;
    }
    this.active = undefined;
    this.state = 'complete';
    this.runner.onEnd();
    return false;
  }
}
