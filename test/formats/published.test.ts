import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { SETTINGS_FLAGS } from '../../src/cli/settings-flags.js';
import { FLEET_COLUMNS, readFleetFile } from '../../src/formats/fleet.js';
import { readInstanceFile } from '../../src/formats/instance.js';
import { LIMITS } from '../../src/formats/limits.js';
import { readLineFile } from '../../src/formats/line.js';
import { FLEET_FIELDS, FLEET_SCHEMA } from '../../src/formats/schemas/fleet.js';
import { INSTANCE_SCHEMA } from '../../src/formats/schemas/instance.js';
import { SETTING_SCHEMAS, SETTINGS_SCHEMA } from '../../src/formats/schemas/settings.js';
import { loadSettings } from '../../src/formats/settings.js';
import { expectation } from '../../src/formats/validation.js';
import { packagePath } from '../../src/package-path.js';
import { Line } from '../../src/site/line.js';
import { code, expectFile, table } from './generated.js';

const textOf = (file) => readFileSync(packagePath(file), 'utf8');

it.each([
  ['settings', SETTINGS_SCHEMA, () => loadSettings(packagePath('config/hoverline.yaml'), {})],
  ['fleet', FLEET_SCHEMA, () => ({ drones: readFleetFile(packagePath('config/fleet.csv')) })],
  ['instance', INSTANCE_SCHEMA, () => readInstanceFile(packagePath('config/instance.json'))],
])('publishes the %s schema, which accepts the example', async (name, schema, example) => {
  expect(new Ajv({ allowUnionTypes: true }).validate(schema, example())).toBe(true);
  await expectFile(`config/${name}.schema.json`, JSON.stringify(schema, null, 2));
});

it('has an example line of 200 m, which the example config names', () => {
  const { line } = loadSettings(packagePath('config/hoverline.yaml'), {});
  expect(new Line(readLineFile(line)).lengthM).toBeCloseTo(200, 1);
});

it('documents every setting', async () => {
  const rows = [...SETTING_SCHEMAS].map(([name, schema]) => {
    const flag = Object.entries(SETTINGS_FLAGS).find(([, { setting }]) => setting === name)?.[0];
    const fallback = schema.default === undefined || schema.items ? '' : code(schema.default);
    return [code(name), flag ? code(`--${flag}`) : '', fallback, expectation(schema), schema.description];
  });
  const generated = table(['Setting', 'Flag', 'Default', 'Allowed', 'Meaning'], rows);
  await expectFile('docs/settings.md', textOf('docs/settings.md').replace(/-->[^]*/, `-->\n\n${generated}`));
});

it('documents every fleet column', async () => {
  const rows = Object.entries(FLEET_COLUMNS).map(([key, { names, looseNames = [] }]) => {
    const schema = FLEET_FIELDS[key];
    return [code(names[0]), code(...names.slice(1), ...looseNames), code(key), expectation(schema), schema.description];
  });
  const generated = table(['Column', 'Also', 'In JSON', 'Allowed', 'Meaning'], rows);
  await expectFile(
    'docs/file-formats.md',
    textOf('docs/file-formats.md').replace(/-->[^]*<!-- End/, `-->\n\n${generated}\n\n<!-- End`),
  );
});

it.each(Object.entries(LIMITS))('states the limit on %s', (name, limit) => {
  const stated = name.endsWith('Bytes')
    ? `${limit / 2 ** 20} MB`
    : name.endsWith('M')
      ? `${(limit / 1000).toLocaleString('en')} km`
      : limit.toLocaleString('en');
  expect(textOf('docs/file-formats.md').split('## Limits')[1]).toContain(` ${stated} `);
});
