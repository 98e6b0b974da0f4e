/** A name without its case, spaces and punctuation: "Radius (m)", "radius_m" and "radiusM" are one. */
export function bareName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Edits from `a` to `b`, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(replace, previous[j]! + 1, row[j - 1]! + 1, swapped ? older[j - 2]! + 1 : Infinity));
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}

/** The candidate of which `name` looks like a misspelling. */
export function closestName<Name extends string>(name: string, candidates: readonly Name[]): Name | undefined {
  const bare = bareName(name);
  let best: Name | undefined;
  let fewestEdits = Infinity;
  for (const candidate of candidates) {
    const other = bareName(candidate);
    const length = Math.max(bare.length, other.length);
    const allowed = length < 4 ? 0 : length < 8 ? 1 : 2;
    if (Math.abs(bare.length - other.length) > allowed) continue;
    const edits = editDistance(bare, other);
    if (edits <= allowed && edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}
