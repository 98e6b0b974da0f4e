import { BehaviorSubject, Subject } from 'rxjs';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { build, common, decode, encode, minimal } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';

export const COPTER_HEARTBEAT = build(minimal.Heartbeat, { type: 2, autopilot: 3, mavlinkVersion: 3 });
export const STATION_HEARTBEAT = build(minimal.Heartbeat, { type: 6, autopilot: 8, mavlinkVersion: 3 });
export const ARM = 400;

export const commandTo = (targetSystem, command = ARM) =>
  build(common.CommandLong, { targetSystem, targetComponent: 1, command, param1: 1 });

export const frameOf = (bytes) => new Framer().push(bytes)[0];

export function collect(observable) {
  const values = [];
  observable.subscribe((value) => values.push(value));
  return values;
}

/** Frames messages as one component would, with rising numbers. */
export function speaker(sysid, compid = 1, signer = undefined) {
  let seq = 0;
  return (message = COPTER_HEARTBEAT) => encode(message, { sysid, compid, seq: seq++, signer });
}

export function memoryLink(clock, name, bytesPerS = undefined) {
  const link = {
    name,
    bytesPerS,
    data$: new Subject(),
    state$: new BehaviorSubject({ kind: 'open' }),
    written$: new Subject(),
    written: [],
    write(bytes, peer) {
      const entry = { bytes, frame: frameOf(bytes), peer, atMs: clock.now() };
      link.written.push(entry);
      link.written$.next(entry);
    },
    close: () => link.state$.next({ kind: 'closed' }),
    hear: (bytes, peer = 'far') => link.data$.next({ peer, bytes }),
    sent: (type) =>
      link.written.flatMap(({ frame, ...rest }) => {
        const fields = decode(frame, type);
        return fields ? [{ ...fields, ...rest, header: frame }] : [];
      }),
  };
  return link;
}

/** A network on a stepped clock, with two vehicle links and one to another station. */
export function rig({ bytesPerS = undefined, signingKey = undefined, radio = {} } = {}) {
  const clock = createSteppedClock();
  const [link, second, out] = [memoryLink(clock, 'a', bytesPerS), memoryLink(clock, 'b'), memoryLink(clock, 'out')];
  const network = createNetwork({
    scheduler: clock,
    links: [link, second],
    out: [out],
    radio: { ...DEFAULT_SETTINGS.radio, ...radio },
    signingKey,
  });
  const [frames, foreign, traffic] = [network.frames$, network.foreign$, network.traffic$].map(collect);
  return { clock, link, second, out, network, frames, foreign, traffic };
}

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Home, a takeoff, a change of speed, waypoints, a timed hold and a landing, with values that ArduCopter rounds. */
export function sampleMission(length = 12, north = 0) {
  const at = (command, step, delayS = 0) => ({
    command,
    frame: 3,
    params: [delayS, command === 16 ? 2 : 0, 0, 0],
    lat: -35.363261234 + (north + step) * 1e-4,
    lon: 149.165230987,
    altitudeM: 20.126 + step,
  });
  return [
    { ...at(16, 0), frame: 0 },
    { ...at(22, 0), lat: 0, lon: 0 },
    { command: 178, frame: 2, params: [1, 7.3, -1, 0], lat: 0, lon: 0, altitudeM: 0 },
    ...Array.from({ length: length - 5 }, (_, step) => at(16, step, 1.7)),
    at(19, length, 300.5),
    { ...at(21, 0), altitudeM: 0 },
  ];
}
