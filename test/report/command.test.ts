import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { register } from '../../src/cli/commands/report.js';
import { readFleetFile } from '../../src/formats/fleet.js';
import { abeam, apart } from '../checker/plans.js';
import { runCommand } from '../formats/support.js';
import { dispatch, fly, journalOf, scratch, tlogOf } from './flights.js';

const [pad, top, station] = abeam(33);
const TLOG = tlogOf([{ sysid: 1, states: fly(pad, [2, top, station, 20, top, pad, 2]) }]);
const LATEST = 'flights/00002-2025-06-02T08-00-00Z';

let disk;
const path = (...parts) => join(disk.folder, ...parts);
beforeEach(() => {
  disk = scratch();
  for (const flight of [LATEST, 'flights/00001-2025-06-01T09-00-00Z']) {
    mkdirSync(path(flight), { recursive: true });
    disk.write(`${flight}/flight.tlog`, TLOG);
    disk.write(`${flight}/journal.jsonl`, journalOf(dispatch(apart())));
  }
});
afterEach(() => disk.remove());

const report = async (...words) => (await runCommand(register, 'report', ...words)).stdout;

it('reports the latest flight, with a fleet file that the next one can read', async () => {
  expect(await report('--state-dir', disk.folder)).toContain(path(LATEST, 'report', 'report.html'));
  expect(readdirSync(path(LATEST, 'report'))).toHaveLength(14);
  const listed = { radiusM: 36, altitudeM: 30, cells: 3, lat: expect.any(Number), lon: expect.any(Number) };
  expect(readFleetFile(path(LATEST, 'report', 'fleet-fitted.csv')).slice(0, 2)).toEqual([
    { sysid: 1, ...listed, climbWhPerM: 0.05, cruiseWhPerM: 0.01, hoverW: 300 },
    { sysid: 2, ...listed },
  ]);
});

it.each(['', LATEST, `${LATEST}/journal.jsonl`, `${LATEST}/flight.tlog`])(
  'finds the flight from "%s"',
  async (name) => {
    const printed = JSON.parse(await report(path(name), '--json'));
    expect(printed).toMatchObject({ format: 'hoverline-report', version: 1, plan: { lengthM: 200 } });
    expect(printed).toEqual(JSON.parse(readFileSync(path(LATEST, 'report', 'report.json'), 'utf8')));
  },
);

it("fits another station's tlog into the user's own table", async () => {
  const fleet = disk.write('fleet.csv', 'sysid,name,radius_m,altitude_m,hover_w\n1,Ada,50,40,999\n');
  await report(disk.write('field day.tlog', TLOG), '--fleet', fleet);
  expect(readFleetFile(path('field day-report', 'fleet-fitted.csv'))).toMatchObject([
    { name: 'Ada', radiusM: 50, hoverW: 300 },
  ]);
});

it('repeats harmlessly, and steps around a report that has been edited', async () => {
  expect(await report(path(LATEST))).toBe(await report(path(LATEST)));
  const edited = disk.write(`${LATEST}/report/fleet-fitted.csv`, 'mine');
  expect(await report(path(LATEST))).toContain('report-2');
  expect(readFileSync(edited, 'utf8')).toBe('mine');
});

it('writes nothing into a named folder where a file is in the way', async () => {
  disk.write('events.csv', 'mine');
  await expect(report(path(LATEST), '--output', disk.folder)).rejects.toThrow(/events.csv: it exists already/);
  expect(readdirSync(disk.folder).sort()).toEqual(['events.csv', 'flights']);
});

it('says what is wrong with a path', async () => {
  await expect(report('--state-dir', path('none'))).rejects.toThrow(/none: no flight is recorded there/);
  await expect(report(path('none.tlog'))).rejects.toThrow(/no such file or folder/);
  await expect(report(path(LATEST), '--output', disk.write('file', ''))).rejects.toThrow(/cannot be written there/);
});

it('prints how the deployment ended, with any drone that was still armed', async () => {
  const message = 'Still armed, so keep clear of the propellers: drone 1.';
  const outcome = { success: false, covered: false, notHome: [1], message };
  disk.write(`${LATEST}/journal.jsonl`, journalOf([...dispatch(apart()), [60, { type: 'finished', outcome }]]));
  expect(await report(path(LATEST))).toContain(message);
});
