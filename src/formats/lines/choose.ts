import { counted, refusal, shown } from '../refusal.js';
import { bareName } from '../suggest.js';
import type { Drawing, DrawnLine } from './drawing.js';

const MOST_LISTED = 8;

function listed(lines: DrawnLine[], among = lines): string {
  const labels = lines
    .slice(0, MOST_LISTED)
    .map((line) => `${among.indexOf(line) + 1} ${line.name ? shown(line.name) : 'unnamed'}`);
  return labels.join(', ') + (lines.length > MOST_LISTED ? ', …' : '');
}

function noLine({ lines, others }: Drawing, fileName: string): Error {
  const kinds = [...others, ...lines.filter(({ points }) => points.length === 1).map(() => 'point')];
  const counts = [...new Set(kinds)].map((kind) => counted(kinds.filter((other) => other === kind).length, kind));
  const only = counts.length > 0 ? `, only ${counts.join(' and ')}` : '';
  return refusal(
    'no-line',
    fileName,
    `there is no line in the file${only}; draw a path of two or more points and save that`,
  );
}

/** The only line, or the one with this name or number. */
export function chooseLine(drawing: Drawing, fileName: string, lineName?: string): DrawnLine {
  const lines = drawing.lines.filter(({ points }) => points.length > 1);
  const [first] = lines;
  if (!first) throw noLine(drawing, fileName);

  if (!lineName) {
    // Many programs save one path twice, as a route and as a track.
    const isCopy = ({ points }: DrawnLine) =>
      points.length === first.points.length &&
      points.every(({ lat, lon }, at) => lat === first.points[at]!.lat && lon === first.points[at]!.lon);
    if (lines.every(isCopy)) return first;
    const cause = `the file holds ${lines.length} lines (${listed(lines)})`;
    throw refusal('several-lines', fileName, `${cause}; choose one by name or number with --line-name`);
  }

  const exact = lines.filter(({ name }) => name === lineName);
  const numbered = /^\d+$/.test(lineName) ? lines[Number(lineName) - 1] : undefined;
  if (exact.length !== 1 && numbered) return numbered;
  const named =
    exact.length > 0
      ? exact
      : lines.filter(({ name }) => name && bareName(name) && bareName(name) === bareName(lineName));
  if (named.length === 1) return named[0]!;
  if (named.length > 1) {
    const cause = `${named.length} lines are called ${shown(lineName)} (${listed(named, lines)})`;
    throw refusal('several-lines', fileName, `${cause}; choose one by number with --line-name`);
  }
  throw refusal(
    'no-line',
    fileName,
    `no line is called ${shown(lineName)}; choose by name or number from ${listed(lines)}`,
  );
}
