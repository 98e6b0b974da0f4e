// CPU milliseconds that the planner and the checker took together, in flights of the seeded scenes on a busy two-core
// machine. Each row is for fleets up to its size, and gives the least, the median, the 90th percentile and the most.
const MEASURED = [
  { upTo: 4, plan: [65, 120, 400, 404], amend: [1, 2, 10, 44], other: [1, 2, 7, 17] },
  { upTo: 10, plan: [48, 91, 600, 604], amend: [1, 2, 101, 246], other: [1, 2, 5, 5] },
  { upTo: 20, plan: [106, 110, 450, 457], amend: [1, 13, 292, 451], other: [2, 3, 15, 20] },
  { upTo: 40, plan: [198, 255, 460, 460], amend: [21, 22, 292, 451], other: [2, 8, 18, 29] },
];
const QUANTILES = [0, 0.5, 0.9, 1];
/** A field computer may be this many times slower than the one that was measured. */
const MOST_SLOWNESS = 5;

/** For `Overrides.planningMs`. */
export function planningTimes(draw, count) {
  const row = MEASURED.find(({ upTo }) => count <= upTo);
  const slowness = draw.logBetween(1, MOST_SLOWNESS);
  return (task) => {
    const timesMs = row[task] ?? row.other;
    const share = draw.next();
    const upper = QUANTILES.findIndex((quantile) => quantile > share);
    const within = (share - QUANTILES[upper - 1]) / (QUANTILES[upper] - QUANTILES[upper - 1]);
    return slowness * (timesMs[upper - 1] + within * (timesMs[upper] - timesMs[upper - 1]));
  };
}
