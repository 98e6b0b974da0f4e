import { existsSync } from 'node:fs';
import { isIPv4, type AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { interval, type SchedulerLike } from 'rxjs';
import { realTimeScheduler } from '../clock.js';
import { HoverlineError, messageOf } from '../errors.js';
import { packagePath } from '../package-path.js';
import type { ServerSettings } from '../settings.js';
import type { GroundStation } from '../station/types.js';
import { bracketed, isWildcard, ownAddresses } from './access.js';
import { createApp } from './app.js';
import { consoleUrlOf, daemonFilePath, PUT_BACK_MS, tokenFor, writeDaemonFile } from './daemon-file.js';

export interface ServerOptions {
  server: ServerSettings;
  stateDir: string;
  /** Paces the stream to clients, which wants real time even where the station's clock is sped up. */
  scheduler?: SchedulerLike;
  consoleDir?: string;
}

export interface RunningServer {
  url: string;
  /** Holds the token: for the operator's eyes, never for a log. */
  consoleUrl: string;
  /** Where the daemon listens on every interface, its addresses for other devices. */
  networkUrls: string[];
  /** What went wrong without stopping the server. */
  warnings: string[];
  /** Leaves the station running. */
  close(): Promise<void>;
}

function cannotListen(error: unknown, { host, port }: ServerSettings): HoverlineError {
  const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
  const cause = inUse
    ? 'the port is in use. Choose another with --port'
    : `${messageOf(error)}. Check --host and --port`;
  return new HoverlineError('cannot-listen', `The daemon cannot listen on ${bracketed(host)}:${port}: ${cause}.`);
}

/** Serves the API and the console, and leaves its address in the state folder for the control commands. */
export async function startServer(station: GroundStation, options: ServerOptions): Promise<RunningServer> {
  const { server, scheduler = realTimeScheduler(), consoleDir = packagePath('dist', 'console') } = options;
  const stateDir = resolve(options.stateDir);
  const token = tokenFor(stateDir);
  const app = await createApp(station, { server, token, scheduler, consoleDir });
  await app.ready();
  try {
    await app.listen({ host: server.host, port: server.port });
  } catch (error) {
    await app.close();
    throw cannotListen(error, server);
  }

  const urlAt = (host: string) => `http://${bracketed(host)}:${(app.server.address() as AddressInfo).port}`;
  const url = urlAt(isWildcard(server.host) ? '127.0.0.1' : server.host);
  const others = isWildcard(server.host) ? ownAddresses().filter((own) => !own.internal && isIPv4(own.address)) : [];
  const warnings: string[] = [];
  const leaveAddress = () => writeDaemonFile(stateDir, { url, token, pid: process.pid });
  try {
    leaveAddress();
  } catch (error) {
    // A full disk must not take the console's recall button away.
    const path = daemonFilePath(stateDir);
    warnings.push(`${path} cannot be written, so the control commands will not find this daemon: ${messageOf(error)}`);
  }

  const keeping = interval(PUT_BACK_MS, scheduler).subscribe(() => {
    try {
      if (!existsSync(daemonFilePath(stateDir))) leaveAddress();
    } catch {
      // The next look tries again.
    }
  });

  let closing: Promise<void> | undefined;
  async function close(): Promise<void> {
    keeping.unsubscribe();
    await app.close();
    try {
      writeDaemonFile(stateDir, { token });
    } catch {
      // The address that stays behind names a process that is about to end.
    }
  }
  return {
    url,
    consoleUrl: consoleUrlOf({ url, token }),
    networkUrls: others.map(({ address }) => urlAt(address)),
    warnings,
    close: () => (closing ??= close()),
  };
}
