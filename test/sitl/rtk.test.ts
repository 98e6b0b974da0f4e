// The simulated receiver discards corrections, so the test stands in as a second receiver, on a port of the copter's.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { interval } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findArducopter, startSitl } from '../../firmware-sim/sitl.js';
import { build, common } from '../../src/mavlink/codec.js';
import { ggaSentence } from '../../src/rtk/ntrip/gga.js';
import { RtcmFramer } from '../../src/rtk/rtcm.js';
import { createGroundStation } from '../../src/station/station.js';
import { PAD } from '../autopilot/mission.js';
import { localServer } from '../rtk/local-sources.js';
import { BASE_POSITION, damaged, observation } from '../rtk/rtcm-samples.js';
import { temporaryFolder } from '../server/harness.js';

const NMEA_RECEIVER = { GPS2_TYPE: 5, SERIAL4_PROTOCOL: 5, GPS_AUTO_CONFIG: 0, GPS_AUTO_SWITCH: 0 };
const LENGTHS = [8, 179, 180, 181, 359, 360, 361, 540, 541, 719, 720, 721, 899, 900, 901, 1029];

/** The copter drops a receiver that does not send RMC beside GGA. */
function fixSentences(nowMs) {
  const gga = ggaSentence({ ...PAD, elevationM: 584 }, nowMs);
  const [, time, ...place] = gga.split(',').slice(0, 6);
  const rmc = `GPRMC,${time},A,${place},0.0,0.0,010125,,`;
  const checksum = Buffer.from(rmc).reduce((sum, byte) => sum ^ byte);
  return `${gga}\r\n$${rmc}*${Buffer.of(checksum).toString('hex').toUpperCase()}\r\n`;
}

async function copterWithReceiver() {
  // By TCP, since a simulated UDP port holds back bytes that look like the start of a MAVLink frame.
  const { calls, port } = await localServer();
  const binary = join(temporaryFolder(), 'arducopter');
  const script = `#!/bin/sh\nexec '${findArducopter()}' "$@" --serial4 tcpclient:127.0.0.1:${port}\n`;
  writeFileSync(binary, script, { mode: 0o755 });
  const swarm = await startSitl({ copters: [{ sysid: 1, ...PAD, params: NMEA_RECEIVER }], binary, firstInstance: 40 });
  onTestFinished(() => swarm.close());
  const { clock } = swarm;
  await clock.until(() => calls[0], 60_000);
  const [{ socket }, framer, received] = [calls[0], new RtcmFramer(), []];
  socket.on('data', (bytes) => received.push(...framer.push(bytes).frames));
  const talking = interval(200, clock).subscribe(() => socket.write(fixSentences(clock.now())));
  onTestFinished(() => talking.unsubscribe());
  return { swarm, clock, received };
}

describe.skipIf(!findArducopter())('RTK corrections on real ArduCopter', () => {
  it('reach its receiver byte for byte, at every awkward length', async () => {
    const { swarm, clock, received } = await copterWithReceiver();
    const { calls, port } = await localServer();
    const settings = { stateDir: temporaryFolder(), rtk: `tcp:127.0.0.1:${port}`, radio: { bytesPerS: 5760 } };
    const station = createGroundStation(settings, { scheduler: clock, links: [swarm.link()] });
    onTestFinished(() => station.close());
    const send = (bytes) => calls.at(-1)?.socket.write(bytes);
    const observations = () => received.filter((frame) => !frame.equals(BASE_POSITION));
    await clock.until(() => received.length > 0 || void send(BASE_POSITION), 60_000);

    for (const [index, length] of LENGTHS.entries()) {
      send(Buffer.concat([damaged(observation(100)), observation(length)]));
      await clock.until(() => observations().length > index, 5000);
    }
    expect(observations()).toEqual(LENGTHS.map((length) => observation(length)));

    // The copter does hold back a block that lacks its empty last fragment.
    const block = observation(360, 1);
    const [broadcaster] = station.connection.network.broadcasters();
    const sendFragment = async (index) => {
      const data = [...block.subarray(index * 180, (index + 1) * 180)];
      await broadcaster.send(build(common.GpsRtcmData, { flags: 1 + 2 * index, len: data.length, data }), 1000);
      await clock.advance(1000);
      return received.at(-1).equals(block);
    };
    expect([await sendFragment(0), await sendFragment(1), await sendFragment(2)]).toEqual([false, false, true]);
  });
});
