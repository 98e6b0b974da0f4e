import { request } from 'node:http';
import { resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { HoverlineError, messageOf } from '../errors.js';
import { daemonFilePath, findDaemon, type Daemon } from './daemon-file.js';
import type { ErrorBody } from './types.js';

const ANSWER_WITHIN_MS = 5000;

export function requireDaemon(stateDir: string): Daemon {
  let daemon: Daemon | undefined;
  try {
    daemon = findDaemon(stateDir);
  } catch {
    const message = `${daemonFilePath(stateDir)} belongs to another user: run this as the user that runs the daemon.`;
    throw new HoverlineError('no-access', message);
  }
  if (daemon) return daemon;
  throw new HoverlineError(
    'no-daemon',
    `No daemon is running with the state folder ${resolve(stateDir)}: start \`hoverline serve\` or \`hoverline deploy\`, ` +
      'or give the --state-dir or --config of the one that runs.',
  );
}

/** GET, or with a body POST. Uses node:http, which loads faster than fetch and heeds no proxy setting. */
export async function callDaemon<T>({ url, token }: Daemon, route: string, body?: object): Promise<T> {
  const answer = await new Promise<T | ErrorBody>((resolve, reject) => {
    const options = {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
      agent: false,
    };
    request(`${url}/api/v1/${route}`, options, (response) => resolve(json(response) as Promise<T>))
      .on('error', reject)
      .end(body && JSON.stringify(body));
  }).catch((error: Error) => {
    const cause = error.name === 'AbortError' ? `within ${ANSWER_WITHIN_MS / 1000} s` : `(${messageOf(error)})`;
    throw new HoverlineError('no-answer', `The daemon at ${url} did not answer ${cause}: check that it still runs.`);
  });
  const { error } = answer as Partial<ErrorBody>;
  if (error) throw new HoverlineError(error.code, error.message);
  return answer as T;
}
