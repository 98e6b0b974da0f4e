import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { addCommand } from '../../src/cli/options.js';
import { addSettingsFlags, SETTINGS_FLAGS, settingsFrom } from '../../src/cli/settings-flags.js';
import { configTemplate } from '../../src/formats/config-template.js';
import { loadSettings, resolveSettings } from '../../src/formats/settings.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { refusalOf, scratchFolder } from './support.js';

function configFile(content, name = 'hoverline.yaml') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

function fromFlags(...argv) {
  const command = addSettingsFlags(addCommand(new Command(), 'any', ''), Object.keys(SETTINGS_FLAGS));
  return settingsFrom(command.exitOverride().parse(argv, { from: 'user' }).opts());
}

it('fills in defaults that no caller can spoil', () => {
  resolveSettings({}).server.allowedHosts.push('spoilt');
  expect(resolveSettings({ holdS: undefined, rules: { ceilingM: undefined } })).toStrictEqual(DEFAULT_SETTINGS);
  expect(DEFAULT_SETTINGS.server.allowedHosts).toEqual([]);
  expect(resolveSettings(DEFAULT_SETTINGS)).toEqual(DEFAULT_SETTINGS);
});

describe('a config file', () => {
  it('is YAML or JSON', () => {
    const expected = resolveSettings({ lineName: '2', rules: { ceilingM: 60 } });
    expect(
      loadSettings(configFile('version: 1\nlineName: 2\nrules:\n  ceilingM:\u00a060\nflight:\nout:'), {}),
    ).toStrictEqual(expected);
    expect(
      loadSettings(configFile('\ufeff{\t"lineName": "2", "rules": {"ceilingM": 60}}', 'a.json'), {}),
    ).toStrictEqual(expected);
    expect(loadSettings(configFile('# nothing yet'), {})).toEqual(DEFAULT_SETTINGS);
  });

  it('anchors its paths at itself, but not a tile address or a flag', () => {
    const path = configFile(
      'line: a.kml\nfleet: b.csv\nterrain: [srtm]\nstateDir: ../s\nradio: {signingPassphraseFile: key}\nserver: {tiles: map}',
    );
    const beside = (file) => join(path, '..', file);
    expect(loadSettings(path, { fleet: 'mine.csv' })).toMatchObject({
      line: beside('a.kml'),
      fleet: 'mine.csv',
      terrain: [beside('srtm')],
      stateDir: beside('../s'),
      radio: { signingPassphraseFile: beside('key') },
      server: { tiles: beside('map') },
    });
    const tiles = 'http://localhost/{z}/{x}/{y}.png';
    expect(loadSettings(configFile(`server:\n  tiles: ${tiles}`), {}).server.tiles).toBe(tiles);
  });

  it.each([
    ['rules:\n  cielingM: 60', /hoverline.yaml: "rules.cielingM" is not a setting; did you mean "rules.ceilingM"/],
    ['ceiling: 60', /did you mean "rules.ceilingM"/],
    ['rules.ceilingM: 60', /nest "ceilingM" under "rules"/],
    ['link: [COM3]', /did you mean "links"/],
    ['hold: 10', /did you mean "holdS"/],
    ['hold_seconds: 10', /did you mean "holdS"/],
    ['state-dir: x', /did you mean "stateDir"/],
    ['flight:\n  separation: 9', /did you mean "rules.separationM"/],
    ['colour: red', /docs\/settings.md/],
    ['planning:\n  objective: endurence', /did you mean endurance/],
    ['rules:\n  reserveFraction: 20', /rules.reserveFraction is 20, but must be a number from 0 to 0.9/],
    ['rules:\n  ceilingM:', /rules.ceilingM is empty/],
    ['rules:\n  ceilingM: .nan', /rules.ceilingM is NaN/],
    ['rules:\n  ceilingM: 60,5', /rules.ceilingM is "60,5"/],
    ['wind: W/6', /hoverline.yaml, wind: "W\/6" is not a wind/],
    ['links: COM3', /links is "COM3", but must be a list/],
    ['version: 2\nsomethingNew: 1', /version 2.*upgrade/],
    ['holdS: 1\nholdS: 2', /line 2: "holdS" is given twice/],
    ['{"holdS": 1,\n"holdS": 2}', /line 2: "holdS" is given twice/],
    ['{"__proto__": {"holdS": 1}}', /"__proto__" is not a setting/],
    ['- a', /content is a list/],
  ])('is refused for %j', (content, cause) => {
    expect(refusalOf(() => loadSettings(configFile(content), {}))).toMatch(cause);
  });

  it('is written with the chosen links, and with every other line ready to switch on', () => {
    const links = ['/dev/ttyUSB0,57600', 'udpin:[::1]:14550'];
    expect(loadSettings(configFile(configTemplate({ links })), {})).toEqual({ ...DEFAULT_SETTINGS, links });
    const allOn = loadSettings(configFile(configTemplate({}).replace(/# (?=[a-z]\w+: )/g, '')), {});
    expect(allOn).toMatchObject({ holdS: 600, rules: DEFAULT_SETTINGS.rules, radio: { bytesPerS: 5760 } });
  });
});

describe('flags', () => {
  it('win over the file, and leave the rest of it alone', () => {
    const config = configFile(
      'links: [COM1]\nline: a.kml\nlineName: Road\nwaitS: 5\nrules: {ceilingM: 60, overlapM: 3}',
    );
    const flags = '--link COM3 --link /dev/ttyUSB0,57600 --ceiling 50 --reserve 30% --hold 0 --partial';
    expect(fromFlags('--config', config, ...flags.split(' '))).toMatchObject({
      links: ['COM3', '/dev/ttyUSB0,57600'],
      lineName: 'Road',
      waitS: 5,
      holdS: 0,
      planning: { partial: true, seed: 1 },
      rules: { ceilingM: 50, overlapM: 3, reserveFraction: 0.3 },
    });
    expect(fromFlags('--config', config, '--line', 'other.kml').lineName).toBeUndefined();
  });

  it.each([
    ['--hold', 'ten'],
    ['--hold', '-1'],
    ['--hold', ''],
    ['--wait', '0x10'],
    ['--ceiling', '1e999'],
    ['--overlap', '1,5'],
    ['--seed', '1.5'],
    ['--port', '70000'],
    ['--reserve', '20'],
    ['--algorithm', 'best'],
    ['--line', '--fleet'],
    ['--wind', '270'],
  ])('%s %j is refused by name', (flag, value) => {
    expect(refusalOf(() => fromFlags(flag, value))).toMatch(new RegExp(`^${flag}\\b`));
  });

  it('refuse a wrong address before anything is opened', () => {
    expect(refusalOf(() => fromFlags('--link', 'udpin:127.0.0.1'))).toMatch(/"udpin:127.0.0.1".*a host and a port/);
    expect(refusalOf(() => fromFlags('--out', 'udp\nout'))).toMatch(/control character/);
  });
});
