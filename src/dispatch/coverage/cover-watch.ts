import { totalLengthM } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import type { Context } from '../context.js';
import { describeStretches } from '../named.js';
import type { Member } from '../vehicle/member.js';
import { isNearStation } from '../vehicle/watch.js';
import { darkNow, presumedAtWork } from './cover.js';
import type { Cover } from './hold.js';

/** Says when the line goes dark or is whole again, and journals it for the share of the hold that was covered. */
export class CoverWatch {
  dark: Stretch[];
  /** Those on whom an `unseen` cover rests. */
  private readonly presumed = new Set<Member>();

  constructor(private readonly context: Context) {
    this.dark = context.line.darkStretches([]);
  }

  tick(): void {
    const { context } = this;
    const { line, announce, decide } = context;
    const wasWhole = this.dark.length === 0;
    this.dark = darkNow(context);
    const isWhole = this.dark.length === 0;

    const unheard = isWhole ? undefined : presumedAtWork(context);
    const cover = isWhole ? 'whole' : unheard ? 'unseen' : 'dark';
    const { hold, recalled } = context.swarm;
    for (const member of unheard ?? []) this.presumed.add(member);
    const confirmed = hold.cover === 'unseen' || hold.unseenMs > 0 ? this.verdict(cover) : undefined;
    if (confirmed !== undefined) this.presumed.clear();
    if ((cover !== hold.cover && (hold.everWhole || isWhole)) || (confirmed !== undefined && hold.everWhole)) {
      decide({ type: 'cover', cover, confirmed });
    }

    if (isWhole && !wasWhole) {
      announce('covered', 'info', `The line is covered, all ${line.lengthM.toFixed(0)} m.`, {
        data: { coveredM: line.lengthM },
      });
    } else if (wasWhole && !isWhole && !recalled) {
      const data = { coveredM: line.lengthM - totalLengthM(this.dark), dark: this.dark };
      announce('uncovered', 'alert', `The line is dark at ${describeStretches(this.dark)}.`, { data });
    }
  }

  /** A drone that is found still at its station was there all along. One that was replaced instead proves nothing. */
  private verdict(cover: Cover): boolean | undefined {
    const { context } = this;
    const restsOnAny = this.presumed.size > 0;
    for (const member of this.presumed) {
      if (context.members.get(member.sysid) !== member) return false;
      if (!member.track.reported) continue;
      // By its place alone, since an order that waited for it may already have sent it home.
      if (!isNearStation(member, context.settings.flight, 2)) return false;
      this.presumed.delete(member);
    }
    return this.presumed.size === 0 && cover !== 'unseen' ? restsOnAny || cover === 'whole' : undefined;
  }
}
