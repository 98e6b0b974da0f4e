import { IndexHeap } from './heap.js';
import type { Windows } from './windows.js';

/**
 * The lower bound. Let each drone spread its diameter, in any pieces, between the first and last points that it can
 * touch. Always drawing on the drone whose window closes first is then exact, and where that fails, so does any plan.
 */
export class Relaxation {
  private readonly open: IndexHeap;
  private readonly left: Float64Array;

  constructor(private readonly windows: Windows) {
    this.open = new IndexHeap(windows.closes);
    this.left = new Float64Array(windows.closes.length);
  }

  /** No plan takes the frontier further than this without the drones marked as used. */
  frontier(frontier = this.windows.from, goal = this.windows.goal, used?: Uint8Array): number {
    const { open, left } = this;
    const { opens, closes, radius, byOpening, lenience } = this.windows;
    open.size = 0;
    for (let next = 0; frontier < goal;) {
      for (; next < byOpening.length && opens[byOpening[next]!]! <= frontier + lenience; next++) {
        const index = byOpening[next]!;
        if (closes[index]! <= frontier || used?.[index]) continue;
        left[index] = 2 * radius[index]!;
        open.push(index);
      }
      if (open.size === 0) break;
      const index = open.top;
      const end = Math.min(frontier + left[index]!, closes[index]!);
      const opening = next < byOpening.length ? opens[byOpening[next]!]! : Infinity;
      if (opening < end) {
        left[index]! -= opening - frontier;
        frontier = opening;
      } else {
        open.pop();
        if (end > frontier) frontier = end;
      }
    }
    return frontier + lenience;
  }

  covers(): boolean {
    return this.frontier() >= this.windows.goal;
  }
}
