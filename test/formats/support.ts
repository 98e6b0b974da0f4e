import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, onTestFinished, vi } from 'vitest';
import { HoverlineError } from '../../src/errors.js';

export const bytes = (content) =>
  content instanceof Uint8Array
    ? content
    : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));

/** The message with which `read` refuses, which must be one line from a HoverlineError. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (!(error instanceof HoverlineError)) throw error;
    expect(error.message).not.toMatch(/\p{Cc}/u);
    return error.message;
  }
  return expect.unreachable('it was accepted');
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-formats-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a command in this process, and gives what it printed. */
export async function runCommand(register, ...words) {
  const printed = { stdout: '', stderr: '' };
  for (const stream of Object.keys(printed))
    vi.spyOn(process[stream], 'write').mockImplementation((text) => Boolean((printed[stream] += text)));
  const program = new Command();
  register(program);
  await program.parseAsync(words, { from: 'user' }).finally(() => vi.restoreAllMocks());
  return printed;
}

export const LINE = [
  { lat: -35.363261, lon: 149.16523 },
  { lat: -35.3633, lon: 149.1661 },
  { lat: -35.363261, lon: 149.1674306 },
];

export const lineString = (points) => ({ type: 'LineString', coordinates: points.map(({ lat, lon }) => [lon, lat]) });
export const feature = (geometry, name?) => ({ type: 'Feature', properties: { name }, geometry });
export const collection = (...features) => ({ type: 'FeatureCollection', features });

export const kml = (body) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n${body}</Document></kml>`;
export const placemark = (coordinates, name = 'Road') =>
  `<Placemark><name>${name}</name><LineString><coordinates>${coordinates}</coordinates></LineString></Placemark>`;
export const gpxPoints = (tag, points) =>
  points.map(({ lat, lon }) => `<${tag} lat="${lat}" lon="${lon}"><ele>584</ele></${tag}>`).join('\n');
export const gpx = (body) => `<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">\n${body}</gpx>`;

const missionItem = (command, { lat, lon }) => ({
  type: 'SimpleItem',
  command,
  frame: 3,
  params: [0, 0, 0, null, lat, lon, 584],
});
const ELSEWHERE = { lat: -35.36, lon: 149.16 };

/** Each format, with a height on every point and with what usually stands beside a line. */
export const WRITERS = {
  'line.geojson': (points) =>
    JSON.stringify(
      collection(
        feature({ type: 'Point', coordinates: [149.16, -35.36] }),
        feature(null),
        feature({ type: 'LineString', coordinates: points.map(({ lat, lon }) => [lon, lat, 584]) }),
      ),
    ),
  'line.kml': (points) =>
    kml(
      '<Placemark><Point><coordinates>149.16,-35.36,0</coordinates></Point></Placemark>' +
        `<Folder>${placemark(points.map(({ lat, lon }) => `${lon},${lat},584`).join('\n'))}</Folder>`,
    ),
  'line.gpx': (points) =>
    gpx(`${gpxPoints('wpt', [ELSEWHERE])}<trk><trkseg>${gpxPoints('trkpt', points)}</trkseg></trk>`),
  'line.csv': (points) => `lat,lon,alt\n${points.map(({ lat, lon }) => `${lat},${lon},584\n`).join('')}`,
  'line.plan': (points) =>
    JSON.stringify({
      fileType: 'Plan',
      mission: {
        items: [
          missionItem(22, ELSEWHERE),
          missionItem(201, ELSEWHERE),
          ...points.map((point) => missionItem(16, point)),
          missionItem(21, ELSEWHERE),
        ],
      },
    }),
  'line.waypoints': (points) =>
    `QGC WPL 110\n${[[16, ELSEWHERE], [22, { lat: 0, lon: 0 }], ...points.map((point) => [16, point]), [21, ELSEWHERE]]
      .map(([command, { lat, lon }], seq) => [seq, 0, 3, command, 0, 0, 0, 0, lat, lon, 584, 1].join('\t'))
      .join('\n')}\n`,
};
