import { IndexHeap } from './heap.js';
import type { Order } from './model.js';
import type { Windows } from './windows.js';

export interface Sweep {
  /** In the direction of the windows. */
  order: Order;
  frontier: number;
}

/** Always takes, of the drones that can push the frontier, the one that is due first: by default, whose window closes first. */
export function greedySweep(windows: Windows, frontier = windows.from, due = windows.closes): Sweep {
  const { opens, closes, byOpening, goal, lenience } = windows;
  const open = new IndexHeap(due);
  const order: number[] = [];
  const waiting: number[] = [];
  for (let next = 0; frontier < goal;) {
    while (next < byOpening.length && opens[byOpening[next]!]! <= frontier + lenience) open.push(byOpening[next++]!);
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
