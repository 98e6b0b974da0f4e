/** The least and the greatest height at evenly spaced nodes along a move. */
export interface Corridor {
  lowM: readonly number[];
  highM: readonly number[];
}

export interface Bend {
  node: number;
  z: number;
}

/** A drone stops at every bend, and a stop costs about as much as this climb. */
const WORTH_A_STOP_M = 15;
/** A bend keeps this far from the limit that forces it, so that its neighbours need none of their own. */
const SLACK_M = { floor: 2, ceiling: 15 };

/** A line with few bends that stays in a corridor, between two heights that are in it. Its ends are among the bends. */
export function tautLine(startM: number, endM: number, corridor: Corridor): Bend[] {
  const [start, end] = [
    { node: 0, z: startM },
    { node: corridor.lowM.length - 1, z: endM },
  ];
  return [start, ...bendsBetween(start, end, corridor), end];
}

function bendsBetween(a: Bend, b: Bend, corridor: Corridor): Bend[] {
  const { node, beyondM, isUnder } = worstNode(a, b, corridor);
  if (beyondM <= 1e-9) return [];
  const apex = isUnder ? apexOver(a, b, corridor) : undefined;
  if (apex) return [apex];
  const [lowM, highM] = [corridor.lowM[node]!, corridor.highM[node]!];
  const halfM = (highM - lowM) / 2;
  const bend = { node, z: isUnder ? lowM + Math.min(SLACK_M.floor, halfM) : highM - Math.min(SLACK_M.ceiling, halfM) };
  return [...bendsBetween(a, bend, corridor), bend, ...bendsBetween(bend, b, corridor)];
}

/** Where the straight line is furthest outside the corridor. */
function worstNode(a: Bend, b: Bend, { lowM, highM }: Corridor): { node: number; beyondM: number; isUnder: boolean } {
  let worst = { node: a.node, beyondM: 0, isUnder: false };
  const rise = (b.z - a.z) / (b.node - a.node);
  for (let node = a.node + 1; node < b.node; node++) {
    const z = a.z + rise * (node - a.node);
    const beyondM = Math.max(lowM[node]! - z, z - highM[node]!);
    if (beyondM > worst.beyondM) worst = { node, beyondM, isUnder: z < lowM[node]! };
  }
  return worst;
}

/** The lowest one bend that clears all that is between, unless it breaks the ceiling or is dearer than two. */
function apexOver(a: Bend, b: Bend, corridor: Corridor): Bend | undefined {
  const { lowM, highM } = corridor;
  let [fromA, fromB, crestM] = [-Infinity, -Infinity, Math.max(a.z, b.z)];
  for (let node = a.node + 1; node < b.node; node++) {
    fromA = Math.max(fromA, (lowM[node]! - a.z) / (node - a.node));
    fromB = Math.max(fromB, (lowM[node]! - b.z) / (b.node - node));
    crestM = Math.max(crestM, lowM[node]!);
  }
  const meeting = (b.z - a.z + fromA * a.node + fromB * b.node) / (fromA + fromB);
  const [apex] = [Math.floor(meeting), Math.ceil(meeting)]
    .filter((node) => node > a.node && node < b.node)
    .map((node) => ({ node, z: Math.max(a.z + fromA * (node - a.node), b.z + fromB * (b.node - node)) }))
    .sort((one, other) => one.z - other.z);
  if (!apex || apex.z > Math.min(crestM + WORTH_A_STOP_M, highM[apex.node]!)) return undefined;
  const isInside = (from: Bend, to: Bend): boolean => worstNode(from, to, corridor).beyondM <= 1e-9;
  return isInside(a, apex) && isInside(apex, b) ? apex : undefined;
}
