import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { MavLinkPacketSignature } from 'node-mavlink';
import { describe, expect, it, onTestFinished } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { readSigningKey } from '../../src/mavlink/signing-key.js';
import { keyFromPassphrase, Signer } from '../../src/mavlink/signing.js';
import { collect, commandTo, frameOf, rig, sampleMission, speaker } from './rig.js';

const KEY = keyFromPassphrase('over the line');
const NOW_MS = Date.UTC(2025, 0, 1);

describe('Signer', () => {
  it("agrees with node-mavlink's key and hash, and has a whole burst accepted once", () => {
    const say = speaker(1, 1, new Signer(KEY, () => NOW_MS));
    const burst = Array.from({ length: 100 }, () => frameOf(say()));
    expect(new MavLinkPacketSignature(burst[0].bytes).matches(MavLinkPacketSignature.key('over the line'))).toBe(true);
    const receiver = new Signer(KEY, () => NOW_MS);
    expect(new Set(burst.map((frame) => receiver.verify(frame)))).toEqual(new Set(['valid']));
    expect(new Set(burst.map((frame) => receiver.verify(frame)))).toEqual(new Set(['replayed']));
  });

  it('shows no key when printed', () => {
    const signer = new Signer(KEY, () => 0);
    expect(inspect(signer, { showHidden: true }) + JSON.stringify(signer)).not.toMatch(/Buffer|key/i);
  });
});

describe('a signed network', () => {
  it.each([180_000, -86_400_000])('works with a vehicle whose clock is %i ms from ours', (offsetMs) => {
    const { clock, link, network, frames } = rig({ signingKey: KEY });
    const vehicle = new Signer(KEY, () => clock.now() + offsetMs);
    link.hear(speaker(1, 1, vehicle)());
    network.send(1, commandTo(1));
    expect(frames).toHaveLength(1);
    expect(vehicle.verify(link.written[0].frame)).toBe('valid');
  });

  it('is obeyed beside a station with the same ids and key, whose clock is ahead', () => {
    const { clock, link, network } = rig({ signingKey: KEY });
    const vehicle = new Signer(KEY, () => clock.now());
    link.hear(speaker(1, 1, vehicle)());
    const theirs = speaker(255, 190, new Signer(KEY, () => clock.now() + 2000))(commandTo(1));
    network.send(1, commandTo(1));
    expect([frameOf(theirs), link.written[0].frame].map((frame) => vehicle.verify(frame))).toEqual(['valid', 'valid']);
  });

  it('rejects a replay, also under a stream not seen before, and keeps the route', async () => {
    const { clock, link, network, frames } = rig({ signingKey: KEY });
    const signer = (linkId) => new Signer(KEY, () => clock.now(), { linkId });
    const [say, otherRadio] = [speaker(1, 1, signer(0)), speaker(1, 1, signer(1))];
    const recorded = [say(), otherRadio()];
    await clock.advance(120_000);
    link.hear(say(), 'vehicle');
    for (const bytes of recorded) link.hear(bytes, 'elsewhere');
    network.send(1, commandTo(1));
    expect(frames).toHaveLength(1);
    expect(link.sent(common.CommandLong)[0].peer).toBe('vehicle');
  });

  it.each([
    ['wrong-key', KEY, keyFromPassphrase('another'), 0],
    ['unsigned', KEY, undefined, 0],
    ['no-key', undefined, KEY, 5],
  ])('names signing, once, for %s', async (problem, signingKey, vehicleKey, framesRead) => {
    const { clock, link, network, frames } = rig({ signingKey });
    const failures = collect(network.signingFailure$);
    const say = speaker(3, 1, vehicleKey && new Signer(vehicleKey, () => clock.now()));
    for (let count = 0; count < 5; count++) link.hear(say());
    expect(frames).toHaveLength(framesRead);
    expect(failures).toEqual([{ sysid: 3, problem, message: expect.stringMatching(/^Drone 3: .*signing/) }]);
    expect(network.signingFailure(3)).toEqual(failures[0]);
    const repeat = () => (link.hear(say()), clock.schedule(repeat, 1000));
    repeat();
    await expect(clock.resolve(network.uploadMission(3, sampleMission()))).rejects.toThrow(/signing/);
  });

  it('raises no alarm over spoilt signatures among good frames, or over a second copy', () => {
    const { clock, link, second, network, frames } = rig({ signingKey: KEY });
    const failures = collect(network.signingFailure$);
    const say = speaker(1, 1, new Signer(KEY, () => clock.now()));
    for (let count = 0; count < 20; count++) {
      const bytes = say();
      if (count % 5 > 0) bytes[bytes.length - 1] ^= 1;
      link.hear(bytes);
      second.hear(bytes);
    }
    expect([frames.length, failures.length]).toEqual([4, 0]);
  });

  it("takes a radio's unsigned status, and never signs for another station", () => {
    const { clock, link, out, frames } = rig({ signingKey: KEY });
    link.hear(speaker(1, 1, new Signer(KEY, () => clock.now()))());
    link.hear(speaker(51, 68)(build(common.RadioStatus, { rssi: 200 })));
    const theirs = speaker(255, 190)(commandTo(1));
    out.hear(theirs);
    expect(frames).toHaveLength(2);
    expect(link.written[0].bytes).toEqual(theirs);
  });
});

describe('the passphrase file', () => {
  function fileOf(content) {
    const folder = mkdtempSync(join(tmpdir(), 'hoverline-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'passphrase'), content);
    return join(folder, 'passphrase');
  }

  it.each(['over the line', '\ufeffover the line\r\n', Buffer.from('\ufeffover the line\r\n', 'utf16le')])(
    'gives the same key however it was saved: %#',
    (content) => expect(readSigningKey(fileOf(content))).toEqual(KEY),
  );

  it.each(['', 'secret\nsecret', 'secret'.repeat(1000)])(
    'is refused, unquoted, unless it is one line: %#',
    (content) => {
      expect(() => readSigningKey(fileOf(content))).toThrow(
        /passphrase: it must hold one line of text, the passphrase\.$/,
      );
    },
  );

  it('is named when missing', () => {
    expect(() => readSigningKey(`${fileOf('')}.gone`)).toThrow(/passphrase\.gone: it cannot be read \(ENOENT\)/);
  });
});
