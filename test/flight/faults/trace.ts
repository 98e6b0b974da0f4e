// One seed's flight as text: faults, orders, events and mode changes, and both drones around each approach.
import { distanceM } from '../truth.js';

const BEFORE_MS = 15_000;
const AFTER_MS = 4000;

const vector = ({ x, y, z }) => [x, y, z].map((value) => value.toFixed(1)).join(' ');

export class Trace {
  private readonly lines = [];
  private readonly seconds = [];

  constructor(private readonly rig) {}

  readonly note = (text, atMs = this.rig.clock.now()) => void this.lines.push({ atMs, text });

  /** Call it once a second. */
  look(atMs, stationRuns) {
    const views = stationRuns ? this.rig.station.snapshot().drones : [];
    const copters = this.rig.swarm.copters.map(({ sysid, position, velocity, mode, chargeMah, capacityMah }) => {
      const { state, phase, faults = [], waitsFor = [] } = views.find((view) => view.sysid === sysid) ?? {};
      const shown = [
        state ?? phase ?? 'no station',
        ...faults.map(({ code }) => code),
        ...waitsFor.map((id) => `<${id}`),
      ];
      const charge = `${((100 * chargeMah) / capacityMah).toFixed(0)}%`;
      const text = `${sysid} ${mode} at ${vector(position)} v ${vector(velocity)} ${charge} [${shown.join(' ')}]`;
      return { position, text, shown: shown.join(' ') };
    });
    for (const [index, { shown, text }] of copters.entries()) {
      if (shown !== this.seconds.at(-1)?.copters[index].shown && stationRuns) this.note(`  state: ${text}`, atMs);
    }
    this.seconds.push({ atMs, copters });
  }

  text(approaches) {
    const { events, swarm, startedMs } = this.rig;
    const told = new Set();
    for (const { atMs, type, level, message } of events) {
      if (!told.has(atMs + message)) this.note(`  ${level} ${type}: ${message}`, atMs);
      told.add(atMs + message);
    }
    for (const { sysid, modeChanges, landings, pad } of swarm.copters) {
      for (const { atMs, from, to, cause } of modeChanges)
        this.note(`  mode: ${sysid} ${from} > ${to} by ${cause}`, atMs);
      for (const { atMs, speedMps, position } of landings) {
        this.note(`  down: ${sysid} at ${speedMps.toFixed(1)} m/s, ${distanceM(position, pad).toFixed(1)} m off`, atMs);
      }
    }
    for (const approach of approaches) this.noteApproach(approach);
    for (const { text } of this.seconds.at(-1)?.copters ?? []) this.note(`  at the end: ${text}`);
    return this.lines
      .toSorted((a, b) => a.atMs - b.atMs)
      .map(({ atMs, text }) => `${((atMs - startedMs) / 1000).toFixed(1).padStart(7)} ${text}`)
      .join('\n');
  }

  private noteApproach({ sysids, beganMs, leastM, between, excuse }) {
    this.note(
      `APPROACH ${sysids.join(' and ')} to ${leastM.toFixed(1)} m: ${excuse ?? 'VIOLATION'} (${between})`,
      beganMs,
    );
    for (const { atMs, copters } of this.seconds) {
      if (atMs < beganMs - BEFORE_MS || atMs > beganMs + AFTER_MS) continue;
      const [a, b] = sysids.map((sysid) => copters[sysid - 1]);
      this.note(`  pair: ${distanceM(a.position, b.position).toFixed(1)} m | ${a.text} | ${b.text}`, atMs);
    }
  }
}
