// first-release/ holds a flight that 4f4434e left in the air: its journal, and the missions and commands that it sent,
// as frames with their times. Two drones are on station and one is paused in BRAKE. It must never be regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { closing, expectAllHomeApart, outcomes } from '../support.js';

const FOLDER = join(import.meta.dirname, 'first-release');
const STOPPED_MS = 1735689661250;
const RETURN_MARKS = [188, 189];
const start = closing(embedded);

async function takenUp() {
  const rig = await start({ line: eastward(600), drones: row(3, 10, () => ({ radiusM: 110 })) });
  const { clock, swarm } = rig;
  await rig.stopStation();
  const link = swarm.link();
  for (const line of readFileSync(join(FOLDER, 'sent.txt'), 'utf8').trim().split('\n')) {
    const [atMs, frame] = line.split(' ');
    await clock.advance(Number(atMs) - clock.now());
    link.write(Buffer.from(frame, 'hex'));
  }
  await clock.advance(STOPPED_MS + 10_000 - clock.now());
  await link.close();
  expect(swarm.copters.map(({ mode, airborne }) => airborne && mode)).toEqual(['AUTO', 'AUTO', 'BRAKE']);
  expect(
    swarm.copters.flatMap(({ mission }) => mission).filter(({ command }) => RETURN_MARKS.includes(command)),
  ).toEqual([]);

  cpSync(join(FOLDER, 'journal.jsonl'), join(rig.stateDir, 'flights', '00001-2025-01-01T00-00-02Z', 'journal.jsonl'));
  rig.startStation();
  await clock.advance(15_000);
  expect(rig.station.snapshot().drones).toMatchObject([
    { phase: 'on-station', paused: false },
    { phase: 'on-station', paused: false },
    { phase: 'outbound', paused: true, speedMps: expect.closeTo(0, 0) },
  ]);
  return rig;
}

test('a flight that the first release left in the air resumes, covers its line and comes home', async () => {
  const rig = await takenUp();
  expect(outcomes(rig.station.resume(3))).toEqual({ 3: 'done' });
  await rig.next('covered', { minutes: 2 });
  expect(rig.darkM()).toBe(0);
  expect(await rig.finished(6)).toMatchObject({ success: true });
  expect(rig.said('taken-over')).toEqual([]);
  expectAllHomeApart(rig);
});

test('a flight that the first release left in the air can be recalled, its paused drone too', async () => {
  const rig = await takenUp();
  expect(outcomes(rig.station.recall())).toEqual({ 1: 'done', 2: 'done', 3: 'done' });
  expect(await rig.finished(6)).toMatchObject({ notHome: [] });
  expect(rig.swarm.copters.map(({ armCount }) => armCount)).toEqual([1, 1, 1]);
  expectAllHomeApart(rig);
});
