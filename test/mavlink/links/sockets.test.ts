import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { collect, commandTo, speaker } from '../rig.js';
import { eventually, freePort, messageIds, stationOn, tcpServer, udpSocket } from './real-links.js';

const HEARTBEAT = 0;
const COMMAND = common.CommandLong.MSG_ID;

describe('UDP', () => {
  it('follows a vehicle to another port, and sends heartbeats to every peer', async () => {
    const port = await freePort(udpSocket);
    const { clock, network, frames } = stationOn(`udpin:127.0.0.1:${port}`);
    await network.opened();
    const [before, other, after] = [await udpSocket(), await udpSocket(), await udpSocket()];
    const one = speaker(1);
    before.socket.send(one(), port, '127.0.0.1');
    other.socket.send(speaker(2)(), port, '127.0.0.1');
    await eventually(() => frames.length === 2);
    after.socket.send(one(), port, '127.0.0.1');
    await eventually(() => frames.length === 3);
    network.send(1, commandTo(1));
    await clock.advance(0);
    await eventually(() => [before, other, after].every(({ ids }) => ids.includes(HEARTBEAT)));
    expect([before.ids, other.ids, after.ids]).toEqual([[HEARTBEAT], [HEARTBEAT], [COMMAND, HEARTBEAT]]);
  });

  it('calls out, and hears the answer', async () => {
    const vehicle = await udpSocket();
    vehicle.socket.once('message', (_, from) => vehicle.socket.send(speaker(7)(), from.port, from.address));
    const { clock, network, frames } = stationOn(`udpout://localhost:${vehicle.port}`);
    await network.opened();
    await clock.advance(0);
    await eventually(() => frames.length);
    network.send(7, commandTo(7));
    await network.close();
    await eventually(() => vehicle.ids.length === 2);
    expect(vehicle.ids).toEqual([HEARTBEAT, COMMAND]);
    expect(clock.pendingTimers).toBe(0);
  });

  // Only Linux has a broadcast address, and more than one host, on its loopback interface.
  it.for([
    ['a peer that answers from another port', '127.0.0.1', '127.0.0.1'],
    ['a broadcast address', '127.255.255.255', '127.0.0.2'],
  ])('keeps calling %s as it was typed', async ([, typed, answering], { skip }) => {
    skip(typed !== answering && process.platform !== 'linux');
    const [ear, mouth] = [await udpSocket(0, typed), await udpSocket(0, answering)];
    ear.socket.once('message', (_, from) => mouth.socket.send(speaker(7)(), from.port, from.address));
    const { clock, network, frames, state } = stationOn(`udpout:${typed}:${ear.port}`);
    await network.opened();
    await clock.advance(0);
    await eventually(() => frames.length || state().kind === 'down');
    expect(state()).toEqual({ kind: 'open' });
    network.send(7, commandTo(7));
    await eventually(() => [...ear.ids, ...mouth.ids].includes(COMMAND));
    expect([ear.ids, mouth.ids]).toEqual([[HEARTBEAT, COMMAND], []]);
  });
});

it('forwards between a vehicle and a station at --out udpout, both ways', async () => {
  const [port, vehicle, other] = [await freePort(udpSocket), await udpSocket(), await udpSocket()];
  const { network } = stationOn(`udpin:127.0.0.1:${port}`, [`udpout:127.0.0.1:${other.port}`]);
  const foreign = collect(network.foreign$);
  await network.opened();
  const order = speaker(255, 190)(commandTo(1));
  other.socket.once('message', (_, from) => other.socket.send(order, from.port, from.address));
  vehicle.socket.send(speaker(1)(), port, '127.0.0.1');
  await eventually(() => vehicle.ids.length);
  expect([other.ids, vehicle.ids, foreign.map(({ frame }) => frame.bytes)]).toEqual([[HEARTBEAT], [COMMAND], [order]]);
});

describe('TCP', () => {
  it('waits for a server, and reconnects when it restarts without delivering old commands', async () => {
    const first = await tcpServer();
    await first.close();
    const { network, state, reopened, frames } = stationOn(`tcp:127.0.0.1:${first.port}`);
    await network.opened();
    expect(state()).toMatchObject({
      kind: 'down',
      fatal: false,
      error: { message: expect.stringContaining('nothing is listening') },
    });
    const say = speaker(1);
    for (const life of [1, 2]) {
      const server = await tcpServer(first.port);
      await reopened();
      const client = await eventually(() => server.clients[0]);
      client.socket.write(say());
      await eventually(() => frames.length === life);
      network.send(1, commandTo(1));
      await eventually(() => client.ids.includes(COMMAND));
      await server.close();
      await eventually(() => state().kind === 'down');
      expect(client.ids.filter((id) => id === COMMAND)).toHaveLength(1);
      network.send(1, commandTo(1));
    }
  });

  it('gives up a connection that has gone quiet within 5 s', async () => {
    const server = await tcpServer();
    const { clock, state, reopened, frames } = stationOn(`tcpout://127.0.0.1:${server.port}`);
    (await eventually(() => server.clients[0])).socket.write(speaker(1)());
    await eventually(() => frames.length);
    await clock.advance(5000);
    expect(state().error.message).toMatch(/gone quiet/);
    await reopened();
    await eventually(() => server.clients.length === 2);
  });

  it('serves several vehicles, and survives a reset', async () => {
    const port = await freePort(tcpServer);
    const { clock, network, state, frames } = stationOn(`tcpin:127.0.0.1:${port}`);
    await network.opened();
    const sockets = [1, 2, 3].map(() => connect(port, '127.0.0.1'));
    onTestFinished(() => sockets.forEach((socket) => socket.destroy()));
    const ids = sockets.map((socket) => messageIds(socket));
    sockets.forEach((socket, index) => socket.write(speaker(index + 1)()));
    await eventually(() => frames.length === 3);
    sockets[2].resetAndDestroy();
    for (const sysid of [2, 3]) network.send(sysid, commandTo(sysid));
    await clock.advance(0);
    await eventually(() => ids[0].includes(HEARTBEAT) && ids[1].includes(HEARTBEAT));
    expect([ids[0], ids[1], state().kind]).toEqual([[HEARTBEAT], [COMMAND, HEARTBEAT], 'open']);
  });
});

describe.each([
  ['udpin', udpSocket],
  ['tcpin', tcpServer],
])('%s', (scheme, listen) => {
  it('names a port in use, and takes it once it is free', async () => {
    const holder = await listen();
    const address = `${scheme}:127.0.0.1:${holder.port}`;
    const { network, reopened } = stationOn(address);
    await expect(network.opened()).rejects.toMatchObject({
      code: 'link-in-use',
      message: expect.stringContaining(`Link ${address}: the port is already in use`),
    });
    await holder.close();
    await reopened();
  });

  it('leaves nothing behind when closed while opening', async () => {
    const port = await freePort(listen);
    const { clock, network } = stationOn(`${scheme}:127.0.0.1:${port}`);
    await network.close();
    expect([(await listen(port)).port, clock.pendingTimers]).toEqual([port, 0]);
  });
});
