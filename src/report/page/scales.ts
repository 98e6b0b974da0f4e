/** Okabe and Ito's colours, less the yellow, which is lost on white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333'];

export const colourOf = (sysid: number): string => COLOURS[(sysid + COLOURS.length - 1) % COLOURS.length]!;

/** The least of 1, 2 and 5 times a power of ten that is at least `rough`. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= rough) ?? rough;
}

/** As 4:05 or 1:04:05. */
export function clock(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (value: number) => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

export type Pixel = [x: number, y: number];

/** An SVG path that lifts its pen at each null. A lone point still shows, as a dot. */
export function pathThrough(pixels: (Pixel | null)[]): string {
  let last: string | undefined;
  let path = '';
  for (const pixel of pixels) {
    const place = pixel?.map((value) => value.toFixed(1)).join(' ');
    if (place && place !== last) path += last ? `L${place}` : `M${place}h0`;
    last = place;
  }
  return path;
}

export function extent(values: number[]): [least: number, greatest: number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}
