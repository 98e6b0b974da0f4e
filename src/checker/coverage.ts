import type { Plan } from '../planning/types.js';
import type { Stretch } from '../site/types.js';
import type { Point } from './geometry.js';
import { milestones, type Project } from './ground.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

/** Over this length a geodesic is straight on the map. */
const STEP_M = 500;

/** Lays each station's disc on the ground. What a station says that it covers is not consulted. */
export function coverageProblems(plan: Plan, project: Project): string[] {
  const marks = milestones(plan.line, STEP_M);
  const points = marks.map(({ lat, lon }) => project({ lat, lon }));
  const lengthM = marks.at(-1)!.alongM;
  if (lengthM === 0) return ['The line has no length.'];

  const accountedFor = plan.dark.map(({ fromM, toM }) => ({
    fromM: fromM - POSITION_TOLERANCE_M,
    toM: toM + POSITION_TOLERANCE_M,
  }));
  for (const station of plan.stations) {
    const centre = project(station);
    const radiusM = station.radiusM - plan.rules.overlapM + POSITION_TOLERANCE_M;
    for (let index = 1; radiusM > 0 && index < points.length; index++) {
      const inside = chord(points[index - 1]!, points[index]!, centre, radiusM);
      if (!inside) continue;
      const along = (share: number) => marks[index - 1]!.alongM * (1 - share) + marks[index]!.alongM * share;
      accountedFor.push({ fromM: along(inside[0]), toM: along(inside[1]) });
    }
  }

  const problems = holes(accountedFor, lengthM).map(
    ({ fromM, toM }) => `No drone covers the line from ${metres(fromM)} to ${metres(toM)}.`,
  );
  if (Math.abs(plan.lengthM - lengthM) > POSITION_TOLERANCE_M + lengthM * 1e-4) {
    problems.push(`The line is ${metres(lengthM)} long, not ${metres(plan.lengthM)} as the plan says.`);
  }
  return problems;
}

/** The shares of the way from `from` to `to` between which the ground lies in the disc. */
function chord(from: Point, to: Point, centre: Point, radiusM: number): [number, number] | undefined {
  const [dx, dy, cx, cy] = [to.x - from.x, to.y - from.y, centre.x - from.x, centre.y - from.y];
  const length = Math.sqrt(dx * dx + dy * dy);
  const aside = (cx * dy - cy * dx) / length;
  if (!(Math.abs(aside) <= radiusM)) return undefined;
  const ahead = (cx * dx + cy * dy) / length;
  const half = Math.sqrt(radiusM ** 2 - aside ** 2);
  const [enters, leaves] = [Math.max(0, (ahead - half) / length), Math.min(1, (ahead + half) / length)];
  return enters <= leaves ? [enters, leaves] : undefined;
}

function holes(stretches: Stretch[], lengthM: number): Stretch[] {
  const found: Stretch[] = [];
  let reachedM = 0;
  for (const { fromM, toM } of [...stretches.toSorted((a, b) => a.fromM - b.fromM), { fromM: lengthM, toM: lengthM }]) {
    const nextM = Math.min(fromM, lengthM);
    if (nextM > reachedM + 1e-6) found.push({ fromM: reachedM, toM: nextM });
    reachedM = Math.max(reachedM, nextM, toM);
  }
  return found;
}
