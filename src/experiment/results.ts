import { METHODS, type Method, type Outcome, type Study } from './study.js';

export interface MethodSummary {
  algorithm: Method;
  /** Shares of the lower bound. */
  meanExcess: number;
  worstExcess: number;
  /** The share of the runs that ended on a proven optimum. */
  optimalShare: number;
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export const excessOf = ({ maxEnergy, lowerBound }: Outcome): number => Math.max(0, maxEnergy / lowerBound - 1);

export function summarise(outcomes: Outcome[]): MethodSummary[] {
  return METHODS.map((algorithm) => {
    const own = outcomes.filter(({ method }) => method === algorithm);
    return {
      algorithm,
      meanExcess: mean(own.map(excessOf)),
      worstExcess: own.reduce((worst, outcome) => Math.max(worst, excessOf(outcome)), 0),
      optimalShare: mean(own.map(({ optimal }) => Number(optimal))),
    };
  });
}

export function summaryOf({ settings, runs, outcomes }: Study) {
  return {
    format: 'hoverline-experiment',
    version: 1,
    ...settings,
    runs,
    fleets: summarise(outcomes.filter(({ series }) => series !== 'repeats')),
    repeats: summarise(outcomes.filter(({ series }) => series === 'repeats')),
  };
}

type Row = (string | number | boolean)[];

export function runRows({ outcomes }: Study): Row[] {
  return [
    ['series', 'run', 'algorithm', 'max_energy', 'lower_bound', 'optimal'],
    ...outcomes.map((row) => [row.series, row.run, row.method, row.maxEnergy, row.lowerBound, row.optimal]),
  ];
}

export function generationRows({ curves, runs }: Study): Row[] {
  const average = (sum: number) => Number((sum / runs).toFixed(6));
  return [
    ['distribution', 'algorithm', 'generation', 'best_fitness', 'mean_fitness'],
    ...curves.flatMap(({ distribution, method, best, mean }) =>
      Array.from(best, (sum, generation) => [
        distribution,
        method,
        generation,
        average(sum),
        average(mean[generation]!),
      ]),
    ),
  ];
}
