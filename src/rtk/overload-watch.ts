import { LIMITS } from './limits.js';
import type { LinkFeed } from './link-feed.js';
import type { RtkLinkStatus, RtkNotice } from './types.js';

/** Says when a link cannot carry the corrections, and when it can again. */
export class OverloadWatch {
  private isOverloaded = false;
  private keptUpS = 0;
  private before = { sentBytes: 0, droppedBytes: 0 };

  constructor(private readonly feed: LinkFeed) {}

  get status(): RtkLinkStatus {
    const { link, sent, dropped } = this.feed;
    return { name: link.name, overloaded: this.isOverloaded, sent: sent.messages, dropped: dropped.messages };
  }

  /** At the end of each window. */
  judge(): RtkNotice | undefined {
    const { windowS, droppedShare, clearAfterS } = LIMITS.overload;
    const { link, sent, dropped } = this.feed;
    const droppedBytes = dropped.bytes - this.before.droppedBytes;
    const offeredBytes = droppedBytes + sent.bytes - this.before.sentBytes;
    this.before = { sentBytes: sent.bytes, droppedBytes: dropped.bytes };
    if (offeredBytes === 0) return undefined;

    const isDropping = droppedBytes > droppedShare * offeredBytes;
    this.keptUpS = isDropping ? 0 : this.keptUpS + windowS;
    const wasOverloaded = this.isOverloaded;
    this.isOverloaded = isDropping || (wasOverloaded && this.keptUpS < clearAfterS);
    if (this.isOverloaded === wasOverloaded) return undefined;
    if (!this.isOverloaded) {
      const message = `Link ${link.name} carries the RTK corrections again.`;
      return { level: 'info', message, data: { rtk: 'keeping-up', link: link.name } };
    }
    const message =
      `Link ${link.name} cannot carry the RTK corrections, and dropped ${Math.round((100 * droppedBytes) / offeredBytes)}% ` +
      `of them in the last ${windowS} s. It found room for ${Math.round((offeredBytes - droppedBytes) / windowS)} bytes a second. ` +
      'Have the base send MSM4 or fewer constellations, or use a faster link.';
    return { level: 'warning', message, data: { rtk: 'overloaded', link: link.name } };
  }
}
