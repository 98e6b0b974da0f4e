import { delimiter } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { padsInRow } from '../../firmware-sim/ground.js';
import { findArducopter, requireArducopter, startSitl } from '../../firmware-sim/sitl.js';
import { standIn } from './stand-in.js';

afterEach(() => vi.unstubAllEnvs());

it.each([
  [{}, 'ARDUCOPTER is not set and there is no arducopter on PATH'],
  [{ ARDUCOPTER: 'no/such/file' }, 'ARDUCOPTER names no/such/file, which is not a program'],
  [{ ARDUCOPTER: import.meta.dirname }, 'which is not a program'],
])('says in one line why there is no ArduCopter with %o, and where to read on', (env, cause) => {
  expect(findArducopter(env)).toBeUndefined();
  expect(() => requireArducopter(env)).toThrow(new RegExp(`^.*${cause}; .*https://ardupilot.org/.*$`));
});

describe.skipIf(process.platform === 'win32')('the launcher', () => {
  function start(script, options = {}) {
    const program = standIn(script);
    vi.stubEnv('TMPDIR', program.temp);
    return { ...program, started: startSitl({ copters: padsInRow(2, 4), binary: program.binary, ...options }) };
  }

  it('looks on PATH only when ARDUCOPTER is not set', () => {
    const [named, onPath] = [standIn(), standIn()];
    const PATH = [named.temp, onPath.folder].join(delimiter);
    expect(findArducopter({ PATH })).toBe(onPath.binary);
    expect(findArducopter({ PATH, ARDUCOPTER: named.binary })).toBe(named.binary);
    expect(findArducopter({ PATH, ARDUCOPTER: 'misspelt' })).toBeUndefined();
  });

  it('quotes the last words of a program that stops by itself, and leaves nothing', async () => {
    const { started, leftovers } = start('echo "unknown model" >&2; exit 3');
    await expect(started).rejects.toThrow(/ArduCopter \d stopped by itself, with exit code 3 after "unknown model"/);
    expect(leftovers()).toEqual([]);
  });

  it('refuses a parameter that is no name and number, and stops those already started', async () => {
    const [good, bad] = padsInRow(2, 4);
    const { started, leftovers } = start(undefined, { copters: [good, { ...bad, params: { 'RTL ALT': 1 } }] });
    await expect(started).rejects.toThrow('cannot set RTL ALT');
    expect(leftovers()).toEqual([]);
  });

  it('gives each copter its own instance, id and home', async () => {
    const stopping = new AbortController();
    const { started, starts, leftovers } = start(undefined, { firstInstance: 30, signal: stopping.signal });
    await vi.waitUntil(() => starts().length === 2, 60_000);
    stopping.abort();
    await (await started).close();
    for (const { sysid, lat, lon } of padsInRow(2, 4)) {
      expect(starts().join('\n')).toContain(
        `--instance ${29 + sysid} --speedup 1 --sysid ${sysid} --home ${lat},${lon},`,
      );
    }
    expect(leftovers()).toEqual([]);
  });
});
