import { markup, type Content, type Markup } from './markup.js';
import { roundStep } from './scales.js';

const [WIDTH, HEIGHT] = [1000, 230];
export const [LEFT, RIGHT] = [64, 976];
const [TOP, BOTTOM] = [18, 204];

export interface Axes {
  label: string;
  /** From zero. */
  across: { span: number; step: number; name: (value: number) => string };
  lowM: number;
  highM: number;
}

type Scale = (value: number) => number;

function ticks(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** Axes with metres up the side, and whatever is drawn on them. */
export function plot({ label, across, lowM, highM }: Axes, draw: (x: Scale, y: Scale) => Content): Markup {
  const x: Scale = (value) => LEFT + (value / across.span) * (RIGHT - LEFT);
  const y: Scale = (valueM) => BOTTOM - ((valueM - lowM) / (highM - lowM)) * (BOTTOM - TOP);
  const levels = ticks(lowM, highM, roundStep((highM - lowM) / 6)).map((valueM) => {
    const level = y(valueM).toFixed(1);
    return markup`<path class="grid" d="M${LEFT} ${level}H${RIGHT}"/><text x="${LEFT - 8}" y="${level}" dy="4" text-anchor="end">${valueM} m</text>`;
  });
  const marks = ticks(0, across.span, across.step).map(
    (value) =>
      markup`<text x="${x(value).toFixed(1)}" y="${BOTTOM + 19}" text-anchor="middle">${across.name(value)}</text>`,
  );
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${levels}${marks}${draw(x, y)}</svg>`;
}
