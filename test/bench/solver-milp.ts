// The paper's problem as a mixed-integer programme, for HiGHS.
import loadHighs from 'highs';

const highs = await loadHighs();

/**
 * Each drone that flies (u) answers for a piece of the line, from a and of length p, inside its footprint round y. No two
 * pieces overlap (b says which is first) and they sum to the line, so they tile it.
 */
function programme({ length, drones }) {
  const rows = [`${drones.map((_, i) => `p${i}`).join(' + ')} = ${length}`];
  const binaries = [];
  drones.forEach(({ x, r, h, ev, eh }, i) => {
    binaries.push(`u${i}`);
    rows.push(
      `p${i} - ${2 * r} u${i} <= 0`,
      `a${i} + p${i} <= ${length}`,
      `y${i} <= ${length}`,
      `y${i} - a${i} <= ${r}`,
      `a${i} + p${i} - y${i} <= ${r}`,
      `${h * ev} u${i} + ${eh} y${i} - w <= ${eh * x}`,
      `${h * ev} u${i} - ${eh} y${i} - w <= ${-eh * x}`,
    );
    for (let j = 0; j < i; j++) {
      binaries.push(`b${i}_${j}`);
      rows.push(
        `a${i} + p${i} - a${j} + ${length} b${i}_${j} <= ${length}`,
        `a${j} + p${j} - a${i} - ${length} b${i}_${j} <= 0`,
      );
    }
  });
  return ['Minimize', 'w', 'Subject To', ...rows, 'Binary', ...binaries, 'End'].join('\n');
}

/** For drones that start on the line. Left to itself HiGHS finds no plan for 80 drones in seconds, so it is given `start`, an order. */
export function solveMilp(instance, start, timeLimitS) {
  return highs.withModel({ format: 'lp', data: programme(instance) }, (model) => {
    model.options.set({ time_limit: timeLimitS, mip_rel_gap: 0, output_flag: false });
    const pairs = start.flatMap((i, place) =>
      start.flatMap((j, other) => (j < i ? [[model.getColByName(`b${i}_${j}`), Number(place < other)]] : [])),
    );
    model.setSolution({ indices: pairs.map(([column]) => column), values: pairs.map(([, value]) => value) });
    model.run();
    const { colValue } = model.getSolution();
    const middles = instance.drones.map(
      (_, i) => colValue[model.getColByName(`a${i}`)] + colValue[model.getColByName(`p${i}`)] / 2,
    );
    return {
      order: start.toSorted((i, j) => middles[i] - middles[j]),
      objective: model.getObjectiveValue(),
      optimal: model.getModelStatus() === highs.constants.modelStatus.optimal,
    };
  });
}
