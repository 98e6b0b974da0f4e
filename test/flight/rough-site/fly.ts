// One seeded deployment on a rough site, flown to its end and judged from ground truth.
import { HoverlineError } from '../../../src/errors.js';
import { Trace } from '../faults/trace.js';
import { embedded, MINUTE_MS } from '../rig.js';
import { fromPadM, local } from '../truth.js';
import { drawScript, GPS, RESERVE } from './script.js';
import { isInside } from './zones.js';

const SEPARATION_M = 5;
const HOME_M = 5 + 3 * GPS.wanderM;
const LONGEST_MS = 60 * MINUTE_MS;
/** With every drone down for this long, a deployment that is still under way will not end. */
const STALLED_MS = 5 * MINUTE_MS;
const ON_STATION_M = 10;

/** Each is a list of words, and empty in a flight that meets the targets. */
export const noFailures = () => ({ strikes: [], zones: [], close: [], away: [], underReserve: [], errors: [] });

export const lostSeed = (seed, errors) => ({ seed, about: '', failures: { ...noFailures(), errors } });

export const flySeed = (seed, options?) => flyScript(drawScript(seed), options);

export async function flyScript(script, { traced = false } = {}) {
  const startedCpu = process.cpuUsage();
  const { scene, zones, facts } = script;
  const { seed } = scene;
  const { layout, ending, slopeDeg, lineAbovePadsM } = facts;
  const about = `${scene.drones.length} drones, ${layout}, ${ending}, ${slopeDeg.toFixed(0)}°, line ${lineAbovePadsM.toFixed(0)} m above the pads, ${zones.length} zones, wind ${scene.wind.speedMps.toFixed(1)}`;
  const flight = { seed, about, ...facts, count: scene.drones.length, zoneCount: zones.length, failures: noFailures() };
  const rig = embedded(scene);
  const trace = traced ? new Trace(rig) : undefined;
  try {
    const plan = await rig.plan().catch((error) => {
      if (!(error instanceof HoverlineError)) throw error;
      flight.refusal = { code: error.code, message: error.message };
    });
    if (plan) await fly(rig, plan, script, trace, flight);
  } catch (error) {
    flight.failures.errors.push(traced ? error.stack : error.message.split('\n').slice(0, 2).join(' '));
  }
  const { sysids, distanceM, atMs } = rig.swarm.closestApproach ?? {};
  const closest = { sysids, leastM: distanceM, beganMs: atMs, between: 'the closest' };
  const text = trace?.text(distanceM < SEPARATION_M ? [closest] : []);
  await rig.close();
  const { user, system } = process.cpuUsage(startedCpu);
  return { ...flight, trace: text, cpuS: (user + system) / 1e6 };
}

function isCovered({ swarm, fleet }, linePoints) {
  const discs = fleet.flatMap(({ sysid, radiusM, altitudeM }) => {
    const { position, heightM } = swarm.copter(sysid);
    return Math.abs(heightM - altitudeM) < ON_STATION_M ? { ...local(position), radiusM } : [];
  });
  return linePoints.every(([x, y]) => discs.some((disc) => Math.hypot(x - disc.x, y - disc.y) <= disc.radiusM));
}

async function fly(rig, plan, { zones, linePoints, holdS, recallS }, trace, flight) {
  const { clock, swarm, station, startedMs } = rig;
  const when = (atMs) => `at ${((atMs - startedMs) / 1000).toFixed(0)} s`;
  const entered = new Map();
  const stop = swarm.onStep((nowMs) => {
    for (const copter of swarm.copters) {
      if (!copter.airborne || zones.length === 0) continue;
      const { x, y } = local(copter.position);
      const zone = zones.find((it) => isInside(it, [x, y], copter.heightM));
      const key = zone && `${copter.sysid} in ${zone.name}`;
      if (key && !entered.has(key)) entered.set(key, `${key} ${when(nowMs)}, ${copter.heightM.toFixed(0)} m up`);
    }
  });

  station.dispatch(plan.id, { holdS });
  const isAnyUp = () => swarm.copters.some(({ airborne }) => airborne);
  let [upMs, recallMs] = [clock.now(), clock.now() + 1000 * (recallS ?? Infinity)];
  while ((isAnyUp() || station.underWay) && clock.now() - upMs < STALLED_MS && clock.now() - startedMs < LONGEST_MS) {
    await clock.advance(1000);
    trace?.look(clock.now(), true);
    flight.covered ||= isCovered(rig, linePoints);
    if (isAnyUp()) upMs = clock.now();
    if (clock.now() < recallMs || !station.underWay) continue;
    station.recall();
    recallMs = Infinity;
  }
  stop();

  const landings = swarm.copters.flatMap(({ sysid, pad, capacityMah, landings: all }) =>
    all.map(({ position, chargeMah }) => ({ sysid, offM: fromPadM({ position, pad }), left: chargeMah / capacityMah })),
  );
  const closest = swarm.closestApproach;
  Object.assign(flight, {
    flightS: (clock.now() - startedMs) / 1000,
    success: rig.said('finished').at(-1)?.data.success ?? false,
    relieved: landings.length > plan.sorties.length,
    leftArmed: swarm.copters.some(({ armed }) => armed),
    closestM: rig.closestM,
    leastHeightM: Math.min(...swarm.copters.map(({ leastHeightM }) => leastHeightM)),
    leastFraction: Math.min(...landings.map(({ left }) => left)),
    furthestM: Math.max(...landings.map(({ offM }) => offM)),
  });
  flight.failures = {
    strikes: swarm.copters.flatMap(({ sysid, strikes, crashed, landings: all }) =>
      crashed || strikes.length > 0 ? `${sysid} ${when(all[0].atMs)}` : [],
    ),
    zones: [...entered.values()],
    close:
      rig.closestM < SEPARATION_M
        ? [`${closest.sysids.join('+')} ${rig.closestM.toFixed(1)} m ${when(closest.atMs)}`]
        : [],
    away: [
      ...landings.filter(({ offM }) => offM > HOME_M).map(({ sysid, offM }) => `${sysid} ${offM.toFixed(1)} m off`),
      ...swarm.copters.filter(({ airborne }) => airborne).map(({ sysid, mode }) => `${sysid} still up in ${mode}`),
    ],
    underReserve: landings
      .filter(({ left }) => left < RESERVE)
      .map(({ sysid, left }) => `${sysid} ${(100 * left).toFixed(1)}%`),
    errors: [
      ...new Set(rig.said('error').map(({ message, data }) => (trace && data?.stack) || message)),
      ...(station.underWay ? ['the deployment never ended'] : []),
      ...(landings.length === 0 ? ['nothing flew'] : []),
    ],
  };
}
