import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { HoverlineError, messageOf } from '../errors.js';

/** How often a claim is looked for, in case the folder has been deleted. */
const RECLAIM_MS = 250;

/** Tells a process from a later one with its pid, where the system can say. Null once it has died. */
function incarnation(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const bootId = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8);
    return state === 'Z' ? null : `${bootId}${fields[18]}`;
  } catch {
    try {
      process.kill(pid, 0);
      return 'running';
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'EPERM' ? 'running' : null;
    }
  }
}

/**
 * Each claimant leaves an empty file and then looks for others, so two can never both win, a claim survives no
 * SIGKILL, and a full disk still has room for it. Returns the function that gives the folder up.
 */
export function lockStateFolder(stateDir: string): () => void {
  const folder = resolve(stateDir, 'lock');
  const own = `${process.pid}-${incarnation(process.pid)}`;
  const taken = (pid: number) =>
    new HoverlineError(
      'state-folder-in-use',
      `${stateDir}: another Hoverline (process ${pid}) is using this state folder. Stop it, or choose another with --state-dir.`,
    );
  const stake = () => {
    mkdirSync(folder, { recursive: true });
    closeSync(openSync(join(folder, own), 'wx'));
  };
  try {
    stake();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST' && syscall === 'open') throw taken(process.pid);
    const message = `${stateDir}: cannot be used as the state folder (${messageOf(error)}). Choose another with --state-dir.`;
    throw new HoverlineError('bad-state-folder', message);
  }

  const unlock = () => rmSync(join(folder, own), { force: true });
  for (const claim of readdirSync(folder).filter((name) => name !== own && /^[1-9]\d*-/.test(name))) {
    const pid = parseInt(claim);
    const living = incarnation(pid);
    if (claim === `${pid}-${living}` || living === 'running') {
      unlock();
      throw taken(pid);
    }
    rmSync(join(folder, claim), { force: true });
  }
  const reclaiming = setInterval(() => {
    try {
      if (!existsSync(join(folder, own))) stake();
    } catch {
      // The recorder reports a folder that cannot be written.
    }
  }, RECLAIM_MS).unref();
  return () => {
    clearInterval(reclaiming);
    unlock();
  };
}
