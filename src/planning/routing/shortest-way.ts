export interface Graph<Node> {
  start: Node;
  goal: Node;
  /** Where a way might go next, if nothing were in between. */
  next(node: Node): Node[];
  /** No way between the two is shorter. */
  lengthM(a: Node, b: Node): number;
  /** This is dear, so it is asked only of a step that the shortest way might take. */
  isClear(a: Node, b: Node): boolean;
}

interface Step<Node> {
  node: Node;
  before?: Step<Node>;
  doneM: number;
  leastM: number;
}

/** A* search. Undefined where no way is as short as `mostM`. */
export function shortestWay<Node>(graph: Graph<Node>, mostM = Infinity): Node[] | undefined {
  const reached = new Set<Node>();
  // The most promising is last.
  const waiting: Step<Node>[] = [{ node: graph.start, doneM: 0, leastM: 0 }];
  for (let step = waiting.pop(); step; step = waiting.pop()) {
    const { node, before } = step;
    if (reached.has(node) || (before && !graph.isClear(before.node, node))) continue;
    if (node === graph.goal) return nodesOf(step);
    reached.add(node);
    for (const next of graph.next(node)) {
      const doneM = step.doneM + graph.lengthM(node, next);
      const leastM = doneM + graph.lengthM(next, graph.goal);
      if (leastM > mostM || reached.has(next)) continue;
      waiting.splice(placeFor(leastM, waiting), 0, { node: next, before: step, doneM, leastM });
    }
  }
  return undefined;
}

function nodesOf<Node>({ node, before }: Step<Node>): Node[] {
  return [...(before ? nodesOf(before) : []), node];
}

function placeFor(leastM: number, waiting: { leastM: number }[]): number {
  let [low, high] = [0, waiting.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (waiting[middle]!.leastM >= leastM) low = middle + 1;
    else high = middle;
  }
  return low;
}
