// Embedded copters in real time, each on a UDP socket of its own.
import { createSocket } from 'node:dgram';
import { createSwarm, padsInRow } from '../../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../../src/clock.js';

const [port, count, spacingM] = process.argv.slice(2).map(Number);
const copters = padsInRow(count, spacingM);
const swarm = createSwarm({ scheduler: realTimeScheduler(), copters, skipBoot: true });
const link = swarm.link();
const sockets = new Map();

link.data$.subscribe(({ peer, bytes }) => {
  if (!sockets.has(peer)) {
    const socket = createSocket('udp4').on('message', (heard) => link.write(heard, peer));
    sockets.set(peer, socket.bind(0, '127.0.0.1'));
  }
  sockets.get(peer).send(bytes, port, '127.0.0.1');
});

process.on('message', () => process.send(swarm.copters.filter(({ airborne }) => airborne).length));
process.on('disconnect', () => process.exit());
