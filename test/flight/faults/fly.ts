// One seeded deployment with overlapping faults, flown to its own end and judged from ground truth.
import { embedded, MINUTE_MS } from '../rig.js';
import { ApproachJudge } from './approaches.js';
import { Draw } from './draw.js';
import { EndJudge } from './ends.js';
import { Field } from './field.js';
import { drawScript } from './script.js';
import { Strikes } from './strikes.js';
import { Trace } from './trace.js';
import { planOnUsedPacks } from './used-packs.js';

const LOOK_MS = 200;
const LONGEST_MS = 90 * MINUTE_MS;
/** For a station that has just heard a drone again, or just started, to take its deployment up. */
const QUIET_MS = 10_000;

/** Each is a list of words, and empty in a flight that meets the targets. */
export const noFailures = () => ({
  violations: [],
  falseSuccesses: [],
  deadlocks: [],
  cancelledFailsafes: [],
  away: [],
  underReserve: [],
  errors: [],
});

export const lostSeed = (seed, errors) => ({
  seed,
  about: '',
  faults: [],
  approaches: [],
  failures: { ...noFailures(), errors },
});

export async function flySeed(seed, { traced = false } = {}) {
  const script = drawScript(seed);
  const { scene, setup, phase, holdS } = script;
  const { layout, drones, radio, wind } = scene;
  const rig = embedded(scene);
  const trace = traced ? new Trace(rig) : undefined;
  const about = `${drones.length} drones, ${layout}, ${setup}, loss ${radio.loss}, wind ${wind.speedMps.toFixed(0)}, hold ${holdS}${script.packLasts ? ', used packs' : ''}`;
  const flight = { seed, count: drones.length, phase, about, faults: [], approaches: [], failures: noFailures() };
  try {
    await fly(rig, script, trace, flight);
  } catch (error) {
    flight.failures.errors.push(traced ? error.stack : error.message.split('\n')[0]);
  }
  const flightS = (rig.clock.now() - rig.startedMs) / 1000;
  const text = trace?.text(flight.approaches);
  await rig.close();
  return { ...flight, flightS, trace: text };
}

async function fly(rig, script, trace, flight) {
  const { clock, swarm, startedMs } = rig;
  const plan = await (script.packLasts ? planOnUsedPacks(rig, script) : rig.plan());
  rig.station.dispatch(plan.id, { holdS: script.holdS });
  const field = new Field(rig, plan, new Draw(flight.seed, 4002), trace?.note);
  const [strikes, approaches, ends] = [
    new Strikes(field, script, plan),
    new ApproachJudge(field),
    new EndJudge(field, plan.lengthM),
  ];
  flight.approaches = approaches.approaches;
  const stop = swarm.onStep((nowMs) => {
    const sinceMs = nowMs - startedMs;
    ends.hearClaims();
    if (sinceMs % LOOK_MS !== 0) return;
    strikes.look(nowMs);
    approaches.look(nowMs);
    if (sinceMs % 1000 === 0) trace?.look(nowMs, field.stationRuns);
    if (sinceMs % 2000 === 0) ends.look(nowMs, !strikes.areLasting);
  });

  const isUp = ({ airborne }) => airborne;
  const isBusy = () => !field.stationRuns || rig.station.underWay || swarm.copters.some(isUp);
  let busyMs = clock.now();
  try {
    while (clock.now() - busyMs < QUIET_MS && !ends.isStuck && clock.now() - startedMs < LONGEST_MS) {
      await clock.advance(1000);
      if (isBusy()) busyMs = clock.now();
    }
  } finally {
    stop();
    field.operator.close();
    flight.faults = strikes.struck.map((fault) => ({ ...fault, atS: (fault.atMs - startedMs) / 1000 }));
  }

  const { away, underReserve, leastFraction } = ends.harmed();
  const aloft = swarm.copters.filter(isUp).map(({ sysid, mode }) => `${sysid} ${mode}`);
  flight.leastFraction = leastFraction;
  flight.success = rig.said('finished').at(-1)?.data.success ?? false;
  flight.failures = {
    violations: approaches.approaches
      .filter(({ excuse }) => !excuse)
      .map(({ sysids, leastM, beganMs, between }) => {
        return `${sysids.join('+')} ${leastM.toFixed(1)} m at ${((beganMs - startedMs) / 1000).toFixed(0)} s (${between})`;
      }),
    falseSuccesses: ends.falseSuccesses,
    deadlocks: isBusy() ? [`in the air: ${aloft.join(', ') || 'none'}`] : [],
    cancelledFailsafes: swarm.copters.filter((copter) => copter.cancelledFailsafes > 0).map(({ sysid }) => `${sysid}`),
    away,
    underReserve,
    errors: [...new Set(rig.said('error').map(({ message, data }) => (trace && data?.stack) || message))],
  };
}
