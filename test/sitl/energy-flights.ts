// Flies one sortie's mission on real ArduCopter, and meters its way out and its way home beside the plan's figures.
import { startSitl } from '../../firmware-sim/sitl.js';
import { DEFAULT_HOME } from '../../firmware-sim/swarm.js';
import { buildMission } from '../../src/autopilot/mission.js';
import { common, decode } from '../../src/mavlink/codec.js';
import { flightCost } from '../../src/performance/energy.js';
import { performanceOf } from '../../src/performance/types.js';
import { resolveDrone } from '../../src/planning/drone.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import { copterAt, rigOf } from '../firmware-sim/probe.js';

const SPEEDUP = 8;
/** In wind it may never find that it has landed. The station stops its motors then, and so the meter stops too. */
const DISARM_LIMIT_S = 10;

const frame = new LocalFrame(DEFAULT_HOME);

const eastward = (lengthM, heightM, endM = heightM) => [
  [0, 0, heightM],
  [lengthM, 0, endM],
];
const zigzag = Array.from({ length: 12 }, (_, step) => [25 * step, step % 2 ? 12 : 0, 22 + 3 * step - (step % 3) * 4]);
const ridge = [
  [0, 0, 22],
  [130, 0, 67],
  [190, 0, 67],
  [330, 0, 25],
  [330, 90, 40],
];
const windy = (name, corners, fromDeg) => ({
  name: `${name}, 5 m/s from ${fromDeg}°`,
  corners,
  wind: { fromDeg, speedMps: 5 },
});

/** None of these was used to set the model's constants. */
export const FLIGHTS = [
  { name: '15 m at 12 m', corners: eastward(15, 12) },
  { name: '700 m at 40 m', corners: eastward(700, 40) },
  { name: '60 m at 110 m', corners: eastward(60, 110) },
  { name: '400 m climbing 90 m', corners: eastward(400, 22, 112) },
  { name: 'a zigzag of 12 stops', corners: zigzag },
  { name: 'over a ridge', corners: ridge },
  {
    name: 'over a ridge at 6 m/s and 1.5 m/s²',
    corners: ridge,
    params: { WPNAV_SPEED: 600, WPNAV_ACCEL: 150 },
    figures: { cruiseMps: 6, accelerationMps2: 1.5 },
  },
  ...[0, 20, 45, 90].map((fromDeg) => windy('500 m east at 30 m', eastward(500, 30), fromDeg)),
  windy('200 m east at 100 m', eastward(200, 100), 240),
  ...[90, 270].map((fromDeg) => windy('400 m east climbing 90 m', eastward(400, 22, 112), fromDeg)),
  windy('a zigzag of 12 stops', zigzag, 150),
  windy('over a ridge', ridge, 300),
];

/** The share by which the planned energy may differ from the flown. */
export const allowedShare = ({ wind }) => (wind ? 0.1 : 0.05);

export const shareOff = ({ planned, flown }, figure) => planned[figure] / flown[figure] - 1;

/** Corners are metres east, north and up, from above the pad to the station. It comes home the way that it went. */
export async function flyMetered({ corners, wind = undefined, params = {}, figures = {} }, instance) {
  const out = [[0, 0, 0], ...corners].map(([x, y, z]) => ({ x, y, z }));
  const home = out.toReversed();
  const [outbound, homebound] = [out, home].map((path) => path.map((point) => frame.toGeo(point)));
  const drone = resolveDrone({ sysid: 1, radiusM: 30, altitudeM: 30, ...DEFAULT_HOME, ...figures });
  const mission = buildMission({
    drone,
    station: outbound.at(-1),
    outbound,
    homebound: [homebound],
    holdS: 5,
    gateS: 5,
  });

  const swarm = await startSitl({
    copters: [copterAt(1, 0, 0, { params })],
    wind,
    speedup: SPEEDUP,
    firstInstance: instance,
  });
  try {
    const { probe, copter, until, nowS } = rigOf(swarm, swarm.clock, () => swarm.copter(1).bootMs);
    await swarm.ready();
    for (const type of [common.GlobalPositionInt, common.BatteryStatus, common.MissionCurrent])
      await probe.stream(type, 5);
    await probe.launch(
      mission.items.slice(1).map(({ command, frame, params, lat, lon, altitudeM }) => ({
        command,
        frame,
        param1: params[0],
        x: Math.round(lat * 1e7),
        y: Math.round(lon * 1e7),
        z: altitudeM,
      })),
    );
    const since = probe.frames.length;
    await until(() => copter.airborne, 30);
    await until(() => !copter.airborne, 1200);
    const downS = nowS();
    await until(() => !copter.armed || nowS() > downS + DISARM_LIMIT_S, 2 * DISARM_LIMIT_S);

    const samples = samplesOf(probe.frames.slice(since));
    const reaching = (seq) => samples.find((sample) => sample.seq >= seq);
    const spent = (from, to, endS = to.timeS) => ({ timeS: endS - from.timeS, energyWh: to.energyWh - from.energyWh });
    const performance = performanceOf(drone.airframe, { ...LEVEL_SITE, wind }, frame);
    return {
      out: { planned: flightCost(out, performance), flown: spent(samples[0], reaching(mission.holdSeq)) },
      home: {
        planned: flightCost(home, performance),
        flown: spent(reaching(mission.legs[1].firstSeq), samples.at(-1), downS),
      },
    };
  } finally {
    await swarm.close();
  }
}

/** By the copter's own clock and its own count of charge. The simulated pack holds its voltage. */
function samplesOf(frames) {
  const samples = [];
  let [seq, battery] = [1, undefined];
  for (const each of frames) {
    seq = Math.max(seq, decode(each, common.MissionCurrent)?.seq ?? 0);
    battery = decode(each, common.BatteryStatus) ?? battery;
    const position = decode(each, common.GlobalPositionInt);
    if (!position || !battery) continue;
    const volts = battery.voltages[0] / 1000;
    samples.push({ timeS: position.timeBootMs / 1000, seq, energyWh: (battery.currentConsumed * volts) / 1000 });
  }
  return samples;
}
