// The whole station in a process of its own, launching and holding a swarm that another process flies over loopback UDP.
// This third, idle process times the heartbeats. It needs a build, which `npm run bench` makes.
import { fork } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { findFreePort } from '../../firmware-sim/ardupilot/feed.js';
import { padsInRow } from '../../firmware-sim/swarm.js';
import { build, common, encode, minimal } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { target } from './target.js';

const SPACING_M = 30;
const RADIUS_M = 17.02;
const MEASURE_MS = 30_000;
const HEARTBEAT_MS = 1000;

/** Poses as one more peer of the link, and notes when each heartbeat arrives. */
function listenForHeartbeats(port) {
  const arrivalsMs = [];
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  socket.on('message', (bytes) => {
    if (new Framer().push(bytes)[0]?.msgid === minimal.Heartbeat.MSG_ID) arrivalsMs.push(performance.now());
  });
  const status = encode(build(common.RadioStatus, { rssi: 200 }), { sysid: 251, compid: 68, seq: 0 });
  const speaking = setInterval(() => socket.send(status, port, '127.0.0.1'), 2000);
  return () => {
    clearInterval(speaking);
    socket.close();
    const offsetsMs = arrivalsMs.map((ms, index) => ms - index * HEARTBEAT_MS);
    return { beats: arrivalsMs.length, lateMs: Math.max(...offsetsMs) - Math.min(...offsetsMs) };
  };
}

function answerOf(child) {
  return new Promise((resolve, reject) => {
    child.once('message', resolve).once('exit', () => reject(new Error(`${child.spawnargs.at(-1)} ended early`)));
  });
}

async function fly(count) {
  const port = await findFreePort();
  const stateDir = mkdtempSync(join(tmpdir(), 'hoverline-'));
  // The line overhangs the row of pads by half a spacing, so that every drone is needed.
  const ends = padsInRow(2 * count + 1, SPACING_M / 2, padsInRow(2, -SPACING_M / 2)[1]);
  const line = [ends[0], ends.at(-1)].map(({ lat, lon }) => ({ lat, lon }));
  const fleet = padsInRow(count, SPACING_M).map(({ sysid }) => ({ sysid, radiusM: RADIUS_M, altitudeM: 20 }));
  const children = [fork(join(import.meta.dirname, 'telemetry/station.js'), { execArgv: [] })];
  try {
    const [station] = children;
    station.send({ settings: { links: [`udpin:127.0.0.1:${port}`], stateDir }, line, fleet, measureMs: MEASURE_MS });
    await answerOf(station);
    const swarm = fork(join(import.meta.dirname, 'telemetry/swarm.ts'), [port, count, SPACING_M].map(String));
    children.push(swarm);
    const stopListening = listenForHeartbeats(port);
    let heartbeats;
    const cost = await answerOf(station).finally(() => (heartbeats = stopListening()));
    swarm.send('How many are up?');
    const result = { ...cost, ...heartbeats, airborne: await answerOf(swarm) };
    console.log(
      `${count} drones, ${result.airborne} of them up: ${cost.launch.corePercent.toFixed(1)}% of a core launching, ` +
        `${cost.hold.corePercent.toFixed(1)}% holding, ${cost.peakMb.toFixed(0)} MB; ` +
        `${result.beats} heartbeats, the latest by ${result.lateMs.toFixed(0)} ms`,
    );
    return result;
  } finally {
    await Promise.all(children.map((child) => child.kill() && once(child, 'exit')));
    rmSync(stateDir, { recursive: true });
  }
}

const [small, large] = [await fly(25), await fly(250)];
// Lateness is wall time, so on a busy machine it is mostly the wait for a core.
console.log(`Load average ${loadavg()[0].toFixed(1)} on ${availableParallelism()} cores`);
target('Drones in the air', large.airborne, { atLeast: 250 });
target('Positions received from each', large.hold.positionHz, { atLeast: 3.9, unit: ' Hz' });
target('CPU while launching', large.launch.corePercent, { atMost: 25, unit: '% of a core' });
target('CPU while holding', large.hold.corePercent, { atMost: 25, unit: '% of a core' });
target('Peak memory, planning included', large.peakMb, { atMost: 250, unit: ' MB' });
target('Latest heartbeat, from discovery to the end', large.lateMs, { atMost: 200, unit: ' ms' });
target('CPU for 250 over CPU for 25', large.hold.corePercent / small.hold.corePercent, { atMost: 10, unit: ' times' });
