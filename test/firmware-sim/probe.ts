import { build, common, decode, encode, minimal } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { BOOT_MS } from '../../firmware-sim/copter/autopilot.js';
import { MODE_NUMBERS } from '../../firmware-sim/modes.js';
import { Ground } from '../../firmware-sim/ground.js';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, DEFAULT_HOME } from '../../firmware-sim/swarm.js';

/** Long, since a busy machine holds up a real copter's answer. */
const ANSWER_LIMIT_MS = 60_000;
const POSITION_ONLY = 0xdf8;
export const ground = new Ground(DEFAULT_HOME);

const item = (command, x, y, z, param1 = 0) => {
  const { lat, lon } = ground.locate({ x, y, z });
  return { command, frame: 3, param1, x: Math.round(lat * 1e7), y: Math.round(lon * 1e7), z };
};

export const takeoff = (z) => ({ command: 22, frame: 3, z });
export const waypoint = (x, y, z, delayS = 1) => item(16, x, y, z, delayS);
export const loiter = (x, y, z, timeS) => item(19, x, y, z, timeS);
export const hover = (x, y, z) => item(17, x, y, z);
export const land = (x, y) => item(21, x, y, 0);
export const RETURN_PATH_START = { command: 188, frame: 0 };
export const landStart = (x, y, z) => item(189, x, y, z);
export const rallyPoint = (x, y, z) => item(5100, x, y, z);
export const HOME_ITEM = waypoint(0, 0, 0, 0);

export const copterAt = (sysid, x, y, options = {}) => {
  const { lat, lon } = ground.locate({ x, y, z: 0 });
  return { sysid, lat, lon, ...options };
};

/** The least of ground stations, for one copter. It shares nothing with the real one, and never retries. */
export function createProbe(link, clock, { sysid = 1, ownId = 255, signer = undefined } = {}) {
  const target = { targetSystem: sysid, targetComponent: 1 };
  const framer = new Framer();
  const frames = [];
  let seq = 0;
  link.data$.subscribe(({ bytes }) => frames.push(...framer.push(bytes).filter((frame) => frame.sysid === sysid)));

  const heard = (type, since = 0) => frames.slice(since).flatMap((frame) => decode(frame, type) ?? []);
  const broadcast = (type, fields) =>
    link.write(encode(build(type, fields), { sysid: ownId, compid: 190, seq: seq++ % 256, signer }));
  const send = (type, fields) => broadcast(type, { ...target, ...fields });
  const ask = async (type, fields, replyType, matches = (reply) => reply) => {
    const since = frames.length;
    send(type, fields);
    await clock.until(() => heard(replyType, since).some(matches), ANSWER_LIMIT_MS);
    return heard(replyType, since).find(matches);
  };
  const command = async (id, ...params) => {
    const fields = Object.fromEntries(params.map((value, index) => [`param${index + 1}`, value]));
    const ack = await ask(common.CommandLong, { command: id, ...fields }, common.CommandAck, (a) => a.command === id);
    return ack.result;
  };

  const probe = {
    frames,
    heard,
    broadcast,
    send,
    ask,
    command,
    latest: (type) => decode(frames.findLast(({ msgid }) => msgid === type.MSG_ID) ?? {}, type),
    texts: () => heard(common.StatusText).map(({ text }) => text),
    heartbeat: () => broadcast(minimal.Heartbeat, { type: 6, autopilot: 8 }),
    request: (type) => ask(common.CommandLong, { command: 512, param1: type.MSG_ID }, type),
    stream: (type, hz) => command(511, type.MSG_ID, 1e6 / hz),
    setMode: (mode) => command(176, 1, MODE_NUMBERS[mode]),
    arm: () => command(400, 1),
    start: () => command(300),
    setCurrent: (itemSeq) => command(224, itemSeq),
    /** As COMMAND_INT, with a height above home unless `fields` gives another frame. */
    async commandAt(id, x, y, z, fields = {}) {
      const { x: param5, y: param6, frame } = item(id, x, y, z);
      const sent = { command: id, frame, param5, param6, param7: z, ...fields };
      return (await ask(common.CommandInt, sent, common.CommandAck, (ack) => ack.command === id)).result;
    },
    goTo(x, y, alt) {
      const { x: latInt, y: lonInt } = item(0, x, y, alt);
      send(common.SetPositionTargetGlobalInt, { coordinateFrame: 6, typeMask: POSITION_ONLY, latInt, lonInt, alt });
    },
    async parameter(paramId) {
      const isIt = (reply) => reply.paramId === paramId;
      return (await ask(common.ParamRequestRead, { paramId, paramIndex: -1 }, common.ParamValue, isIt)).paramValue;
    },
    current: () => probe.request(common.MissionCurrent),
    /** Sends the first `upTo` items, home included, and returns the answer to the last. */
    async upload(items, upTo = items.length + 1) {
      const all = [HOME_ITEM, ...items];
      let reply = await ask(common.MissionCount, { count: all.length }, common.MissionRequest);
      for (const [index, fields] of all.slice(0, upTo).entries()) {
        const replyType = index === items.length ? common.MissionAck : common.MissionRequest;
        reply = await ask(common.MissionItemInt, { ...fields, seq: index, autocontinue: 1 }, replyType);
      }
      return reply;
    },
    async download() {
      const { count } = await ask(common.MissionRequestList, {}, common.MissionCount);
      const items = [];
      while (items.length < count) {
        items.push(await ask(common.MissionRequestInt, { seq: items.length }, common.MissionItemInt));
      }
      return items;
    },
    async launch(items) {
      await probe.upload(items);
      const results = [await probe.setMode('GUIDED'), await probe.arm(), await probe.start()];
      if (results.some(Boolean)) throw new Error(`The launch was refused: ${results}`);
    },
  };
  return probe;
}

/** One embedded copter, ready to arm, and a probe. */
export function bench(copterOptions = {}, swarmOptions = {}) {
  const clock = createSteppedClock();
  const copters = [copterAt(1, 0, 0, copterOptions)];
  const swarm = createSwarm({ scheduler: clock, copters, skipBoot: true, ...swarmOptions });
  const bootedAtMs = clock.now() - (swarmOptions.skipBoot === false ? 0 : BOOT_MS.position);
  return rigOf(swarm, clock, () => clock.now() - bootedAtMs);
}

/** Waits by the copter's own clock, which on real ArduCopter falls behind when the machine is busy. */
export function rigOf(swarm, clock, copterMs) {
  const nowS = () => copterMs() / 1000;
  /** Returns the seconds that it took. */
  async function until(predicate, limitS) {
    const startS = nowS();
    await clock.until(() => predicate() || nowS() - startS > limitS, Infinity);
    if (nowS() - startS > limitS) throw new Error(`Still false after ${limitS} s: ${predicate}`);
    return nowS() - startS;
  }
  function wait(seconds) {
    const endS = nowS() + seconds;
    return clock.until(() => nowS() >= endS, Infinity);
  }
  return { clock, swarm, copter: swarm.copter(1), probe: createProbe(swarm.link(), clock), nowS, until, wait };
}
