import type { Stretch } from '../../site/types.js';

/** A cost along the line, known at evenly spaced places and taken to be straight between them. */
export class CostCurve {
  readonly least: number;
  readonly most: number;
  /** How far the true cost may lie from the curve, judged by its sharpest bend. */
  readonly error: number;
  private readonly stepM: number;
  /** The places at which it turns from rising to falling or back, with its ends. */
  private readonly turns = [0];

  constructor(
    private readonly costs: number[],
    lengthM: number,
  ) {
    this.stepM = lengthM / (costs.length - 1);
    [this.least, this.most] = [Math.min(...costs), Math.max(...costs)];
    let [sharpest, rising] = [0, costs[1]! >= costs[0]!];
    for (let index = 1; index < costs.length - 1; index++) {
      sharpest = Math.max(sharpest, Math.abs(costs[index - 1]! - 2 * costs[index]! + costs[index + 1]!));
      if (costs[index + 1]! >= costs[index]! === rising) continue;
      this.turns.push(index);
      rising = !rising;
    }
    this.turns.push(costs.length - 1);
    this.error = sharpest / 2;
  }

  at(alongM: number): number {
    const { costs, stepM } = this;
    const index = Math.max(0, Math.min(costs.length - 2, Math.floor(alongM / stepM)));
    return costs[index]! + (costs[index + 1]! - costs[index]!) * (alongM / stepM - index);
  }

  /** Where it costs no more than a budget, in order. */
  within(budget: number): Stretch[] {
    const { costs, turns, stepM } = this;
    const stretches: Stretch[] = costs[0]! <= budget ? [{ fromM: 0, toM: 0 }] : [];
    for (let turn = 1; turn < turns.length; turn++) {
      let [first, last] = [turns[turn - 1]!, turns[turn]!];
      const [startsIn, endsIn] = [costs[first]! <= budget, costs[last]! <= budget];
      const endM = last * stepM;
      if (startsIn === endsIn) {
        if (startsIn) stretches.at(-1)!.toM = endM;
        continue;
      }
      while (last - first > 1) {
        const middle = (first + last) >> 1;
        if (costs[middle]! <= budget === startsIn) first = middle;
        else last = middle;
      }
      const crossesM = (first + (budget - costs[first]!) / (costs[last]! - costs[first]!)) * stepM;
      if (startsIn) stretches.at(-1)!.toM = crossesM;
      else stretches.push({ fromM: crossesM, toM: endM });
    }
    return stretches;
  }
}
