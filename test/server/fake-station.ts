import { Subject } from 'rxjs';
import { CONDUCT } from '../../src/dispatch/vehicle/conduct.js';
import { HoverlineError } from '../../src/errors.js';

export const ORIGIN = { lat: 47.4, lon: 8.5 };

/** A place so many metres east and north of the origin. */
export function at(eastM, northM = 0) {
  return { lat: ORIGIN.lat + northM / 111_178, lon: ORIGIN.lon + eastM / 75_489 };
}

export function droneView(sysid, overrides = {}) {
  return {
    sysid,
    name: `Drone ${sysid}`,
    listed: true,
    heard: true,
    ready: true,
    reasons: [],
    warnings: [],
    phase: 'idle',
    state: 'spare',
    faults: [],
    ifUnheard: 'It stays on the ground.',
    end: null,
    lastPosition: null,
    paused: false,
    waitsFor: [],
    mode: 'STABILIZE',
    armed: false,
    position: { ...at(sysid * 6, -30), altitudeM: 0 },
    speedMps: 0,
    silentS: 0.2,
    batteryFraction: 0.9,
    voltageV: 12.4,
    timeLeftS: null,
    lossFraction: 0.01,
    latencyMs: 24,
    radiusM: 40,
    station: null,
    route: [],
    covers: [],
    ...overrides,
  };
}

/** Drones on station along a straight line, `spacingM` apart. */
export function holding(count, spacingM = 76) {
  const lengthM = count * spacingM;
  const drones = Array.from({ length: count }, (_, index) => {
    const [sysid, alongM] = [index + 1, (index + 0.5) * spacingM];
    const position = { ...at(alongM), altitudeM: 30 + (index % 3) * 10 };
    const covers = { fromM: alongM - spacingM / 2, toM: alongM + spacingM / 2 };
    const station = { ...position, sysid, radiusM: 40, alongM, offsetM: 0, covers, energyWh: 3, routedEnergyWh: 3.2 };
    const state = { phase: 'on-station', state: 'on-station', ifUnheard: CONDUCT['on-station'].ifUnheard };
    const flying = { ...state, mode: 'AUTO', armed: true, timeLeftS: 600 + sysid };
    return droneView(sysid, { ...flying, position, station, covers: [covers] });
  });
  return { stage: 'holding', line: [at(0), at(lengthM)], lengthM, coveredM: lengthM, dark: [], drones };
}

/** Shows whatever a test puts in `state`, and notes what it is told to do. */
export function fakeStation(state = {}) {
  const events = [];
  const note =
    (name) =>
    (...args) => {
      const refusal = station.refuses(name, ...args);
      if (refusal) throw new HoverlineError('refused', refusal);
      station.calls.push([name, ...args]);
    };
  const order = (name) => (sysid) => {
    note(name)(sysid);
    return (sysid === undefined ? [1, 2] : [sysid]).map((each) => {
      const outcome = station.outcomes[each] ?? 'done';
      return { sysid: each, outcome, message: `Drone ${each}: ${outcome}.` };
    });
  };
  const station = {
    state: {
      atMs: 0,
      stage: 'idle',
      line: null,
      lengthM: null,
      planId: null,
      coveredM: 0,
      dark: [],
      holdLeftS: null,
      coveredFraction: null,
      paused: false,
      authority: 'automatic',
      drones: [],
      links: [{ name: 'udpin:127.0.0.1:14550', open: true, error: null }],
      proposals: [],
      outcome: null,
      ...state,
    },
    calls: [],
    refuses: () => undefined,
    /** By sysid, for those that do not take an order. */
    outcomes: {},
    table: [],
    planned: null,
    files: null,
    events$: new Subject(),
    emit(event) {
      events.push({ atMs: 1_800_000_000_000 + events.length, type: 'status-text', level: 'info', ...event });
      station.events$.next(events.at(-1));
    },
    snapshot: () => station.state,
    recentEvents: () => events.slice(-200),
    fleet: () => station.table,
    currentPlan: () => station.planned,
    flightFiles: () => station.files,
    setLine(line) {
      note('setLine')(line);
      station.state = { ...station.state, line };
    },
    setFleet(fleet) {
      note('setFleet')(fleet);
      station.table = fleet;
    },
    async plan(options) {
      note('plan')(options);
      return station.planned;
    },
    ...Object.fromEntries(['dispatch', 'release', 'decide'].map((name) => [name, note(name)])),
    ...Object.fromEntries(
      ['pause', 'resume', 'recall', 'landHere', 'returnToLaunch'].map((name) => [name, order(name)]),
    ),
    close: async () => undefined,
  };
  return station;
}
