// The operator's orders and amendments, from the journal.
import type { ReadRecord } from '../../dispatch/journal/file.js';
import type { OrderGiven } from '../../dispatch/journal/records.js';
import type { StationEvent } from '../../dispatch/types.js';
import type { LoggedOrder } from './types.js';

export type Order = Omit<LoggedOrder, 'atUtc'>;

const WORDS: Record<OrderGiven['order'], (whom: string, proposal: string) => string> = {
  pause: (whom) => `Pause ${whom}.`,
  resume: (whom) => `Resume ${whom}.`,
  recall: (whom) => `Recall ${whom}.`,
  land: (whom) => `Land ${whom} on the spot.`,
  rtl: (whom) => `Send ${whom} home by RTL.`,
  release: (whom) => `Release ${whom} as a spare.`,
  accept: (_, proposal) => `Accept proposal ${proposal}`,
  decline: (_, proposal) => `Decline proposal ${proposal}`,
};

/** How releases that did not journal an order announced it. Only an order made them say these. */
const ANNOUNCED: [order: OrderGiven['order'], type: StationEvent['type'], message: RegExp][] = [
  ['pause', 'paused', /./],
  ['resume', 'unpaused', /^(?!No drone is paused)/],
  ['recall', 'recalled', /^Recalled: | is recalled\.$/],
  ['rtl', 'separation', /^By your order: .*RTL/],
  ['land', 'separation', /^By your order: /],
  ['release', 'released', /./],
  ['accept', 'proposal', /^Proposal \S+ was accepted/],
  ['decline', 'proposal', /^Proposal \S+ was declined/],
];

export class OrderLog {
  readonly all: Order[] = [];
  /** Some were read from events, which say nothing of an order that moved nobody. */
  isInferred = false;
  private readonly proposals = new Map<unknown, string>();
  /** The start of the first run of the station that is known to have journalled its orders. */
  private readonly journalledFrom: ReadRecord | undefined;
  private isJournalled = false;

  constructor(records: ReadRecord[]) {
    const first = records.findIndex(({ type }) => type === 'order-given');
    this.journalledFrom = records
      .slice(0, Math.max(0, first))
      .findLast(({ type }) => type === 'dispatched' || type === 'restarted');
  }

  take(record: ReadRecord, atS: number): void {
    this.isJournalled ||= record === this.journalledFrom;
    const add = (order: string, message: string, sysid?: number) =>
      void this.all.push({ atS, order, sysid: sysid ?? null, message });
    if (record.type === 'dispatched') add('launch', `Fly plan ${record.plan.id}.`);
    if (record.type === 'order-given') add(record.order, this.describe(record), record.to);
    if (record.type !== 'event') return;

    const { type, message, sysid, data } = record.event;
    if (type === 'proposal' && typeof data?.message === 'string') this.proposals.set(data.id, data.message);
    const [order] = ANNOUNCED.find(([, said, pattern]) => said === type && pattern.test(message)) ?? [];
    if (this.isJournalled || !order) return;
    this.isInferred = true;
    add(order, message, sysid);
  }

  private describe({ order, to, proposalId, unmoved = [] }: OrderGiven): string {
    const whom = to === undefined ? 'every drone' : `drone ${to}`;
    const proposed = this.proposals.get(proposalId);
    const proposal = `${proposalId}${proposed ? `: ${proposed}` : '.'}`;
    const given = Object.hasOwn(WORDS, order) ? WORDS[order](whom, proposal) : `Order ${order}, to ${whom}.`;
    return [given, ...unmoved.map(({ message }) => message)].join(' ');
  }
}
