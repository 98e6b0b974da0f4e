import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { HoverlineError } from '../../src/errors.js';

const INSTRUCTIONS = 'https://ardupilot.org/dev/docs/SITL-setup-landingpage.html';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** ArduCopter's SITL program: the one that ARDUCOPTER names, or else `arducopter` on PATH. */
export function findArducopter(env: NodeJS.ProcessEnv = process.env): string | undefined {
  const name = process.platform === 'win32' ? 'arducopter.exe' : 'arducopter';
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const found = (env.ARDUCOPTER ? [env.ARDUCOPTER] : folders.map((folder) => join(folder, name))).find(isProgram);
  return found && resolve(found);
}

export function requireArducopter(env: NodeJS.ProcessEnv = process.env): string {
  const found = findArducopter(env);
  if (found) return found;
  const cause = env.ARDUCOPTER
    ? `ARDUCOPTER names ${env.ARDUCOPTER}, which is not a program`
    : 'ARDUCOPTER is not set and there is no arducopter on PATH';
  throw new HoverlineError(
    'no-arducopter',
    `ArduCopter SITL was not found: ${cause}; build it as ${INSTRUCTIONS} says, and set ARDUCOPTER to the program`,
  );
}
