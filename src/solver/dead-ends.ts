const FIRST_SLOTS = 64;
const MOST_WORDS = 1 << 22;

/** Sets of drones, each with the furthest frontier from which it is known to fail. A cache: it may forget, never err. */
export class DeadEnds {
  private slots = FIRST_SLOTS;
  private sets: Int32Array;
  private frontiers = new Float64Array(FIRST_SLOTS).fill(-Infinity);
  private added = 0;

  constructor(private readonly words: number) {
    this.sets = new Int32Array(FIRST_SLOTS * words);
  }

  has(set: Int32Array, frontier: number): boolean {
    const slot = this.slotOf(set);
    return this.frontiers[slot]! >= frontier && this.holds(slot, set);
  }

  add(set: Int32Array, frontier: number): void {
    if (++this.added > this.slots / 2 && this.sets.length * 4 <= MOST_WORDS) this.grow();
    this.store(set, frontier);
  }

  private store(set: Int32Array, frontier: number): void {
    const slot = this.slotOf(set);
    this.frontiers[slot] = frontier;
    this.sets.set(set, slot * this.words);
  }

  private grow(): void {
    const { sets, frontiers, words } = this;
    this.slots *= 4;
    this.sets = new Int32Array(this.slots * words);
    this.frontiers = new Float64Array(this.slots).fill(-Infinity);
    frontiers.forEach((frontier, slot) => {
      if (frontier > -Infinity) this.store(sets.subarray(slot * words, (slot + 1) * words), frontier);
    });
  }

  private holds(slot: number, set: Int32Array): boolean {
    for (let word = 0; word < this.words; word++) if (this.sets[slot * this.words + word] !== set[word]) return false;
    return true;
  }

  private slotOf(set: Int32Array): number {
    let hash = 0;
    for (let word = 0; word < this.words; word++) {
      hash = Math.imul(hash ^ set[word]!, 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    }
    return (hash ^ (hash >>> 16)) & (this.slots - 1);
  }
}
