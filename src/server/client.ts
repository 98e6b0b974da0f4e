import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { HoverlineError, messageOf } from '../errors.js';
import { ANSWER_WITHIN_MS, sendOrder, type Exchange } from '../order-deadline.js';
import { daemonFilePath, findDaemon, PUT_BACK_MS, type Daemon } from './daemon-file.js';
import type { ErrorBody } from './types.js';
import { MovedNobodyError } from '../unmoved.js';

const LOOKS = 4;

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

/** A daemon whose state folder has just been deleted is given the time to put its file back. */
export async function awaitDaemon(stateDir: string): Promise<Daemon> {
  for (let looks = 0; looks < LOOKS && !existsSync(daemonFilePath(stateDir)); looks++) await setTimeout(PUT_BACK_MS);
  return requireDaemon(stateDir);
}

/** GET, or with a body an order. */
export async function callDaemon<T>(daemon: Daemon, route: string, body?: object): Promise<T> {
  const exchange = exchangeWith(daemon);
  if (body) return sendOrder(exchange, route, body);
  return (await exchange(route, undefined, {}, AbortSignal.timeout(ANSWER_WITHIN_MS))) as T;
}

/** Uses node:http, which loads faster than fetch and heeds no proxy setting. */
function exchangeWith({ url, token }: Daemon): Exchange {
  return async (route, body, headers, signal) => {
    const answer = await new Promise((resolve, reject) => {
      const options = {
        method: body ? 'POST' : 'GET',
        headers: { ...headers, authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        signal,
        agent: false,
      };
      request(`${url}/api/v1/${route}`, options, (response) => resolve(json(response)))
        .on('error', reject)
        .end(body && JSON.stringify(body));
    }).catch((error: Error) => {
      const cause = error.name === 'AbortError' ? `within ${ANSWER_WITHIN_MS / 1000} s` : `(${messageOf(error)})`;
      throw new HoverlineError('no-answer', `The daemon at ${url} did not answer ${cause}: check that it still runs.`);
    });
    const { error, results } = answer as Partial<ErrorBody>;
    if (error) throw results ? new MovedNobodyError(results) : new HoverlineError(error.code, error.message);
    return answer;
  };
}
