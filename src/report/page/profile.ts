import type { SideView } from '../../planning/types.js';
import { elevationRange } from '../../side-view.js';
import { markup, type Markup } from './markup.js';
import { plot } from './plot.js';
import { pathThrough, roundStep } from './scales.js';

/** The ground from the side, under a flown path or a row of stations. */
export function profile(label: string, { ground, path }: SideView, colour: string, as: 'path' | 'stations'): Markup {
  const span = Math.max(1, ground.at(-1)![0]);
  const [leastM, greatestM] = elevationRange([...ground, ...path]);
  const roomM = Math.max(1, (greatestM - leastM) * 0.08);
  const [lowM, highM] = [leastM - roomM, greatestM + roomM];
  const across = { span, step: roundStep(span / 10), name: (alongM: number) => `${alongM} m` };

  return plot({ label, across, lowM, highM }, (x, y) => {
    const through = (points: SideView['path']) =>
      pathThrough(points.map(([alongM, elevationM]) => [x(alongM), y(elevationM)]));
    const dot = ([alongM, elevationM]: [number, number]) =>
      markup`<circle cx="${x(alongM).toFixed(1)}" cy="${y(elevationM).toFixed(1)}" r="4" fill="${colour}"/>`;
    return [
      markup`<path class="ground" d="${through([[0, lowM], ...ground, [span, lowM]])}"/>`,
      as === 'stations' ? path.map(dot) : markup`<path class="curve" stroke="${colour}" d="${through(path)}"/>`,
    ];
  });
}
