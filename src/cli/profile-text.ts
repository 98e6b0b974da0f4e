import type { Profiles, SideView } from '../planning/types.js';
import { elevationRange, greatestClimb, partBetween } from '../side-view.js';

const COLUMNS = 60;
const ROWS = 7;
const EIGHTHS = ' ▁▂▃▄▅▆▇█';
const STATION = 'o';
const ROUTE = '·';

/** Each column shows the highest ground in it, so that no ridge falls between two. */
function picture({ ground, path }: SideView, mark: typeof STATION | typeof ROUTE): string[] {
  const lengthM = Math.max(1, ground.at(-1)![0]);
  const [leastM, topM] = elevationRange([...ground, ...path]);
  // The lowest ground is an eighth of a row thick, and the highest mark is in the middle of the top row.
  const rowM = Math.max(1, topM - leastM) / (ROWS - 0.5 - 1 / 8);
  const level = (elevationM: number) => (elevationM - leastM) / rowM + 1 / 8;
  const columnOf = (alongM: number) => Math.max(0, Math.min(COLUMNS - 1, Math.floor((alongM / lengthM) * COLUMNS)));

  const columns = Array.from({ length: COLUMNS }, (_, column) => {
    const [fromM, toM] = [(column * lengthM) / COLUMNS, ((column + 1) * lengthM) / COLUMNS];
    const eighths = Math.round(8 * level(elevationRange(partBetween(ground, fromM, toM))[1]));
    const cells = Array.from({ length: ROWS }, (_, row) => EIGHTHS[Math.max(0, Math.min(8, eighths - 8 * row))]!);
    const spans =
      mark === ROUTE
        ? [elevationRange(partBetween(path, fromM, toM))]
        : path.filter(([alongM]) => columnOf(alongM) === column).map((point) => elevationRange([point]));
    // A mark that shares a cell with the ground goes above it, or it would seem to be buried.
    const rowOf = (elevationM: number) =>
      Math.min(ROWS - 1, Math.max(Math.ceil(eighths / 8), Math.floor(level(elevationM))));
    for (const [lowM, highM] of spans) cells.fill(mark, rowOf(lowM), rowOf(highM) + 1);
    return cells;
  });

  const labels = { [ROWS - 1]: `${topM.toFixed(0)} m`, 0: `${leastM.toFixed(0)} m` };
  const rows = Array.from({ length: ROWS }, (_, row) =>
    `${(labels[row] ?? '').padStart(9)} │${columns.map((cells) => cells[row]).join('')}`.trimEnd(),
  );
  return [...rows.reverse(), `${' '.repeat(11)}0 m${`${lengthM.toFixed(0)} m`.padStart(COLUMNS - 3)}`];
}

/** The line from the side, and the route that has most to climb over. */
export function profileLines(profiles: Profiles): string[] {
  const lines = [
    `The ground along the line and the stations (${STATION}), above sea level:`,
    ...picture(profiles.line, STATION),
  ];
  const climb = greatestClimb(profiles);
  if (!climb) return lines;
  const route = `Drone ${climb.sysid}'s way ${climb.way === 'outbound' ? 'out' : 'home'} (${ROUTE})`;
  return [
    ...lines,
    `${route} has most to climb over, where the ground rises ${climb.riseM.toFixed(0)} m:`,
    ...picture(climb.view, ROUTE),
  ];
}
