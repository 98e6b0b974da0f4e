// A line that is kept for longer than a battery lasts, with a crew that swaps packs and releases the drones.
import { eastward, embedded, MINUTE_MS } from './rig.js';
import { isHome } from './truth.js';

const HOVER_A = 28.1;
const SWAP_MS = MINUTE_MS;
const RADIUS_M = 32;

/** `sample` is called once a minute. */
export async function keepWatch({ stations, spares, lives, capacityMah = 10_000, settings, sample }) {
  const lengthM = stations * 2 * (RADIUS_M - 3);
  const count = stations + spares;
  const columns = Math.ceil(count / 2);
  const drones = Array.from({ length: count }, (_, index) => ({
    pad: [lengthM / 2 + 8 * ((index % columns) - columns / 2), -30 - 8 * Math.floor(index / columns)],
    radiusM: RADIUS_M,
    altitudeM: 30,
    copter: { params: { BATT_CAPACITY: capacityMah }, drainFactor: 0.95 + 0.025 * (index % 5) },
  }));
  const wind = { speedMps: 3, fromDeg: 200, gustMps: 1 };
  const rig = embedded({ line: eastward(lengthM), drones, settings, wind, radio: { loss: 0.05 } });
  const { station, swarm, clock } = rig;
  try {
    station.events$.subscribe(({ type, sysid }) => {
      if (type !== 'landed') return;
      clock.schedule(() => swarm.copter(sysid).swapBattery(), SWAP_MS);
      clock.schedule(() => station.underWay && station.release(sysid), SWAP_MS + 10_000);
    });
    await rig.cover();
    const darkness = rig.meterDarkness();
    const minutes = Math.round((lives * 60 * capacityMah) / 1000 / HOVER_A);
    for (let minute = 0; minute < minutes; minute++) {
      await clock.advance(MINUTE_MS);
      sample?.(minute, rig);
    }
    darkness.stop();
    if (station.underWay) await rig.recall();
    const landings = swarm.copters.flatMap((copter) => copter.landings);
    return {
      minutes,
      coveredFraction: 1 - darkness.darkMs / darkness.totalMs,
      landings: landings.length,
      leastLandingFraction: Math.min(...landings.map(({ chargeMah }) => chargeMah / capacityMah)),
      closestM: rig.closestM,
      allHome: swarm.copters.every(isHome),
    };
  } finally {
    await rig.close();
  }
}
