import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const aboveSrc = dirname(dirname(fileURLToPath(import.meta.url)));
const runsFromBuild = import.meta.url.endsWith('.js') && basename(aboveSrc) === 'dist';

/** A path inside the installed package, whether this runs from the build or from the source. */
export function packagePath(...parts: string[]): string {
  return join(runsFromBuild ? dirname(aboveSrc) : aboveSrc, ...parts);
}
