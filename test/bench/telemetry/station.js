// The built station, with no TypeScript loader to swell its memory. It flies the fleet that it is sent, and reports its cost.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGroundStation } from '../../../dist/src/station/station.js';

const POSITION_ID = 33;
/** As often as the daemon sends one to its console. */
const SNAPSHOT_MS = 250;
const PATIENCE_MS = 200_000;

process.on('disconnect', () => process.exit());
const [{ settings, line, fleet, measureMs }] = await once(process, 'message');
const station = createGroundStation(settings);
station.events$.subscribe(({ level, message }) => level !== 'info' && console.log(`  ${message}`));
await station.connection.network.opened();
process.send('listening');

let positions = 0;
station.connection.network.frames$.subscribe(({ frame }) => (positions += frame.msgid === POSITION_ID));
let snapshot;
setInterval(() => JSON.stringify((snapshot = station.snapshot())), SNAPSHOT_MS);

async function until(isThere) {
  for (const startMs = performance.now(); !snapshot || !isThere(snapshot); await sleep(SNAPSHOT_MS)) {
    if (performance.now() - startMs > PATIENCE_MS) throw new Error(`Still false: ${isThere}`);
  }
}

function startMeter() {
  const [cpu, startMs, positionsBefore] = [process.cpuUsage(), performance.now(), positions];
  return () => {
    const { user, system } = process.cpuUsage(cpu);
    const tookMs = performance.now() - startMs;
    const positionHz = ((positions - positionsBefore) * 1000) / tookMs / fleet.length;
    return { corePercent: (user + system) / 10 / tookMs, positionHz };
  };
}

station.setLine(line);
station.setFleet(fleet);
await until(({ drones }) => drones.every(({ ready }) => ready));
const { id } = await station.plan();
const readLaunch = startMeter();
station.dispatch(id);
await until(({ stage }) => stage === 'holding');
const launch = readLaunch();
const readHold = startMeter();
await sleep(measureMs);
process.send({ launch, hold: readHold(), peakMb: (process.resourceUsage().maxRSS * 1024) / 1e6 });
