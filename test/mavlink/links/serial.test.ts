import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { describe, expect, it, onTestFinished } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { commandTo, speaker } from '../rig.js';
import { eventually, messageIds, stationOn } from './real-links.js';

const hasSocat = !spawnSync('socat', ['-V']).error;
if (!hasSocat) process.stderr.write('\nSKIPPED: the serial port tests need socat, which is not installed.\n\n');

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** A pty pair, of which `folder/station` is left for the station. */
async function plugIn(folder) {
  const paths = ['station', 'vehicle'].map((name) => join(folder, name));
  const socat = spawn(
    'socat',
    paths.map((path) => `pty,raw,echo=0,link=${path}`),
    { stdio: 'ignore' },
  );
  const exited = once(socat, 'exit');
  onTestFinished(() => void socat.kill());
  await eventually(() => paths.every((path) => existsSync(path)));
  const port = new SerialPort({ path: paths[1], baudRate: 57600 });
  await once(port, 'open');
  async function unplug() {
    await new Promise((resolve) => port.close(resolve));
    socat.kill();
    await exited;
  }
  onTestFinished(unplug);
  return { port, ids: messageIds(port), unplug };
}

it('names a serial device that is not there', async () => {
  const { network } = stationOn(`serial://${join(temporaryFolder(), 'none')}:57600`);
  await expect(network.opened()).rejects.toThrow(/none:57600: there is no such device/);
});

describe.skipIf(!hasSocat)('a serial port', () => {
  it('carries frames both ways, and reopens after being unplugged', async () => {
    const folder = temporaryFolder();
    let radio = await plugIn(folder);
    const { clock, network, state, reopened, frames } = stationOn(`${folder}/station,57600`);
    await network.opened();
    const say = speaker(1);
    for (const life of [1, 2]) {
      radio.port.write(say());
      await eventually(() => frames.length === life);
      network.send(1, commandTo(1));
      await clock.advance(100);
      await eventually(() => radio.ids.includes(common.CommandLong.MSG_ID));
      await radio.unplug();
      await clock.advance(5000);
      expect(state()).toMatchObject({ kind: 'down', fatal: false });
      radio = await plugIn(folder);
      await reopened();
    }
    expect(network.system(1).bytesPerS).toBe(5760);
  });

  it('is reopened when it goes quiet with no event', async () => {
    const folder = temporaryFolder();
    const radio = await plugIn(folder);
    const { clock, network, state, reopened, frames } = stationOn(`${folder}/station`);
    await network.opened();
    const say = speaker(1);
    radio.port.write(say());
    await eventually(() => frames.length === 1);
    await clock.advance(5000);
    expect(state().error.message).toMatch(/gone quiet/);
    await reopened();
    radio.port.write(say());
    await eventually(() => frames.length === 2);
  });

  it('is named when another program holds it', async () => {
    const folder = temporaryFolder();
    await plugIn(folder);
    await expect(stationOn(`${folder}/vehicle`).network.opened()).rejects.toMatchObject({ code: 'link-in-use' });
  });
});
