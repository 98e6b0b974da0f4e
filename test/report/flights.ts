// Flights with known answers, as the bytes that a station would have recorded.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, common, encode, minimal } from '../../src/mavlink/codec.js';
import { encodeTlogRecord } from '../../src/mavlink/tlog.js';
import { at } from '../checker/plans.js';

export const START_MS = Date.UTC(2025, 5, 1, 12);
export const WATTS = { hover: 300, climb: 360, cruise: 324, descent: 280 };
export const MPS = { climb: 2, cruise: 9, descent: 2 };
const VOLTS = 12;
const STEP_S = 0.25;

/**
 * A drone's state at each quarter second. A step is a corner to fly to, or a number of seconds to wait. Its motors run
 * from its first move until it is back on the ground.
 */
export function* fly(start, steps) {
  let place = start;
  let timeS = 0;
  let doneS = 0;
  for (const step of steps) {
    const to = typeof step === 'number' ? place : step;
    const change = to.map((value, axis) => value - place[axis]);
    const kind = to === place ? 'hover' : change[2] > 0 ? 'climb' : change[2] < 0 ? 'descent' : 'cruise';
    const takesS = kind === 'hover' ? step : Math.hypot(...change) / MPS[kind];
    const armed = kind !== 'hover' || place[2] > 0;
    const velocity = change.map((value) => value / takesS);
    for (; timeS < doneS + takesS; timeS += STEP_S) {
      const position = place.map((value, axis) => value + velocity[axis] * (timeS - doneS));
      yield { timeS, position, velocity, armed, watts: armed ? WATTS[kind] : 0 };
    }
    doneS += takesS;
    place = to;
  }
}

export function record(atMs, sysid, type, fields, compid = 1) {
  return encodeTlogRecord({ atMs, bytes: encode(build(type, fields), { sysid, compid, seq: 0 }) });
}

/** `drones` have a `sysid` and `states`, and may have `heard(timeS)`, `bootMs(timeS)`, `type`, `padElevationM` and `sensor: false`. */
export function* records(drones, { speedup = 1 } = {}) {
  const usedMah = drones.map(() => 0);
  for (let flying = true; flying;) {
    flying = false;
    for (const [index, drone] of drones.entries()) {
      const { sysid, states, heard = () => true, bootMs = (timeS) => 60_000 + timeS * 1000 } = drone;
      const state = states.next().value;
      if (!state) continue;
      flying = true;
      const { timeS, position, velocity, armed, watts } = state;
      usedMah[index] += ((watts / VOLTS) * STEP_S) / 3.6;
      if (!heard(timeS)) continue;
      const say = (type, fields) => record(START_MS + (timeS * 1000) / speedup, sysid, type, fields);
      const currentBattery = drone.sensor === false ? -1 : Math.round((watts / VOLTS) * 100);
      if (timeS % 1 === 0) {
        yield say(minimal.Heartbeat, { type: drone.type ?? 2, autopilot: 3, baseMode: armed ? 129 : 1, customMode: 3 });
        yield say(common.BatteryStatus, {
          voltages: [VOLTS * 1000, ...Array(9).fill(65_535)],
          currentBattery,
          currentConsumed: drone.sensor === false ? -1 : Math.round(usedMah[index]),
          batteryRemaining: -1,
        });
      }
      yield say(common.SysStatus, { voltageBattery: VOLTS * 1000, currentBattery, batteryRemaining: -1 });
      const { lat, lon } = at(position);
      yield say(common.GlobalPositionInt, {
        timeBootMs: bootMs(timeS),
        lat: Math.round(lat * 1e7),
        lon: Math.round(lon * 1e7),
        alt: Math.round((position[2] + (drone.padElevationM ?? 0)) * 1000),
        relativeAlt: Math.round(position[2] * 1000),
        vx: Math.round(velocity[1] * 100),
        vy: Math.round(velocity[0] * 100),
        vz: Math.round(-velocity[2] * 100),
      });
    }
  }
}

export const tlogOf = (drones, options?) => Buffer.concat([...records(drones, options)]);

/** Each entry is seconds from the start, and a record. */
export function journalOf(entries, version = 1) {
  const lines = entries.map(([atS, entry]) => ({ atMs: START_MS + atS * 1000, ...entry }));
  return [{ format: 'hoverline-journal', version }, ...lines].map((line) => `${JSON.stringify(line)}\n`).join('');
}

export function dispatch(plan) {
  const fleet = plan.sorties.map(({ sysid, drone }) => ({ sysid, radiusM: drone.radiusM, altitudeM: 30, cells: 3 }));
  return [
    [0, { type: 'dispatched', plan, fleet, holdS: null, spareSysids: [], authority: 'automatic' }],
    ...plan.sorties.map((sortie) => [0, { type: 'assigned', sortie }]),
  ];
}

/** A folder to write into, and the function that removes it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-report-'));
  const write = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  return { folder, write, remove: () => rmSync(folder, { recursive: true }) };
}
