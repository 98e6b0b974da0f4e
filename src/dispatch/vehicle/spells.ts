/** How long each condition has held without a break. */
export class Spells<Condition extends string> {
  private readonly sinceMs = new Map<Condition, number>();

  constructor(private readonly now: () => number) {}

  /** Notes whether a condition holds now, and returns `lastedMs`. */
  note(condition: Condition, holds: boolean): number {
    if (!holds) this.sinceMs.delete(condition);
    else if (!this.sinceMs.has(condition)) this.sinceMs.set(condition, this.now());
    return this.lastedMs(condition);
  }

  /** −1 where it does not hold. */
  lastedMs(condition: Condition): number {
    const sinceMs = this.sinceMs.get(condition);
    return sinceMs === undefined ? -1 : this.now() - sinceMs;
  }
}
