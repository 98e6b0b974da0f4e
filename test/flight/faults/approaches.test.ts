// The judge itself, on made-up paths: drone 1 hovers, and drone 2 comes at it from the east.
import { expect, test } from 'vitest';
import { ApproachJudge } from './approaches.js';

const STILL = { x: 0, y: 0, z: 0 };

const copter = (sysid, x) => ({
  sysid,
  position: { x, y: 0, z: 20 },
  velocity: STILL,
  airborne: true,
  flyingAt: STILL,
  mode: 'AUTO',
  modeChanges: [{ cause: 'command' }],
});

/** Drone 2 waits 10 s, and comes under 5 m `warningS` after it starts. `cuts` are such as "uplink 1". */
function judged({ mode, cause, warningS, cuts = [], hoversFirst = false }) {
  const copters = [copter(1, 0), copter(2, 5 + 10 * warningS)];
  const [, mover] = copters;
  const passes = (direction, { sysid }) => !cuts.includes(`${direction} ${sysid}`);
  const judge = new ApproachJudge({ rig: { swarm: { copters } }, intruders: new Set(), withoutGps: new Set(), passes });
  for (let atMs = 0; atMs < 30_000; atMs += 200) {
    if (atMs === (hoversFirst ? 0 : 10_000)) Object.assign(mover, { mode, modeChanges: [{ cause }] });
    if (atMs === 10_000) mover.velocity = { ...STILL, x: -10 };
    judge.look(atMs);
    mover.position = { ...mover.position, x: mover.position.x + 0.2 * mover.velocity.x };
  }
  expect(judge.approaches).toMatchObject([{ sysids: [1, 2], leastM: 0 }]);
  return judge.approaches[0].excuse ?? 'violation';
}

const [FAILSAFE, PILOT, ORDERED] = [
  { mode: 'RTL', cause: 'failsafe' },
  { mode: 'LOITER', cause: 'pilot' },
  { mode: 'GUIDED', cause: 'command' },
];

test.each([
  ['a failsafe, 7 s ahead', { ...FAILSAFE, warningS: 7 }, 'violation'],
  ['a failsafe, 5 s ahead', { ...FAILSAFE, warningS: 5 }, 'under 6 s of warning'],
  ['an unheard failsafe', { ...FAILSAFE, warningS: 7, cuts: ['downlink 2'] }, 'violation'],
  ['a failsafe and a deaf drone', { ...FAILSAFE, warningS: 7, cuts: ['uplink 1'] }, 'neither could be commanded'],
  ['a pilot, 7 s ahead', { ...PILOT, warningS: 7 }, 'violation'],
  ['a pilot who hovers and then darts', { ...PILOT, warningS: 5, hoversFirst: true }, 'under 6 s of warning'],
  ['an unheard pilot', { ...PILOT, warningS: 7, cuts: ['downlink 2'] }, 'unheard and not foretold'],
  ["the station's own order, 2 s ahead", { ...ORDERED, warningS: 2 }, 'violation'],
  ["the station's own order, at a deaf drone", { ...ORDERED, warningS: 2, cuts: ['uplink 1'] }, 'violation'],
])('%s', (_, encounter, verdict) => {
  expect(judged(encounter)).toBe(verdict);
});
