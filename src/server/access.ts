import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { HoverlineError } from '../errors.js';
import type { ServerSettings } from '../settings.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Served without the token. Only the console's own files are. */
    open?: boolean;
  }
}

export const STREAM_PROTOCOL = 'hoverline.v1';
const LOOPBACK = ['localhost', '127.0.0.1', '::1'];

export const isWildcard = (host: string): boolean => host === '0.0.0.0' || host === '::';
export const bracketed = (host: string): string => (isIPv6(host) ? `[${host}]` : host);

export function ownAddresses(): { address: string; internal: boolean }[] {
  return Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
}

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

function hostnameOf(host: string): string | undefined {
  return /[@/\\?#]/.test(host) ? undefined : parseUrl(`http://${bracketed(host)}`)?.hostname;
}

/** Stops a web page from reaching the daemon by pointing its own name at this machine. */
function isOwnHost(host: string, settings: ServerSettings): boolean {
  const asked = hostnameOf(host);
  // Read each time: a laptop's addresses change when it joins the tablet's network.
  const bound = isWildcard(settings.host) ? ownAddresses().map(({ address }) => address) : [settings.host];
  return !!asked && [...LOOPBACK, ...bound, ...settings.allowedHosts].some((name) => hostnameOf(name) === asked);
}

function isOwnOrigin(origin: string, host: string): boolean {
  const url = parseUrl(origin);
  return !!url && /^https?:$/.test(url.protocol) && url.host === parseUrl(`${url.protocol}//${host}`)?.host;
}

/** A browser can set no header on a WebSocket, so there the token comes as a subprotocol. */
function offeredToken({ headers }: FastifyRequest): string {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '');
  return (bearer ?? /(?:^|,)\s*token\.([\w-]+)/.exec(headers['sec-websocket-protocol'] ?? ''))?.[1] ?? '';
}

const digest = (text: string) => createHash('sha256').update(text).digest();

function refusal(request: FastifyRequest, settings: ServerSettings, token: string): HoverlineError | undefined {
  const { host = '', origin } = request.headers;
  if (!isOwnHost(host, settings)) {
    return new HoverlineError('bad-host', 'The daemon does not answer to this name: add it to server.allowedHosts.');
  }
  if (origin !== undefined && !isOwnOrigin(origin, host)) {
    return new HoverlineError('bad-origin', "Only the daemon's own console may call it from a browser.");
  }
  if (request.routeOptions.config.open || timingSafeEqual(digest(offeredToken(request)), digest(token))) {
    return undefined;
  }
  return new HoverlineError(
    'bad-token',
    'The token is missing or wrong: send "Authorization: Bearer TOKEN", with the token from daemon.json in the state folder.',
  );
}

/** Checks every request, WebSocket upgrades included, before its body is read. */
export function guard(app: FastifyInstance, settings: ServerSettings, token: string, tileOrigin?: string): void {
  const headers = {
    'content-security-policy': [
      "default-src 'none'",
      "script-src 'self'",
      "style-src 'self'",
      "connect-src 'self'",
      `img-src 'self' data: blob:${tileOrigin ? ` ${tileOrigin}` : ''}`,
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
    ].join('; '),
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cross-origin-resource-policy': 'same-origin',
    'cache-control': 'no-store',
  };
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(headers);
    done(refusal(request, settings, token));
  });
}
