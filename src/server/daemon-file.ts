import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Daemon {
  url: string;
  token: string;
  pid: number;
}

/** How often a daemon looks whether its file has been deleted. */
export const PUT_BACK_MS = 250;
const FORMAT = { format: 'hoverline-daemon', version: 1 };
const TOKEN = /^[\w-]{43}$/;

export const daemonFilePath = (stateDir: string): string => join(stateDir, 'daemon.json');

/** A browser never sends the fragment, so the token reaches no proxy's log. */
export const consoleUrlOf = ({ url, token }: Omit<Daemon, 'pid'>): string => `${url}/#token=${token}`;

function read(stateDir: string): Partial<Daemon> {
  try {
    return { ...(JSON.parse(readFileSync(daemonFilePath(stateDir), 'utf8')) as Partial<Daemon>) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EACCES') throw error;
    return {};
  }
}

/** The token outlives a restart, so that an open console finds the daemon again in mid-flight. */
export function tokenFor(stateDir: string): string {
  try {
    const { token } = read(stateDir);
    const secret = process.platform === 'win32' || (statSync(daemonFilePath(stateDir)).mode & 0o077) === 0;
    if (secret && typeof token === 'string' && TOKEN.test(token)) return token;
  } catch {
    // No usable file: a new token follows.
  }
  return randomBytes(32).toString('base64url');
}

/** With only a token, the file says that no daemon runs. */
export function writeDaemonFile(stateDir: string, daemon: Daemon | Pick<Daemon, 'token'>): void {
  const draft = `${daemonFilePath(stateDir)}.new`;
  mkdirSync(stateDir, { recursive: true });
  rmSync(draft, { force: true });
  writeFileSync(draft, `${JSON.stringify({ ...FORMAT, ...daemon })}\n`, { mode: 0o600, flag: 'wx' });
  renameSync(draft, daemonFilePath(stateDir));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A killed daemon leaves its address behind, and whatever has that port now must not be sent the token. */
export function findDaemon(stateDir: string): Daemon | undefined {
  const { url, token, pid } = read(stateDir);
  if (typeof url !== 'string' || typeof token !== 'string' || typeof pid !== 'number') return undefined;
  return pid > 0 && isAlive(pid) ? { url, token, pid } : undefined;
}
