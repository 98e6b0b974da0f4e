import { HoverlineError } from '../../errors.js';

export interface SocketAddress {
  kind: 'udp-in' | 'udp-out' | 'tcp-in' | 'tcp-out';
  host: string;
  port: number;
}

export interface SerialAddress {
  kind: 'serial';
  path: string;
  baudRate: number;
}

export type LinkAddress = SocketAddress | SerialAddress;

const SCHEMES = new Map<string, SocketAddress['kind']>([
  ['udp', 'udp-in'],
  ['udpin', 'udp-in'],
  ['udpout', 'udp-out'],
  ['udpbcast', 'udp-out'],
  ['tcp', 'tcp-out'],
  ['tcpout', 'tcp-out'],
  ['tcpin', 'tcp-in'],
]);

/** What telemetry radios are set to when new. */
const DEFAULT_BAUD_RATE = 57_600;
const MIN_BAUD_RATE = 1200;
const MAX_BAUD_RATE = 12_000_000;
const EVERY_INTERFACE = '0.0.0.0';

/** A link to drones, or one that forwards them to another ground station. */
export type LinkRole = 'link' | 'out';

/** What HOST:PORT alone means, as in MAVProxy's --master and --out. */
const BARE_SCHEMES = { link: 'udpin', out: 'udpout' };

/** Takes MAVProxy's spellings and MAVSDK's. */
export function parseLinkAddress(address: string, role: LinkRole = 'link'): LinkAddress {
  const refuse = (reason: string): never => {
    throw new HoverlineError('bad-link', `Link ${JSON.stringify(address)}: ${reason}.`);
  };
  const text = address.trim();
  if (/\p{Cc}/u.test(text)) return refuse('it holds a control character. Type it again');

  // Device names may hold colons, as under /dev/serial/by-path, so only a long number at the end is a baud rate.
  const serial =
    /^serial:(?:\/\/)?(.*?)(?:,(.*)|:(\d{3,}))?$/i.exec(text) ??
    /^((?:\.{0,2}\/|\\\\\.\\).*?|COM\d+)(?:,(.*)|:(\d{3,}))?$/i.exec(text);
  if (serial) {
    const [, path, afterComma, afterColon] = serial;
    const baudRate = wholeNumber(afterComma ?? afterColon ?? String(DEFAULT_BAUD_RATE));
    if (!path) return refuse('it names no device. Write serial:///dev/ttyUSB0:57600');
    if (!(baudRate >= MIN_BAUD_RATE && baudRate <= MAX_BAUD_RATE)) {
      return refuse(`the baud rate must be a number from ${MIN_BAUD_RATE} to ${MAX_BAUD_RATE}, such as 57600`);
    }
    return { kind: 'serial', path, baudRate };
  }

  const bareHost = /^(\[[^\]]+\]|[\w.-]+):\d+$/.exec(text)?.[1];
  const spelt = bareHost && !SCHEMES.has(bareHost.toLowerCase()) ? `${BARE_SCHEMES[role]}:${text}` : text;
  const [, scheme = '', rest = ''] = /^([a-z]+):(?:\/\/)?(.*)$/i.exec(spelt) ?? [];
  const kind = SCHEMES.get(scheme.toLowerCase());
  if (!kind) {
    return refuse(
      'its kind is unknown. Write udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT, tcpin:HOST:PORT, /dev/ttyUSB0,57600 or COM3',
    );
  }
  const place = /^(?:\[([\w:.%]+)\]|([\w.-]*)):([^:]*)$/.exec(rest);
  if (!place) return refuse(`it needs a host and a port. Write ${scheme}:127.0.0.1:14550`);
  const host = place[1] ?? (place[2] || EVERY_INTERFACE);
  const port = wholeNumber(place[3]!);
  if (!(port >= 1 && port <= 65_535)) return refuse('the port must be a number from 1 to 65535');
  if (kind.endsWith('out') && host === EVERY_INTERFACE) {
    return refuse(`it needs the host to call. Name one, or listen with ${kind.slice(0, 3)}in`);
  }
  return { kind, host, port };
}

function wholeNumber(text: string): number {
  return /^\s*\d+$/.test(text) ? Number(text) : NaN;
}
