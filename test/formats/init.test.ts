import { createSocket } from 'node:dgram';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { register } from '../../src/cli/commands/init.js';
import { rollCall } from '../../src/cli/roll-call.js';
import { realTimeScheduler } from '../../src/clock.js';
import { readFleetFile } from '../../src/formats/fleet.js';
import { loadSettings } from '../../src/formats/settings.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { connect } from '../../src/station/connection.js';
import { runCommand, scratchFolder } from './support.js';

const copter = (sysid, rest = {}) => ({ sysid, lat: 47.4, lon: 8.5 + sysid / 1e4, gpsNoiseM: 0, ...rest });
const heardAt = ({ sysid, lat, lon }) => ({ sysid, lat: expect.closeTo(lat, 5), lon: expect.closeTo(lon, 5) });

describe('the roll call', () => {
  async function call(copters, { skipBoot = true, prepare = (swarm, clock): unknown => [swarm, clock] } = {}) {
    const clock = createSteppedClock();
    const swarm = createSwarm({ scheduler: clock, copters, skipBoot });
    const connection = connect(DEFAULT_SETTINGS, clock, [swarm.link({ name: 'radio' })]);
    onTestFinished(async () => void (await Promise.all([connection.close(), swarm.close()])));
    prepare(swarm, clock);
    const startMs = clock.now();
    return { ...(await clock.resolve(rollCall(connection, 10))), swarm, tookMs: clock.now() - startMs };
  }

  it('lists each copter at its pad, stops early, and commands nothing', async () => {
    const { drones, notes, swarm, tookMs } = await call([copter(7), copter(2)]);
    expect(drones).toEqual([copter(2), copter(7)].map(heardAt));
    expect(notes).toEqual([]);
    expect(tookMs).toBeLessThan(8000);
    expect(swarm.copters.flatMap(({ commands }) => commands)).toEqual([]);
  });

  it('waits on for as long as new ones keep coming', async () => {
    const prepare = (swarm, clock) =>
      swarm.copters.forEach((late, index) => {
        late.setSilent(true);
        clock.schedule(() => late.setSilent(false), 2000 * index);
      });
    expect(
      (
        await call(
          [1, 2, 3, 4].map((sysid) => copter(sysid)),
          { prepare },
        )
      ).drones,
    ).toHaveLength(4);
  });

  it('lists one with no fix, but not at 0, 0', async () => {
    const { drones, notes } = await call([copter(1)], {
      skipBoot: false,
      prepare: (swarm) => swarm.copter(1).setGpsFix(false),
    });
    expect(drones).toStrictEqual([{ sysid: 1 }]);
    expect(notes.join()).toMatch(/Drone 1 has no position/);
  });

  it('leaves out a plane, and names a shared id', async () => {
    const { drones, notes } = await call([copter(1), copter(1, { lat: 47.401 }), copter(2, { identity: { type: 1 } })]);
    expect(drones).toStrictEqual([{ sysid: 1 }]);
    expect(notes.join()).toMatch(/Two aircraft answer to sysid 1.*System 2 is left out: it is a plane/);
  });

  it('names the link on which it heard no copter', async () => {
    await expect(call([copter(1, { identity: { autopilot: 12 } })])).rejects.toThrow(/heard on radio in 10 s.*PX4/);
  });
});

describe('hoverline init', () => {
  const init = (config, ...words) => runCommand(register, 'init', '--config', config, ...words);

  async function freeLink() {
    const socket = createSocket('udp4');
    await new Promise((resolve) => socket.bind(0, '127.0.0.1', resolve));
    const { port } = socket.address();
    await new Promise((resolve) => socket.close(resolve));
    return `127.0.0.1:${port}`;
  }

  it('writes files that are read back, from the drones on a real socket', async () => {
    const [config, place] = [join(scratchFolder(), 'new', 'site.yaml'), await freeLink()];
    const swarm = createSwarm({ scheduler: realTimeScheduler(), copters: [copter(3)], skipBoot: true });
    onTestFinished(() => swarm.close());
    swarm.connect(`udpout:${place}`);
    const { stdout, stderr } = await init(config, '--link', `udpin:${place}`, '--wait', '120', '--json');

    const { links, fleet } = loadSettings(config, {});
    expect(links).toEqual([`udpin:${place}`]);
    expect(readFleetFile(fleet)).toEqual([{ ...heardAt(copter(3)), radiusM: 40, altitudeM: 20 }]);
    expect(JSON.parse(stdout)).toEqual({ config, fleet, written: [config, fleet], drones: [heardAt(copter(3))] });
    expect(stderr).toContain('placeholders');
  });

  it('writes nothing if it hears nothing', async () => {
    const folder = scratchFolder();
    const words = ['--link', `udpin:${await freeLink()}`, '--wait', '0'];
    await expect(init(join(folder, 'a.yaml'), ...words)).rejects.toThrow(/No ArduCopter was heard on udpin/);
    expect(readdirSync(folder)).toEqual([]);
  });

  it.each(['a.yaml', 'a.json'])('writes %s and a row to copy with no link', async (name) => {
    const config = join(scratchFolder(), name);
    await init(config);
    expect(readFleetFile(loadSettings(config, {}).fleet)).toEqual([{ sysid: 1, radiusM: 40, altitudeM: 20 }]);
  });

  it('keeps whichever file is there, and refuses when both are', async () => {
    const folder = scratchFolder();
    const [config, fleet, other] = ['a.yaml', 'mine.csv', 'b.yaml'].map((name) => join(folder, name));
    writeFileSync(config, 'fleet: mine.csv');
    expect((await init(config)).stdout).toContain(`Kept ${config}`);
    expect(readFleetFile(fleet)).toHaveLength(1);

    writeFileSync(fleet, 'edited');
    await expect(init(config)).rejects.toThrow(/exist already/);
    await init(other, '--fleet', fleet);
    expect(loadSettings(other, {}).fleet).toBe(fleet);
    expect([config, fleet].map((path) => readFileSync(path, 'utf8'))).toEqual(['fleet: mine.csv', 'edited']);
  });

  it('refuses a fleet that it could not read back', async () => {
    const folder = scratchFolder();
    await expect(init(join(folder, 'a.yaml'), '--fleet', join(folder, 'f.json'))).rejects.toThrow(/written as CSV/);
    expect(readdirSync(folder)).toEqual([]);
  });
});
