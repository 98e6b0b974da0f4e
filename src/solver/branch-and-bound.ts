import { DeadEnds } from './dead-ends.js';
import type { Order } from './model.js';
import { Relaxation } from './relaxation.js';
import type { Windows } from './windows.js';

export type Verdict = 'covered' | 'impossible' | 'undecided';

interface Node {
  frontier: number;
  /** The drones worth trying next, most urgent first. */
  moves: number[];
  tried: number;
  /** Its one move is as good as any other, so the others were never tried. */
  forced: boolean;
}

/**
 * Decides whether one budget can cover the stretch, by a depth-first search over orders that can be paused. Every cut
 * rests on one fact: with the same drones left, a further frontier is never worse.
 */
export class BranchAndBound {
  /** Drones looked at, as a measure of time that is the same on every machine. */
  work = 0;
  private readonly path: Node[] = [];
  private readonly used: Uint8Array;
  private readonly byClosing: Int32Array;
  private readonly rank: Int32Array;
  /** Equal for drones of one radius and, where their reach has holes, one reach. */
  private readonly kinds: { byRadius: Int32Array; byReach: Int32Array; seenAt: Float64Array };
  private readonly spent: Int32Array;
  private readonly deadEnds: DeadEnds;
  private readonly relaxation: Relaxation;

  constructor(
    readonly windows: Windows,
    from = windows.from,
    private readonly goal = windows.goal,
  ) {
    const { opens, closes, radius, pieces } = windows;
    this.used = new Uint8Array(radius.length);
    this.byClosing = windows.byOpening
      .filter((index) => closes[index]! > from && opens[index]! < goal)
      .sort((a, b) => closes[a]! - closes[b]! || radius[b]! - radius[a]!);
    this.rank = new Int32Array(radius.length);
    const byRadius = new Int32Array(radius.length);
    const byReach = new Int32Array(radius.length);
    const names = new Map<number | string, number>();
    const kindOf = (name: number | string) => names.get(name) ?? names.set(name, names.size).size - 1;
    this.byClosing.forEach((index, rank) => {
      this.rank[index] = rank;
      byRadius[index] = kindOf(radius[index]!);
      if (pieces[index]) byReach[index] = kindOf(JSON.stringify([radius[index], pieces[index]]));
    });
    this.kinds = { byRadius, byReach, seenAt: new Float64Array(names.size).fill(-1) };
    this.spent = new Int32Array((this.byClosing.length >> 5) + 1);
    this.deadEnds = new DeadEnds(this.spent.length);
    this.relaxation = new Relaxation(windows);
    this.enter(from);
  }

  /** The drones placed so far: after `covered`, the answer, in the direction of the windows. */
  get order(): Order {
    return Int32Array.from(this.path, ({ moves, tried }) => moves[tried - 1]!);
  }

  /** Searches on for about this much more work. */
  run(work: number): Verdict {
    const { path, used } = this;
    for (const limit = this.work + work; path.length > 0;) {
      if (this.work >= limit) return 'undecided';
      const node = path[path.length - 1]!;
      if (node.tried > 0) used[node.moves[node.tried - 1]!] = 0;
      if (node.tried === node.moves.length) {
        if (!node.forced) this.deadEnds.add(this.spentAt(node.frontier), node.frontier);
        path.pop();
        continue;
      }
      const move = node.moves[node.tried++]!;
      const frontier = this.windows.advance(move, node.frontier);
      if (frontier >= this.goal) return 'covered';
      used[move] = 1;
      this.enter(frontier);
    }
    return 'impossible';
  }

  private enter(frontier: number): void {
    const node = this.expand(frontier);
    if (node.moves.length === 0) return;
    if (!node.forced) {
      if (this.deadEnds.has(this.spentAt(frontier), frontier)) return;
      this.work += 4 * this.byClosing.length;
      if (this.relaxation.frontier(frontier, this.goal, this.used) < this.goal) return;
    }
    this.path.push(node);
  }

  private expand(frontier: number): Node {
    const { windows, used, byClosing, goal } = this;
    const { closes, unbrokenFrom } = windows;
    const { byRadius, byReach, seenAt } = this.kinds;
    const stamp = (this.work += byClosing.length + 16);
    const moves: number[] = [];
    let firstClose = Infinity;
    let holesAhead = false;
    let urgent = -1;
    for (let rank = 0; rank < byClosing.length; rank++) {
      const index = byClosing[rank]!;
      const close = Math.min(closes[index]!, goal);
      if (used[index] || close <= frontier) continue;
      const unbroken = unbrokenFrom[index]! <= frontier;
      holesAhead ||= !unbroken;
      firstClose = Math.min(firstClose, close);
      const pushed = windows.advance(index, frontier);
      if (pushed === frontier) continue;
      // It gets to the end of its window, so nothing is lost by spending it now.
      if (pushed >= close) return { frontier, moves: [index], tried: 0, forced: true };
      if (urgent < 0 && close === firstClose) urgent = index;
      // Of two that are alike, the one whose window closes later is the better one to keep.
      const kind = unbroken ? byRadius[index]! : byReach[index]!;
      if (seenAt[kind] === stamp) continue;
      seenAt[kind] = stamp;
      if (!this.failedOneStepEarlier(index)) moves.push(index);
    }
    // No window closes before this one's, so going first it pushes nobody out of theirs.
    if (urgent >= 0 && !holesAhead) {
      return { frontier, moves: this.failedOneStepEarlier(urgent) ? [] : [urgent], tried: 0, forced: true };
    }
    return { frontier, moves, tried: 0, forced: false };
  }

  /** Whether this drone has already failed ahead of the last one placed, which is the better way round for the two. */
  private failedOneStepEarlier(index: number): boolean {
    const parent = this.path[this.path.length - 1];
    if (!parent || parent.forced) return false;
    const { windows } = this;
    const { frontier } = parent;
    const last = parent.moves[parent.tried - 1]!;
    return (
      this.rank[index]! < this.rank[last]! &&
      windows.unbrokenFrom[index]! <= frontier &&
      windows.unbrokenFrom[last]! <= frontier &&
      windows.advance(index, frontier) > frontier
    );
  }

  /** The drones that are of no more use, as a set of bits. */
  private spentAt(frontier: number): Int32Array {
    const { spent, byClosing, used } = this;
    const { closes } = this.windows;
    spent.fill(0);
    for (let rank = 0; rank < byClosing.length; rank++) {
      const index = byClosing[rank]!;
      if (used[index] || closes[index]! <= frontier) spent[rank >> 5]! |= 1 << (rank & 31);
    }
    this.work += byClosing.length;
    return spent;
  }
}
