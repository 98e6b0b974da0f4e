import type { SeriesPoint } from '../types.js';
import { markup, type Markup } from './markup.js';
import { LEFT, plot, RIGHT } from './plot.js';
import { clock, extent, pathThrough, roundStep } from './scales.js';

const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200];

export interface Chart {
  label: string;
  durationS: number;
  curves: { name: string; colour: string; points: SeriesPoint[] }[];
  limit?: { valueM: number; label: string } | undefined;
  /** Greater values run off the top. */
  mostM?: number;
  /** A level that is always shown. Heights above sea level need not start from 0. */
  baseM?: number | undefined;
}

/** Metres against time. */
export function chart({ label, durationS, curves, limit, mostM = Infinity, baseM = 0 }: Chart): Markup {
  const values = curves.flatMap(({ points }) => points.flatMap(({ valueM }) => valueM ?? []));
  const [lowM, greatest] = extent([baseM, baseM + 1, limit?.valueM ?? baseM, ...values]);
  const highM = baseM + (Math.min(greatest, mostM) - baseM) * 1.08;
  const span = Math.max(1, durationS);
  const step = TIME_STEPS_S.find((stepS) => stepS >= span / 10) ?? roundStep(span / 36_000) * 3600;

  return plot({ label, across: { span, step, name: clock }, lowM, highM }, (x, y) => {
    const lines = curves.map(({ name, colour, points }) => {
      const path = pathThrough(
        points.map(({ atS, valueM }) => (valueM === null ? null : [x(atS), y(Math.min(valueM, highM))])),
      );
      return markup`<path class="curve" stroke="${colour}" d="${path}"><title>${name}</title></path>`;
    });
    const level = limit && y(limit.valueM).toFixed(1);
    const rule =
      limit &&
      markup`<path class="limit" d="M${LEFT} ${level}H${RIGHT}"/><text class="label" x="${LEFT + 6}" y="${level}" dy="-6">${limit.label}</text>`;
    return [lines, rule];
  });
}
