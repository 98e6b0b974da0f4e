export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** Lines differ in their dashes too, so that none relies on colour alone. */
export interface Stroke {
  label: string;
  colour: string;
  dash?: string;
}

export interface Axis {
  from: number;
  to: number;
  ticks: { at: number; label: string }[];
}

export interface Labels {
  title?: string;
  across?: string;
  up?: string;
}

const rounded = (value: number) => Number(value.toFixed(1));

/** From `low` to `high`, widened to round figures. */
export function linearAxis(low: number, high: number, unit = ''): Axis {
  const span = high - low || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= span / 5)!;
  const first = Math.floor(low / step + 1e-9);
  const last = Math.max(first + 1, Math.ceil(high / step - 1e-9));
  const ticks = Array.from({ length: last - first + 1 }, (_, place) =>
    Number(((first + place) * step).toPrecision(12)),
  );
  return { from: first * step, to: last * step, ticks: ticks.map((at) => ({ at, label: `${at}${unit}` })) };
}

/** One slot for each name, centred on its index. */
export function namedAxis(names: readonly string[]): Axis {
  return { from: -0.5, to: names.length - 0.5, ticks: names.map((label, at) => ({ at, label })) };
}

export function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${rounded(x)}" y="${rounded(y)}" ${attributes}>${escaped}</text>`;
}

function path(points: [number, number][], { colour, dash }: Omit<Stroke, 'label'>, width: number): string {
  const through = points.map(([x, y]) => `${rounded(x)},${rounded(y)}`).join(' ');
  const dashes = dash ? ` stroke-dasharray="${dash}"` : '';
  return `<polyline points="${through}" fill="none" stroke="${colour}" stroke-width="${width}"${dashes}/>`;
}

/** A pair of axes, and marks placed in their units. */
export class Panel {
  constructor(
    private readonly box: Box,
    private readonly across: Axis,
    private readonly up: Axis,
  ) {}

  frame(labels: Labels): string[] {
    const { left, top, width, height } = this.box;
    const middle = 'text-anchor="middle"';
    const rule = (at: number) =>
      path([this.place(this.across.from, at), this.place(this.across.to, at)], { colour: '#ddd' }, 1);
    return [
      ...this.up.ticks.flatMap(({ at, label }) => [
        rule(at),
        text(left - 6, this.place(0, at)[1] + 4, label, 'text-anchor="end"'),
      ]),
      ...this.across.ticks.map(({ at, label }) => text(this.place(at, 0)[0], top + height + 18, label, middle)),
      labels.title && text(left, top - 10, labels.title, 'font-weight="bold"'),
      labels.across && text(left + width / 2, top + height + 38, labels.across, middle),
      labels.up && text(-top - height / 2, left - 44, labels.up, `${middle} transform="rotate(-90)"`),
    ].filter((mark): mark is string => Boolean(mark));
  }

  line(points: [number, number][], stroke: Omit<Stroke, 'label'>): string {
    return path(
      points.map(([x, y]) => this.place(x, y)),
      stroke,
      2,
    );
  }

  dot(across: number, up: number, colour: string): string {
    const [x, y] = this.place(across, up).map(rounded);
    return `<circle cx="${x}" cy="${y}" r="3" fill="${colour}" fill-opacity="0.55"/>`;
  }

  private place(x: number, y: number): [number, number] {
    const { box, across, up } = this;
    return [
      box.left + (box.width * (x - across.from)) / (across.to - across.from),
      box.top + (box.height * (up.to - y)) / (up.to - up.from),
    ];
  }
}

export function legend(left: number, top: number, strokes: Stroke[]): string[] {
  return strokes.flatMap((stroke, row) => {
    const y = top + 22 * row;
    return [
      path(
        [
          [left, y],
          [left + 30, y],
        ],
        stroke,
        2,
      ),
      text(left + 38, y + 4, stroke.label),
    ];
  });
}

export function svg(width: number, height: number, title: string, subtitle: string, marks: string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(16, 26, title, 'font-size="16" font-weight="bold"'),
    text(16, 45, subtitle, 'fill="#555"'),
    ...marks,
    '</svg>\n',
  ].join('\n');
}
