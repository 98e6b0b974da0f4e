import type { Wind } from '../../site/site.js';

/** The velocity of the air, or of a drone: x is east and y is north. */
export interface Flow {
  x: number;
  y: number;
}

/** A trim error of two degrees looks like nearly this much wind. */
export const CALM_MPS = 1.5;

export const sizeOf = ({ x, y }: Flow): number => Math.hypot(x, y);
export const minus = (a: Flow, b: Flow): Flow => ({ x: a.x - b.x, y: a.y - b.y });
export const towards = (a: Flow, b: Flow, share: number): Flow => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});

export function flowOf(wind: Wind | undefined): Flow {
  const { fromDeg = 0, speedMps = 0 } = wind ?? {};
  const fromRad = (fromDeg * Math.PI) / 180;
  return { x: -speedMps * Math.sin(fromRad), y: -speedMps * Math.cos(fromRad) };
}

/** In whole degrees and tenths of a metre a second. */
export function windOf(flow: Flow): Wind {
  const fromDeg = Math.round(180 + (Math.atan2(flow.x, flow.y) * 180) / Math.PI) % 360;
  return { fromDeg, speedMps: Math.round(10 * sizeOf(flow)) / 10 };
}

export const differenceMps = (a: Wind | undefined, b: Wind | undefined): number => sizeOf(minus(flowOf(a), flowOf(b)));

export function describeWind(wind: Wind | undefined): string {
  if (!wind || wind.speedMps === 0) return 'calm';
  const gusts = wind.gustMps === undefined ? '' : `, with gusts of ${wind.gustMps.toFixed(1)} m/s`;
  return `${wind.speedMps.toFixed(1)} m/s from ${wind.fromDeg.toFixed(0)}°${gusts}`;
}
