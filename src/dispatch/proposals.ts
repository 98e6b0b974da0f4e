import { HoverlineError } from '../errors.js';
import type { Announce } from './context.js';
import type { Proposal } from './types.js';

type Answer = (accepted: boolean) => void;

/** The changes that wait for the operator's yes: at most one of each kind. */
export class Proposals {
  private readonly open = new Map<Proposal['kind'], { proposal: Proposal; answer: Answer }>();
  private count = 0;

  constructor(
    private readonly announce: Announce,
    /** Keeps an answer meant for an earlier run from matching a proposal of this one. */
    private readonly idPrefix: string,
  ) {}

  get list(): Proposal[] {
    return [...this.open.values()].map(({ proposal }) => proposal);
  }

  offer(content: Omit<Proposal, 'id'>, answer: Answer): void {
    const standing = this.open.get(content.kind)?.proposal;
    if (standing?.message === content.message) return void this.open.set(content.kind, { proposal: standing, answer });
    const proposal = { id: `${this.idPrefix}${++this.count}`, ...content };
    this.open.set(proposal.kind, { proposal, answer });
    this.announce('proposal', 'alert', `Proposal ${proposal.id} waits for your yes: ${proposal.message}`, {
      data: { ...proposal },
    });
  }

  withdraw(...kinds: Proposal['kind'][]): void {
    for (const kind of kinds) this.open.delete(kind);
  }

  answer(id: string, accepted: boolean): void {
    const entry = [...this.open.values()].find(({ proposal }) => proposal.id === id);
    if (!entry) {
      throw new HoverlineError('no-such-proposal', `Proposal ${id} is not open. See the status for those that are.`);
    }
    this.withdraw(entry.proposal.kind);
    this.announce('proposal', 'info', `Proposal ${id} was ${accepted ? 'accepted' : 'declined'}.`);
    entry.answer(accepted);
  }
}
