import { IndexHeap } from './heap.js';
import type { Order } from './model.js';
import type { Windows } from './windows.js';

export interface Sweep {
  /** In the direction of the windows. */
  order: Order;
  frontier: number;
}

/** Always takes, of the drones that can push the frontier, the one whose window closes first. */
export function greedySweep(windows: Windows, frontier = windows.from): Sweep {
  const { opens, closes, byOpening, goal, slack } = windows;
  const open = new IndexHeap(closes);
  const order: number[] = [];
  const waiting: number[] = [];
  for (let next = 0; frontier < goal;) {
    while (next < byOpening.length && opens[byOpening[next]!]! <= frontier + slack) open.push(byOpening[next++]!);
    if (open.size === 0) break;
    const index = open.pop();
    const pushed = windows.advance(index, frontier);
    if (pushed > frontier) {
      order.push(index);
      frontier = pushed;
      while (waiting.length > 0) open.push(waiting.pop()!);
    } else if (closes[index]! > frontier) {
      waiting.push(index);
    }
  }
  return { order: Int32Array.from(order), frontier };
}
