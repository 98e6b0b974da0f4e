import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import type { CasterAddress } from '../address.js';
import { ResponseReader, type Part } from './response.js';

interface Request {
  version: 1 | 2;
  /** Empty asks for the source table. */
  mountpoint: string;
  credentials?: string | undefined;
  gga?: string | undefined;
}

/** Calls the caster, and hands over its response as it comes. No redirect is followed. */
export function request(caster: CasterAddress, asked: Request, onPart: (part: Part) => void): Socket {
  const { secure, host, port, authority } = caster;
  const { version, mountpoint, credentials, gga } = asked;
  const lines = [
    `GET /${mountpoint} HTTP/${version === 2 ? '1.1' : '1.0'}`,
    `Host: ${authority}`,
    // NTRIP 1 casters serve only agents whose name begins so.
    'User-Agent: NTRIP Hoverline',
    version === 2 && 'Ntrip-Version: Ntrip/2.0',
    version === 2 && gga && `Ntrip-GGA: ${gga}`,
    credentials && `Authorization: Basic ${credentials}`,
    'Connection: close',
  ];
  const ask = (): void => void socket.write(`${lines.filter(Boolean).join('\r\n')}\r\n\r\n`);
  // Over TLS, `ask` runs only once the certificate has been verified.
  const socket: Socket = secure
    ? connectSecurely({ host, port, servername: isIP(host) ? undefined : host }, ask)
    : connect({ host, port }, ask);
  const reader = new ResponseReader();
  return socket.on('data', (bytes: Buffer) => reader.push(bytes).forEach(onPart));
}
