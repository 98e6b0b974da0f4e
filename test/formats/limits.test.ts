import { truncateSync, writeFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { parseFleet, readFleetFile } from '../../src/formats/fleet.js';
import { LIMITS } from '../../src/formats/limits.js';
import { parseLine } from '../../src/formats/line.js';
import { decodeText } from '../../src/formats/text.js';
import { bytes, kml, placemark, refusalOf, scratchFolder } from './support.js';

const line = (content) => refusalOf(() => parseLine(bytes(content), 'line'));
const fleet = (content, name = 'fleet') => refusalOf(() => parseFleet(bytes(content), name));
const HEADER = 'sysid,radius_m,altitude_m\n';

it('refuses a file that is too large, from disk or from memory', () => {
  const path = `${scratchFolder()}/fleet.csv`;
  writeFileSync(path, HEADER);
  truncateSync(path, LIMITS.fileBytes + 1);
  expect(refusalOf(() => readFleetFile(path))).toContain('limit of 20 MB');
  expect(line(new Uint8Array(LIMITS.fileBytes + 1))).toContain('limit of 20 MB');
  expect(fleet('#'.repeat(LIMITS.yamlBytes + 1), 'f.yaml')).toContain('limit of 2 MB');
});

it('refuses deep nesting before any parser recurses', () => {
  expect(line('['.repeat(100_000))).toContain('limit of 64 levels');
  expect(line(kml('<Folder>'.repeat(100_000)))).toContain('limit of 64 levels');
  expect(fleet('['.repeat(100_000), 'f.yaml')).toContain('limit of 64 levels');
  expect(fleet('- '.repeat(100_000), 'f.yaml')).toContain('limit of 64 levels');
});

it('does not count brackets in text as nesting', () => {
  const text = kml(`<description><![CDATA[${'<br>'.repeat(99)}]]></description>${placemark('1.5,1.5 1.6,1.5')}`);
  expect(parseLine(bytes(text), 'line')).toHaveLength(2);
  expect(parseFleet(bytes([{ sysid: 1, radiusM: 9, altitudeM: 9, name: '['.repeat(99) }]), 'fleet')).toHaveLength(1);
});

it('counts what a KMZ unpacks to, whatever size it states', () => {
  const kmz = Buffer.from(zipSync({ 'doc.kml': new Uint8Array(LIMITS.unpackedBytes + 1) }, { level: 1 }));
  kmz.writeUInt32LE(100, 22);
  expect(line(kmz)).toContain('unpacks to more than the limit of 20 MB');
});

it('refuses a KMZ with too many files', () => {
  const files = Object.fromEntries(
    Array.from({ length: LIMITS.archiveEntries + 1 }, (_, at) => [`${at}.png`, new Uint8Array(1)]),
  );
  expect(line(zipSync(files, { level: 0 }))).toContain('limit of 10,000 files');
});

it('expands neither XML entities nor runaway YAML aliases', () => {
  expect(line('<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>')).toContain('entities are not read');
  const levels = Array.from({ length: 9 }, (_, at) => `k${at + 1}: &k${at + 1} [${Array(9).fill(`*k${at}`).join()}]`);
  expect(fleet(['k0: &k0 [1]', ...levels].join('\n'), 'f.yaml')).toMatch(/alias/);
});

it('refuses too many points, elements, rows and columns', () => {
  expect(line({ type: 'LineString', coordinates: Array(LIMITS.linePoints + 1).fill([1, 1]) })).toContain(
    '100,000 points',
  );
  expect(line(kml('<a/>'.repeat(LIMITS.xmlElements)))).toContain('500,000 elements');
  expect(fleet(HEADER + '1,1,1\n'.repeat(LIMITS.tableRows))).toContain('200,000 rows');
  expect(fleet(`${HEADER}${'1,'.repeat(LIMITS.tableColumns)}1`)).toContain('1,000 columns');
});

it('passes over the million empty rows that a spreadsheet may add', () => {
  expect(parseFleet(bytes(`${HEADER}1,40,20\n${',,\n'.repeat(2 ** 20)}`), 'fleet')).toHaveLength(1);
});

it('reads millions of UTF-8 letters that end in a stray byte', () => {
  const file = Buffer.concat([bytes(`sysid,radius_m,altitude_m\n1,40,20\n# ${'é'.repeat(5e6)}`), Buffer.from([0xeb])]);
  expect(decodeText(file, 'fleet.csv').slice(-3)).toBe('ééë');
});

it('reads a JSON string with millions of escapes', () => {
  expect(line({ type: 'FeatureCollection', notes: '\n'.repeat(6e6) })).toMatch(/there is no line/);
});

it.each(['', '>'])('refuses a flood of unclosed tags that ends in %j', (end) => {
  expect(line(`<kml>\n${'<'.repeat(1e6)}${end}`)).toMatch(/line 2: not valid XML.*never closed/);
});
