import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { createFleet } from '../../src/autopilot/fleet.js';
import { common, decode } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { CONTEXT, PAD } from './mission.js';

export const fieldsOf = ({ bytes }, type) => decode(new Framer().push(bytes)[0], type);

/** A fleet listening to embedded copters, on pads 4 m apart, that have just been switched on. */
export function rig({
  copters = [{}],
  faults = {},
  radio = {},
  seed = 1,
  signingKey,
  skipBoot = false,
  links = (s) => [s.link()],
} = {}) {
  const clock = createSteppedClock();
  const swarm = createSwarm({
    scheduler: clock,
    seed,
    skipBoot,
    copters: copters.map((each, index) => ({ sysid: index + 1, ...PAD, lat: PAD.lat + index * 3.6e-5, ...each })),
  });
  swarm.radio.set(faults);
  const settings = { ...DEFAULT_SETTINGS.radio, ...radio };
  const network = createNetwork({ scheduler: clock, links: links(swarm), out: [], radio: settings, signingKey });
  const fleet = createFleet(network, { scheduler: clock, radio: settings });
  const readiness = (context = {}, sysid = 1) => fleet.vehicle(sysid)?.readiness({ ...CONTEXT, ...context });

  return {
    clock,
    swarm,
    network,
    fleet,
    copter: swarm.copters[0],
    readiness,
    async ready(limitMs = 120_000) {
      for (let waitedMs = 0; waitedMs < limitMs; waitedMs += 500) {
        if (swarm.copters.every(({ sysid }) => readiness({}, sysid)?.reasons.length === 0)) return fleet.vehicle(1);
        await clock.advance(500);
      }
      throw new Error(`Not ready: ${JSON.stringify(swarm.copters.map(({ sysid }) => readiness({}, sysid)))}`);
    },
    /** Counts the tries of one command, and loses those for which `lose` is true. */
    tries(command, lose = (count) => count < 0) {
      const tries = [];
      swarm.radio.drop((passage) => {
        const fields = passage.direction === 'uplink' && fieldsOf(passage, common.CommandLong);
        return fields?.command === command && lose(tries.push(fields));
      });
      return tries;
    },
    loseAcks: (command) => swarm.radio.drop((passage) => fieldsOf(passage, common.CommandAck)?.command === command),
  };
}

/** A rig whose first copter holds at 20 m for as long as its battery lasts. */
export async function flying({ before, ...options } = {}) {
  const bench = rig({ skipBoot: true, ...options });
  before?.(bench.swarm);
  const { clock, copter } = bench;
  const vehicle = await bench.ready();
  const { signal } = new AbortController();
  const item = (command) => ({ command, frame: 3, params: [0, 0, 0, 0], ...PAD, altitudeM: 20 });
  await clock.resolve(vehicle.uploadMission([16, 22, 17].map(item), signal), 30_000);
  await clock.resolve(vehicle.setMode('GUIDED', signal), 30_000);
  await clock.resolve(vehicle.arm(signal), 30_000);
  await clock.resolve(vehicle.startMission(signal), 30_000);
  await clock.until(() => copter.position.altitudeM > 19, 60_000);
  return { ...bench, vehicle };
}
