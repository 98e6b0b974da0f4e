// What the embedded swarm costs: 40 copters fly out and hold on the stepped clock, streaming to a link that discards it.
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, padsInRow } from '../../firmware-sim/swarm.js';
import { ardupilotmega, common, minimal } from '../../src/mavlink/codec.js';
import { createProbe, loiter, takeoff } from '../firmware-sim/probe.js';

const COUNT = 40;
const STREAMS = [
  [common.GlobalPositionInt, 4],
  [common.SysStatus, 1],
  [minimal.Heartbeat, 2],
  [common.MissionCurrent, 2],
  [common.ExtendedSysState, 1],
  [common.BatteryStatus, 1],
  [common.GpsRawInt, 1],
  [ardupilotmega.EkfStatusReport, 1],
];

async function measure(label, rangeM, radio) {
  const clock = createSteppedClock();
  const copters = padsInRow(COUNT, 4).map((pad) => ({ ...pad, params: { BATT_CAPACITY: 100_000 } }));
  const wind = { speedMps: 4, fromDeg: 250, gustMps: 1 };
  const swarm = createSwarm({ scheduler: clock, copters, wind, skipBoot: true });
  for (const { sysid } of copters) {
    const link = swarm.link({ sysids: [sysid] });
    const probe = createProbe(link, clock, { sysid });
    for (const [type, hz] of STREAMS) await probe.stream(type, hz);
    await probe.launch([takeoff(20), loiter(sysid * 50, rangeM, 20, 10_000)]);
    await link.close();
  }
  swarm.link().data$.subscribe();
  swarm.radio.set(radio);
  await clock.advance(300_000);

  const flownS = 1800;
  const before = process.cpuUsage();
  await clock.advance(flownS * 1000);
  const { user, system } = process.cpuUsage(before);
  if (!swarm.copters.every(({ airborne }) => airborne)) throw new Error('A copter came down');
  console.log(`${label}: ${((user + system) / COUNT / flownS).toFixed(1)} µs of CPU per copter-second`);
  await swarm.close();
}

await measure('holding', 100, {});
await measure('cruising', 30_000, {});
await measure('holding, with 20% loss and jitter', 100, { loss: 0.2, delayMs: 30, jitterMs: 40 });
