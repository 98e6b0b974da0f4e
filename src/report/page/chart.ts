import type { SeriesPoint } from '../types.js';
import { markup, type Markup } from './markup.js';
import { clock, extent, pathThrough, roundStep } from './scales.js';

const [WIDTH, HEIGHT] = [1000, 230];
const [LEFT, RIGHT, TOP, BOTTOM] = [64, 976, 18, 204];
const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200];

export interface Chart {
  label: string;
  durationS: number;
  curves: { name: string; colour: string; points: SeriesPoint[] }[];
  limit?: { valueM: number; label: string } | undefined;
  /** Greater values run off the top. */
  mostM?: number;
}

function ticks(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** Metres against time. */
export function chart({ label, durationS, curves, limit, mostM = Infinity }: Chart): Markup {
  const values = curves.flatMap(({ points }) => points.flatMap(({ valueM }) => valueM ?? []));
  const [least, greatest] = extent([0, 1, limit?.valueM ?? 0, ...values]);
  const highM = Math.min(greatest, mostM) * 1.08;
  const spanS = Math.max(1, durationS);
  const x = (atS: number) => LEFT + (atS / spanS) * (RIGHT - LEFT);
  const y = (valueM: number) => BOTTOM - ((valueM - least) / (highM - least)) * (BOTTOM - TOP);
  const stepS = TIME_STEPS_S.find((step) => step >= spanS / 10) ?? roundStep(spanS / 36_000) * 3600;

  const levels = ticks(least, highM, roundStep((highM - least) / 6)).map((valueM) => {
    const level = y(valueM).toFixed(1);
    return markup`<path class="grid" d="M${LEFT} ${level}H${RIGHT}"/><text x="${LEFT - 8}" y="${level}" dy="4" text-anchor="end">${valueM} m</text>`;
  });
  const times = ticks(0, spanS, stepS).map(
    (atS) => markup`<text x="${x(atS).toFixed(1)}" y="${BOTTOM + 19}" text-anchor="middle">${clock(atS)}</text>`,
  );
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
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${levels}${times}${lines}${rule}</svg>`;
}
