import { Subject } from 'rxjs';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createFleet } from '../../src/autopilot/fleet.js';
import { ardupilotmega, build, common, encode, minimal } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';

export const heartbeat = (fields = {}) =>
  build(minimal.Heartbeat, { type: 2, autopilot: 3, systemStatus: 3, ...fields });
export const position = (timeBootMs, fields = {}) =>
  build(common.GlobalPositionInt, { timeBootMs, lat: 470_000_000, lon: 80_000_000, ...fields });
export const gps = (fixType = 3) => build(common.GpsRawInt, { fixType, satellitesVisible: 10, eph: 120 });
export const ekf = (flags = 831) => build(ardupilotmega.EkfStatusReport, { flags });

/** A fleet on two links, whose frames a test writes one by one. */
export function scriptedFleet() {
  const clock = createSteppedClock();
  const { radio } = DEFAULT_SETTINGS;
  const written = [];
  const links = ['a', 'b'].map((name) => ({
    name,
    data$: new Subject(),
    write: (bytes) => written.push(...new Framer().push(bytes).map((frame) => ({ ...frame, link: name }))),
    close() {},
  }));
  const network = createNetwork({ scheduler: clock, links, out: [], radio });
  const fleet = createFleet(network, { scheduler: clock, radio });

  function sender({ sysid = 1, compid = 1, link = 0, seq = 0 } = {}) {
    /** Numbers the frame now, and returns the function that delivers it. */
    const hold = (message) => {
      const bytes = encode(message, { sysid, compid, seq: seq++ % 256 });
      return () => links[link].data$.next({ peer: 'radio', bytes });
    };
    return { hold, send: (...messages) => messages.forEach((message) => hold(message)()) };
  }

  return { clock, network, fleet, links, sender, written, state: (sysid = 1) => fleet.vehicle(sysid).state };
}
