import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { common } from '../../src/mavlink/codec.js';
import { parseSourceAddress } from '../../src/rtk/address.js';
import { Relay } from '../../src/rtk/relay.js';
import { eventually } from '../mavlink/links/real-links.js';
import { collect, rig } from '../mavlink/rig.js';
import { reassembled } from './rtcm-samples.js';

export const PASSWORD = 'kq7:Z/w@rd';
export const LOGIN = `surveyor:${PASSWORD}`;

/** A server on loopback. Each of its `calls` has a `socket` and the `text` that came over it. */
export async function localServer(onRequest = () => {}, create = createServer) {
  const calls = [];
  const server = create((socket) => {
    const call = { socket, text: '' };
    calls.push(call);
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      const wasWhole = call.text.includes('\r\n\r\n');
      call.text += bytes;
      if (!wasWhole && call.text.includes('\r\n\r\n')) onRequest(call);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const { socket } of calls) socket.destroy();
    server.close();
  });
  return { calls, port: server.address().port };
}

export const chunked = (bytes) =>
  Buffer.concat([`${bytes.length.toString(16)}\r\n`, bytes, '\r\n'].map((part) => Buffer.from(part)));

/** It serves /BASE to LOGIN, and its `streams` are the calls that it accepted. `nmea` undefined leaves BASE unlisted. */
export async function localCaster({ version, nmea = undefined, greeting = undefined, create = undefined }) {
  const row = (name, asks) =>
    `STR;${name};Town;RTCM 3.2;1074(1);2;GPS;NET;AUS;-35.36;149.16;${asks};0;X;none;B;N;0;\r\n`;
  const table = `${row('BASE2', 1)}${nmea === undefined ? '' : row('BASE', nmea)}ENDSOURCETABLE\r\n`;
  const streams = [];
  const server = await localServer(({ socket, text }) => {
    const path = text.split(' ')[1];
    if (path === '/' && version === 2) {
      return socket.end(`HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\n${table}`);
    }
    if (path !== '/BASE') {
      return socket.end(version === 2 ? 'HTTP/1.1 404 Not Found\r\n\r\n' : `SOURCETABLE 200 OK\r\n\r\n${table}`);
    }
    if (!text.includes(`Authorization: Basic ${btoa(LOGIN)}\r\n`)) {
      return socket.end(`HTTP/1.${version - 1} 401 ${atob(/Basic (\S+)/.exec(text)?.[1] ?? '')} is unknown\r\n\r\n`);
    }
    socket.write(version === 2 ? 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n' : 'ICY 200 OK\r\n');
    const stream = server.calls.find((call) => call.socket === socket);
    stream.send = (bytes) => socket.write(version === 2 ? chunked(bytes) : bytes);
    if (greeting) stream.send(greeting);
    streams.push(stream);
  }, create);
  return { ...server, streams, address: `ntrip://${LOGIN}@127.0.0.1:${server.port}/BASE` };
}

/** A relay from a real source to links in memory, on a stepped clock. */
export function relayFrom(address, rover = () => undefined) {
  const { clock, network, link, second, out } = rig();
  const relay = new Relay(parseSourceAddress(address), network.broadcasters(), rover, clock);
  onTestFinished(() => Promise.all([relay.close(), network.close()]));
  const relayed = (on = link) => reassembled(on.sent(common.GpsRtcmData));
  /** Steps the clock, with turns for real I/O between. */
  const until = (condition) => eventually(async () => condition() || void (await clock.advance(100)));
  return { clock, relay, second, out, relayed, until, notices: collect(relay.notice$) };
}
