import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HoverlineError, messageOf } from '../errors.js';
import { fleetCsv } from '../formats/fleet.js';
import { tracksGpx, tracksKml } from './flight-log/track-files.js';
import { reportHtml } from './html.js';
import { reportTables } from './tables.js';
import type { Report } from './types.js';

export const PAGE_FILE = 'report.html';
export const FLEET_FILE = 'fleet-fitted.csv';

type Files = [name: string, content: string][];

function filesOf(report: Report): Files {
  return Object.entries({
    [PAGE_FILE]: reportHtml(report),
    'report.json': `${JSON.stringify(report)}\n`,
    ...reportTables(report),
    'tracks.kml': tracksKml(report),
    'tracks.gpx': tracksGpx(report),
    ...(report.fleet.length > 0 && { [FLEET_FILE]: fleetCsv(report.fleet) }),
  });
}

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** The first thing that writing would destroy. A file that already says the same is not in the way. */
function obstacleIn(folder: string, files: Files): string | undefined {
  const holds = (path: string, content: string) => lstatSync(path).isFile() && readFileSync(path, 'utf8') === content;
  const found = files.find(([name, content]) => exists(join(folder, name)) && !holds(join(folder, name), content));
  return found && join(folder, found[0]);
}

/**
 * Never overwrites: even an earlier report may have been edited. Where something is in the way, a folder that the user
 * named is refused, and one that they did not gets a number. Returns the folder used.
 */
export function saveReport(report: Report, folder: string, { named }: { named: boolean }): string {
  const files = filesOf(report);
  const written: string[] = [];
  let chosen = folder;
  try {
    for (let number = 2, obstacle; (obstacle = obstacleIn(chosen, files)); number++) {
      if (named)
        throw new HoverlineError(
          'file-exists',
          `${obstacle}: it exists already; move it, or choose another --output folder.`,
        );
      chosen = `${folder}-${number}`;
    }
    mkdirSync(chosen, { recursive: true });
    for (const [name, content] of files) {
      const path = join(chosen, name);
      if (exists(path)) continue;
      written.push(path);
      writeFileSync(path, content, { flag: 'wx' });
    }
    return chosen;
  } catch (error) {
    if (error instanceof HoverlineError) throw error;
    // Half a report would stand in the way of the next try. A file that someone else has just made is not ours.
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') written.pop();
    for (const path of written) if (exists(path)) rmSync(path);
    throw new HoverlineError(
      'cannot-write',
      `${chosen}: the report cannot be written there (${messageOf(error)}); choose another folder with --output.`,
    );
  }
}
