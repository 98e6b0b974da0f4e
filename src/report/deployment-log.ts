import { coveredFraction } from '../dispatch/coverage/hold.js';
import type { Job } from '../dispatch/job.js';
import type { ReadRecord } from '../dispatch/journal/file.js';
import { fold, type Swarm } from '../dispatch/journal/fold.js';
import type { Dispatched } from '../dispatch/journal/records.js';
import { outcomeOf } from '../dispatch/outcome.js';
import type { StationEvent } from '../dispatch/types.js';
import { isOnPad } from '../dispatch/vehicle/conduct.js';
import { Course } from '../dispatch/vehicle/course.js';
import type { State } from '../dispatch/vehicle/state.js';
import { distinctZones } from '../formats/exports/zones.js';
import type { Drone, FleetEntry } from '../planning/types.js';
import { groundOf, type Ground } from '../site/ground.js';
import { Line } from '../site/line.js';
import type { Wind } from '../site/site.js';
import type { GeoPoint } from '../site/types.js';
import { CoverageLog } from './coverage.js';
import type { Datum, Sample } from './drone-log.js';
import type { EventLog } from './events.js';
import { OrderLog } from './flight-log/orders.js';
import type { ToldSorties } from './flight-log/told.js';
import { flownProfile } from './flown-profile.js';
import { round } from './round.js';
import { SortieLog } from './sortie-log.js';
import { lowestSortie } from './summary.js';
import type { Report, SortieReport, WindReport } from './types.js';

/** Folds a journal in step with the tlog, so that each position is judged by the sortie that was then being flown. */
export class DeploymentLog implements Datum {
  readonly line: Line;
  readonly ground: Ground;
  readonly coverage: CoverageLog;
  readonly orders: OrderLog;
  /** The job's fleet, and each that replaced it. */
  readonly fleets: { fromS: number; entries: FleetEntry[] }[] = [];
  private readonly sorties: SortieLog[] = [];
  private readonly flying = new Map<number, SortieLog>();
  private readonly lastSeen = new Map<number, Pick<Sample, 'atS' | 'place'>>();
  private readonly winds: WindReport['estimates'] = [];
  private swarm: Swarm | null = null;
  /** The last decision is of a version 1 journal, which measured neither the hold nor the time outside missions. */
  private isVersion1 = false;
  private next = 0;
  /** How far the station's clock has been set back between its runs. As in the tlog, time here runs on. */
  private setBackMs = 0;

  constructor(
    private readonly dispatched: Dispatched,
    private readonly records: ReadRecord[],
    private readonly events: EventLog,
    private readonly told: ToldSorties,
  ) {
    this.orders = new OrderLog(records);
    this.line = new Line(dispatched.plan.line);
    this.ground = groundOf(dispatched.job.site, this.line.frame);
    this.coverage = new CoverageLog(this.line, (sysid) => this.flying.get(sysid)?.atWork);
  }

  playUntil(atMs: number, startMs: number): void {
    for (let record; (record = this.records[this.next]) && record.atMs + this.setBackMs <= atMs; this.next++) {
      if (record.type === 'restarted')
        this.setBackMs += Math.max(0, (this.records[this.next - 1]?.atMs ?? 0) - record.atMs);
      this.play(record, (record.atMs + this.setBackMs - startMs) / 1000);
    }
  }

  /** Of the last record, once all have been played. */
  get endMs(): number {
    return this.records.at(-1)!.atMs + this.setBackMs;
  }

  /** Some drone is still meant to cover the line. */
  isOnDuty = (): boolean =>
    [...(this.swarm?.drones.values() ?? [])].some(
      ({ is, flight }) => flight && flight.aim !== 'home' && is !== 'missing',
    );

  padElevationM = (sysid: number): number | undefined =>
    this.swarm?.drones.get(sysid)?.flight && this.flying.get(sysid)?.course.padFrame.elevationM;

  add(sysid: number, sample: Sample): void {
    this.lastSeen.set(sysid, sample);
    this.flying.get(sysid)?.add(sample);
  }

  /** Each drone as the planner knew it; a later entry is newer. */
  plannedDrones(): Drone[] {
    return [...this.dispatched.plan.spares, ...this.sorties.map(({ sortie }) => sortie.drone)];
  }

  /** Once the whole journal has been played. */
  report(): Pick<Report, 'outcome' | 'holdCoveredFraction' | 'outsideMissionS' | 'sorties'> {
    const swarm = this.swarm!;
    for (const [sysid, state] of swarm.drones) {
      if (state.flight && !isOnPad(state)) this.flying.get(sysid)?.endFlight('unknown', this.lastPosition(sysid));
    }
    const sorties = this.sorties.map((sortie) => sortie.report());
    const { outcome, hold, job } = swarm;
    if (this.isVersion1) {
      if (!outcome) return { outcome, sorties };
      const { success, covered, notHome, message } = outcome;
      return { outcome: { success, covered, notHome, message }, sorties };
    }
    const soFar = () => (hold.fromMs === null ? null : coveredFraction(hold, job, swarm.lastRecordMs));
    return {
      outcome,
      holdCoveredFraction: outcome ? outcome.coveredFraction : soFar(),
      outsideMissionS: (outcome ?? outcomeOf(swarm, swarm.lastRecordMs)).outsideMissionS,
      sorties,
    };
  }

  /** Each part only where the site has it. `sorties` are those of `report`. */
  siteReport(sorties: SortieReport[]): Pick<Report, 'zones' | 'wind' | 'profiles'> {
    const { job, plan } = this.dispatched;
    const zones = distinctZones(job.site, this.plannedDrones());
    const { wind: expected = null } = job.site;
    return {
      ...(zones.length > 0 && { zones }),
      ...((expected ?? this.winds[0]) && { wind: { expected, estimates: this.winds } }),
      ...(!this.ground.isLevel && {
        profiles: { line: plan.profiles?.line ?? null, lowest: this.lowestProfile(sorties) },
      }),
    };
  }

  private lowestProfile(sorties: SortieReport[]): NonNullable<Report['profiles']>['lowest'] {
    const lowest = lowestSortie(sorties);
    if (!lowest) return null;
    const { track } = this.sorties[sorties.indexOf(lowest)]!;
    return { sysid: lowest.sysid, ...flownProfile(track.points(), this.ground) };
  }

  private play(record: ReadRecord, atS: number): void {
    this.orders.take(record, atS);
    this.told.take(record, atS);
    if (record.type === 'event') return this.playEvent(record.event, atS);
    const before = this.swarm;
    this.swarm = fold(before, record);
    if (this.swarm && this.swarm.job !== before?.job) this.followJob(this.swarm.job, before?.job, atS);
    this.isVersion1 = record.version === 1;
    // Version 1 held no positions: those that it seems to have are only where a sortie began.
    if (record.type === 'sighted' && !this.isVersion1) {
      for (const { sysid, position, atMs } of record.drones)
        this.noteSighting(sysid, position, atS + (atMs - record.atMs) / 1000);
    }
    for (const [sysid, state] of this.swarm?.drones ?? []) {
      const was = before?.drones.get(sysid);
      if (state === was) continue;
      this.follow(sysid, was, state, atS);
      this.told.follow(sysid, was, state, this.flying.get(sysid)?.course, atS);
    }
  }

  private followJob(job: Job, was: Job | undefined, atS: number): void {
    if (job.fleet !== was?.fleet) this.fleets.push({ fromS: atS, entries: job.fleet });
  }

  /** Keeps a drone's sortie logs in step with its state. */
  private follow(sysid: number, was: State | undefined, state: State, atS: number): void {
    let log = this.flying.get(sysid);
    if (state.flight) {
      if (state.flight.sortie !== was?.flight?.sortie) {
        log?.end('retasked');
        const { job, plan } = this.swarm!;
        const course = new Course(state.flight.sortie, job.site, this.line.frame, state.flight.pad);
        log = new SortieLog(course, atS, plan.margins?.extraArrivalM ?? 0);
        this.flying.set(sysid, log);
        this.sorties.push(log);
      }
      if (!isOnPad(state)) log?.launch();
    } else if (state.is === 'down') {
      if (state.end === 'home' || state.end === 'elsewhere') log?.stationSawLanding(atS);
      log?.endFlight(state.end, state.position ?? this.lastPosition(sysid));
    } else if (was?.flight) log?.end('not-launched');
  }

  /** The journal's positions stand in where the tlog is lost or ends early. */
  private noteSighting(sysid: number, place: GeoPoint, atS: number): void {
    if (atS <= (this.lastSeen.get(sysid)?.atS ?? -Infinity)) return;
    this.lastSeen.set(sysid, { atS, place });
  }

  private lastPosition(sysid: number): GeoPoint | null {
    const seen = this.lastSeen.get(sysid);
    if (!seen) return null;
    const { lat, lon, altitudeM } = seen.place;
    return { lat: round(lat, 7), lon: round(lon, 7), altitudeM: round(altitudeM, 2) };
  }

  private noteWind({ fromDeg, speedMps }: Partial<Record<keyof Wind, unknown>>, atS: number): void {
    if (typeof fromDeg !== 'number' || typeof speedMps !== 'number') return;
    this.winds.push({ atS: round(atS, 2), fromDeg: round(fromDeg, 0), speedMps: round(speedMps, 1) });
  }

  private playEvent({ type, level, message, sysid, data }: StationEvent, atS: number): void {
    if (type === 'arrived' && sysid !== undefined) this.flying.get(sysid)?.stationSawArrival(atS, data ?? {});
    if (type === 'wind' && sysid === undefined) this.noteWind(data?.wind ?? {}, atS);
    // The tlog has these at first hand.
    if (type === 'status-text') return;
    this.events.add({ atS: round(atS, 2), source: 'journal', level, type, sysid: sysid ?? null, message });
  }
}
