// Reading a plan's profiles. The console bundles this, so it imports only types.
import type { Profiles, SideView } from './planning/types.js';

type Polyline = SideView['ground'];

/** Beyond either end, that of the end. */
export function elevationAlong(points: Polyline, alongM: number): number {
  let [low, high] = [0, points.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle]![0] <= alongM) low = middle;
    else high = middle;
  }
  const [[fromM, startM], [toM, endM]] = [points[low]!, points[high]!];
  return startM + (endM - startM) * Math.min(1, Math.max(0, (alongM - fromM) / (toM - fromM || 1)));
}

/** The part between two distances, with a point at each. */
export function partBetween(points: Polyline, fromM: number, toM: number): Polyline {
  const inside = points.filter(([alongM]) => alongM >= fromM && alongM <= toM);
  return [[fromM, elevationAlong(points, fromM)], ...inside, [toM, elevationAlong(points, toM)]];
}

export function elevationRange(points: Polyline): [lowM: number, highM: number] {
  let [lowM, highM] = [Infinity, -Infinity];
  for (const [, elevationM] of points) [lowM, highM] = [Math.min(lowM, elevationM), Math.max(highM, elevationM)];
  return [lowM, highM];
}

export interface Climb {
  sysid: number;
  way: 'outbound' | 'homebound';
  view: SideView;
  /** Of the highest ground under the route, above the ground at its start. */
  riseM: number;
}

/** The route that has most ground to climb over. */
export function greatestClimb({ routes }: Profiles): Climb | undefined {
  const climbs = routes.flatMap((route) =>
    (['outbound', 'homebound'] as const).flatMap((way) => {
      const view = route[way];
      const [start] = view.ground;
      return start ? { sysid: route.sysid, way, view, riseM: elevationRange(view.ground)[1] - start[1] } : [];
    }),
  );
  return climbs.toSorted((a, b) => b.riseM - a.riseM)[0];
}
