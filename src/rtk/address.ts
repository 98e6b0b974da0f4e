import { HoverlineError } from '../errors.js';
import { parseLinkAddress, type LinkAddress } from '../mavlink/links/address.js';

export interface CasterAddress {
  kind: 'ntrip';
  secure: boolean;
  host: string;
  port: number;
  /** The host and the port as a URL holds them. */
  authority: string;
  mountpoint: string;
  /** `user:password` in Base64. */
  credentials: string | undefined;
}

/** `name` is safe to show. */
export type SourceAddress = (CasterAddress | LinkAddress) & { name: string };

const DEFAULT_PORTS = { plain: 2101, secure: 443 };

/** It never repeats the address, since a misspelt one may still hold a password. */
const refusal = (reason: string): HoverlineError => new HoverlineError('bad-rtk-source', `The RTK source ${reason}.`);

export function parseSourceAddress(address: string): SourceAddress {
  const text = address.trim();
  if (/^ntrips?:\/\//i.test(text)) return parseCaster(text);
  const direct = text.includes('@') ? undefined : asLink(text);
  if (direct?.kind === 'serial' || direct?.kind === 'tcp-out') return { ...direct, name: text };
  throw refusal('is not understood. Write /dev/ttyACM0,115200, tcp:HOST:PORT or ntrip://USER:PASSWORD@HOST/MOUNTPOINT');
}

/** A serial port opens once, and many TCP servers take one client, so the drones could lose their link to it. */
export function assertNotALink(source: SourceAddress, links: LinkAddress[]): void {
  const placeOf = (address: SourceAddress | LinkAddress): string =>
    address.kind === 'serial' ? address.path : `${address.kind} ${address.host} ${address.port}`;
  if (links.some((link) => placeOf(link) === placeOf(source))) {
    throw refusal(`${source.name} is also a MAVLink link. Give the base station's own port`);
  }
}

function asLink(text: string): LinkAddress | undefined {
  try {
    return parseLinkAddress(text);
  } catch {
    return undefined;
  }
}

function parseCaster(text: string): SourceAddress {
  // Split at the last @, so that a password may hold any sign without being escaped.
  const [, scheme, login, ipv6, name, portText, mountpoint] =
    /^(\w+):\/\/(?:(.*)@)?(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d+))?\/([\w.~%+-]+)$/i.exec(text) ?? [];
  if (!scheme || !mountpoint) {
    throw refusal('needs a host and a mountpoint. Write ntrip://USER:PASSWORD@HOST:PORT/MOUNTPOINT');
  }
  const secure = scheme.toLowerCase() === 'ntrips';
  const port = Number(portText ?? (secure ? DEFAULT_PORTS.secure : DEFAULT_PORTS.plain));
  if (port < 1 || port > 65_535) throw refusal('needs a port from 1 to 65535');
  const authority = `${ipv6 ? `[${ipv6}]` : name}:${port}`;
  return {
    kind: 'ntrip',
    name: `${scheme.toLowerCase()}://${authority}/${mountpoint}`,
    secure,
    host: ipv6 ?? name!,
    port,
    authority,
    mountpoint,
    credentials: login
      ? Buffer.from(unescaped(login.includes(':') ? login : `${login}:`)).toString('base64')
      : undefined,
  };
}

function unescaped(login: string): string {
  try {
    return decodeURIComponent(login);
  } catch {
    return login;
  }
}
