// A journal that has been through an editor, or lost a few bytes, in either of its versions.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openJournal, readJournal } from '../../src/dispatch/journal/file.js';
import { workFolder } from '../cli/run.js';
import { eastward, embedded, row } from '../flight/rig.js';

const texts = { 1: readFileSync(join(import.meta.dirname, 'journal-v1.jsonl'), 'utf8'), 2: '' };
const RESTARTED = { atMs: 1, type: 'restarted' };

beforeAll(async () => {
  const rig = embedded({ seed: 1, line: eastward(70), drones: row(1, 10) });
  await rig.cover();
  texts[2] = readFileSync(rig.station.flightFiles().journal, 'utf8');
  await rig.close();
});

function saved(text) {
  return join(workFolder({ 'journal.jsonl': text }), 'journal.jsonl');
}

function continued(path) {
  const journal = openJournal(path);
  journal.append(RESTARTED);
  journal.close();
  return path;
}

const damagedLines = (records) => records.flatMap(({ type, line }) => (type === 'damaged' ? line : []));

describe.each([1, 2])('version %i', (version) => {
  test.each([
    ['CRLF', (text) => text.replaceAll('\n', '\r\n'), []],
    ['CR', (text) => text.replaceAll('\n', '\r'), []],
    ['no last newline', (text) => text.trimEnd(), []],
    ['a torn last line', (text) => `${text}{"atMs":1,"ty`, []],
    ['a remark above the header', (text) => `# Tuesday\n${text}`, [1]],
    ['a damaged header', (text) => text.slice(5), [1]],
  ])('with %s loses no record, and is continued', (_, edit, lines) => {
    const records = readJournal(saved(texts[version]));
    const path = saved(edit(texts[version]));
    const sound = (all) => all.filter(({ type }) => type !== 'damaged');
    expect(sound(readJournal(path))).toEqual(records);
    const after = readJournal(continued(path));
    expect([sound(after), damagedLines(after)]).toEqual([[...records, RESTARTED], lines]);
  });

  test('names a record of no known type, and a line that is not on the Earth', () => {
    const lines = texts[version].split('\n');
    const index = lines.findLastIndex((line) => line.includes('"type":"event"'));
    const misspelt = lines.with(index, lines[index].replace('"event"', '"evemt"')).join('\n');
    expect(damagedLines(readJournal(saved(misspelt)))).toEqual([index + 1]);
    expect(damagedLines(readJournal(saved(texts[version].replace(/"lat":[^,]+/, '"lat":null'))))).toEqual([2]);
  });
});

test('a damaged second header does not hide what follows it', () => {
  const path = continued(saved(texts[1]));
  writeFileSync(path, readFileSync(path, 'utf8').replace('"version":2}', '"version":2'));
  expect(readJournal(path).slice(-2)).toMatchObject([{ type: 'damaged' }, RESTARTED]);
});

test('a file of another kind is refused', () => {
  expect(() => readJournal(saved('sysid,radius_m\n1,30\n'))).toThrow(/is not a Hoverline journal/);
});
