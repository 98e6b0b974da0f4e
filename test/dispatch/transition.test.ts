// Whatever is decided, in whatever order, the fold keeps these promises.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildMission } from '../../src/autopilot/mission.js';
import { coveredFraction } from '../../src/dispatch/coverage/hold.js';
import { jobOf } from '../../src/dispatch/job.js';
import { fold, openSwarm, replay } from '../../src/dispatch/journal/fold.js';
import { outcomeOf } from '../../src/dispatch/outcome.js';
import { CONDUCT, isAloft, isOnPad, phaseOf } from '../../src/dispatch/vehicle/conduct.js';
import { directiveOf } from '../../src/dispatch/vehicle/steer.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { checkedPlan, fleet, request, straight, strung } from '../planning/fixtures.js';

const plan = checkedPlan(request(straight(100), fleet(strung(2, 0, 10, -20))));
const dispatched = { type: 'dispatched', job: jobOf(plan, [], 60, DEFAULT_SETTINGS), plan, spareSysids: [] };
const place = { ...plan.line[0], altitudeM: 20 };

const each = (type, field, values) => values.map((value) => ({ type, [field]: value }));
const BOTH = [true, false];

function eventsOf(sortie) {
  const assignment = { sortie, mission: buildMission(sortie) };
  const usual = [
    { type: 'assigned', ...assignment },
    { type: 'loaded' },
    { type: 'cleared', flying: true },
    { type: 'arming', ...assignment },
    { type: 'took-off' },
    { type: 'gate-reached', leg: 1, bootMs: 1000 },
    { type: 'arrived' },
  ];
  const plain = `clearance-lapsed abort stop halted back-on-mission no-route order-obeyed order-lapsed taken-back
    falling stood-down dropped-out released given-up found`;
  const others = [
    ...plain.split(/\s+/).map((type) => ({ type })),
    { type: 'cleared', flying: false },
    { type: 'give-way', refuge: place },
    { type: 'taken-over', cause: 'failsafe', reason: 'a test' },
    ...each('leg-started', 'leg', [0, 1, 9]),
    ...each('paused', 'paused', BOTH),
    ...each('stop-lapsed', 'flying', BOTH),
    ...each('aimed', 'aim', ['serve', 'await-relief', 'home']).map((it) => ({ ...it, cause: 'operator' })),
    ...each('ordered', 'order', ['land', 'straight-home']).map((it) => ({ ...it, reason: 'a test' })),
    ...each('down', 'end', ['home', 'elsewhere', 'crashed', 'unknown']).map((it) => ({ ...it, position: place })),
  ];
  const own = (events) => events.map((event) => ({ ...event, sysid: sortie.sysid }));
  return { usual: own(usual), all: own([...usual, ...others]) };
}

const drones = plan.sorties.map(eventsOf);
const EVENTS = [
  ...drones.flatMap(({ all }) => all),
  ...each('swarm-paused', 'paused', BOTH),
  ...each('cover', 'cover', ['whole', 'unseen', 'dark']),
  ...each('cover', 'confirmed', BOTH).map((it) => ({ ...it, cover: 'whole' })),
  ...['swarm-recalled', 'settled', 'restarted'].map((type) => ({ type })),
];

/** Each drone is first taken some way along the usual flight, so that every state is reached often. */
const journals = fc
  .tuple(fc.nat(7), fc.nat(7), fc.array(fc.constantFrom(...EVENTS), { maxLength: 40, size: 'max' }))
  .map(([a, b, rest]) => [...drones[0].usual.slice(0, a), ...drones[1].usual.slice(0, b), ...rest])
  .map((events) => events.map((event, index) => ({ atMs: 4000 * (index + 1), ...event })));

const check = (promise, numRuns = 2000) => fc.assert(fc.property(journals, promise), { seed: 9, numRuns });

/** Calls `promise` for each drone at each record. */
function atEveryStep(promise) {
  check((records) => {
    let swarm = openSwarm(dispatched, 0);
    for (const record of records) {
      const next = fold(swarm, record);
      for (const [sysid, before] of swarm.drones) {
        const broken = promise({ before, after: next.drones.get(sysid), record, swarm: next });
        if (broken) throw new Error(`${before.is}, ${record.type}, ${next.drones.get(sysid).is}`);
      }
      swarm = next;
    }
  });
}

test('the sequences reach every state', () => {
  const reached = new Set();
  atEveryStep(({ after }) => void reached.add(after.is));
  expect([...reached].sort()).toEqual(Object.keys(CONDUCT).sort());
});

test('a drone in the air is forgotten only by being down', () => {
  atEveryStep(({ before, after }) => isAloft(before) && !after.flight && after.is !== 'down');
});

test('a drone that may have been armed is never put back in the queue for a launch', () => {
  atEveryStep(({ before, after }) => before.flight && !isOnPad(before) && isOnPad(after));
});

test('a launch is cleared only with a verified mission, and never in a pause or after a recall', () => {
  atEveryStep(
    ({ after, swarm }) => after.is === 'cleared' && (!after.flight.onBoard || after.flight.paused || swarm.recalled),
  );
});

test('a drone with a pilot or a failsafe is sent nothing until the operator says so', () => {
  atEveryStep(({ before, after, record }) => {
    if (before.is !== 'traffic' || !after.flight || ['taken-back', 'ordered'].includes(record.type)) return false;
    return directiveOf(after, record.atMs).do !== 'nothing';
  });
});

test('nothing turns round a drone that is coming home', () => {
  atEveryStep(({ before, after }) => before.flight?.aim === 'home' && after.flight && after.flight.aim !== 'home');
});

test('time outside a mission is always being counted', () => {
  atEveryStep(({ after }) => CONDUCT[after.is].group === 'off-mission' && after.flight.outsideSinceMs === null);
});

test('a drone is told to fly only the mission that is on board, and a leg that it has', () => {
  atEveryStep(({ after, record }) => {
    if (!after.flight || directiveOf(after, record.atMs).do !== 'fly') return !phaseOf(after);
    return !after.flight.onBoard || !after.flight.mission.legs[after.flight.leg];
  });
});

test('success needs every flight to have ended at home, and a share that is a share', () => {
  check((records) => {
    const swarm = replay([{ atMs: 0, ...dispatched }, ...records]);
    const endMs = 4000 * (records.length + 1);
    const fraction = coveredFraction(swarm.hold, swarm.job, endMs);
    expect(fraction >= 0 && fraction <= 1).toBe(true);
    if (!outcomeOf(swarm, endMs).success) return;
    expect(swarm.landings.filter(({ end }) => end !== 'home')).toEqual([]);
    expect([...swarm.drones.values()].filter(({ is }) => is === 'missing')).toEqual([]);
  });
});

test('a restart that reads the journal gets the swarm that was live, and folding changes no earlier one', () => {
  check((records) => {
    const swarms = [openSwarm(dispatched, 0)];
    for (const record of records) swarms.push(fold(swarms.at(-1), record));
    const written = [{ atMs: 0, ...dispatched }, ...records].map((record) => JSON.parse(JSON.stringify(record)));
    const half = records.length >> 1;
    const asData = (swarm) => JSON.stringify(swarm, (_, value) => (value instanceof Map ? [...value] : value));
    expect(asData(replay(written))).toBe(asData(swarms.at(-1)));
    expect(asData(replay(written.slice(0, half + 1)))).toBe(asData(swarms[half]));
  }, 300);
});
