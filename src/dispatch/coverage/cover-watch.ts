import { totalLengthM } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import type { Context } from '../context.js';
import { describeStretches } from '../named.js';
import type { Member } from '../vehicle/member.js';
import { coveredNow, darkNow, presumedAtWork } from './cover.js';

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
    if (cover !== hold.cover && (hold.everWhole || isWhole)) {
      // A drone that is found still at its station was there all along. One that was replaced instead proves nothing.
      const confirmed = isWhole && [...this.presumed].every((member) => coveredNow(context, member).length > 0);
      decide({ type: 'cover', cover, ...(hold.cover === 'unseen' && confirmed && { confirmed }) });
    }
    if (unheard) for (const member of unheard) this.presumed.add(member);
    else this.presumed.clear();

    if (isWhole && !wasWhole) {
      announce('covered', 'info', `The line is covered, all ${line.lengthM.toFixed(0)} m.`, {
        data: { coveredM: line.lengthM },
      });
    } else if (wasWhole && !isWhole && !recalled) {
      const data = { coveredM: line.lengthM - totalLengthM(this.dark), dark: this.dark };
      announce('uncovered', 'alert', `The line is dark at ${describeStretches(this.dark)}.`, { data });
    }
  }
}
