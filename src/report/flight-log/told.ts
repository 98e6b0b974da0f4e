// The sorties that a journal tells of. They stand in where the tlog is lost, and say how each flight ended.
import type { ReadRecord } from '../../dispatch/journal/file.js';
import type { StationEvent } from '../../dispatch/types.js';
import { isOnPad } from '../../dispatch/vehicle/conduct.js';
import type { Course } from '../../dispatch/vehicle/course.js';
import type { End, State } from '../../dispatch/vehicle/state.js';
import type { GeoPoint } from '../../site/types.js';
import { PINNED_S } from './heard.js';
import { befallen, type Said } from './incidents.js';

export interface ToldSortie {
  sysid: number;
  /** Of its first mission, for its pad and the datum. */
  course: Course;
  armedS: number;
  /** When the station noted each. It has `seen` only what it was listening for. */
  tookOff?: { atS: number; seen: boolean };
  down?: { atS: number; seen: boolean; end: End; position: GeoPoint | null };
  /** When its launch came to nothing. */
  calledOffS?: number;
  /** It fell silent, or the station was away, so it may have flown unseen. */
  wasUnheard?: true;
  sightings: { atS: number; place: GeoPoint }[];
}

/** False where the station watched it stay on the ground. */
export function mayHaveFlown({ tookOff, wasUnheard, down, calledOffS }: ToldSortie): boolean {
  return !!tookOff || !!wasUnheard || (calledOffS === undefined && down?.end !== 'home');
}

export class ToldSorties {
  readonly all: ToldSortie[] = [];
  readonly incidents: (Said & { sysids: number[] | 'all' })[] = [];
  private readonly latest = new Map<number, ToldSortie>();
  /** Infinite while it is silent. */
  private readonly unheardUntilS = new Map<number, number>();

  constructor(
    /** Called when the station knows a drone to be on the ground. */
    private readonly onGround: (sysid: number, atS: number) => void,
  ) {}

  /** `course` is that of the mission that it has now. */
  follow(sysid: number, was: State | undefined, state: State, course: Course | undefined, atS: number): void {
    const isOut = (it: State | undefined) => !!it?.flight && !isOnPad(it);
    const sortie = this.latest.get(sysid);
    if (isOut(state)) {
      if (isOut(was) || !course) return;
      if (state.is === 'launching') this.onGround(sysid, atS);
      this.latest.set(sysid, { sysid, course, armedS: atS, sightings: [] });
      this.all.push(this.latest.get(sysid)!);
    } else if (sortie && state.is === 'down') {
      // An end that was unknown may be learned later.
      const { end, position } = state;
      sortie.down = { atS, seen: this.wasListening(sysid, atS), ...sortie.down, end, position };
      if (isOut(was)) this.onGround(sysid, atS);
    } else if (sortie && isOut(was)) sortie.calledOffS = atS;
  }

  take(record: ReadRecord, atS: number): void {
    if (record.type === 'event') this.takeEvent(record.event, atS);
    if (record.type === 'took-off') {
      const sortie = this.latest.get(record.sysid);
      if (sortie) sortie.tookOff ??= { atS, seen: this.wasListening(record.sysid, atS) };
    }
    // Version 1 held no positions.
    if (record.type !== 'sighted' || record.version === 1) return;
    for (const { sysid, position: place, atMs } of record.drones)
      this.latest.get(sysid)?.sightings.push({ atS: atS + (atMs - record.atMs) / 1000, place });
  }

  private takeEvent(event: StationEvent, atS: number): void {
    const { type, sysid, level, message } = event;
    if (type === 'resumed') for (const each of this.latest.keys()) this.missed(each, atS);
    if (sysid !== undefined && type === 'silent') this.missed(sysid, Infinity);
    if (sysid !== undefined && (type === 'heard-again' || type === 'landed' || type === 'verified')) {
      if (this.unheardUntilS.get(sysid) === Infinity) this.unheardUntilS.set(sysid, atS);
    }
    const sysids = befallen(event);
    if (sysids.length > 0) this.incidents.push({ atS, level, message, sysids });
  }

  private missed(sysid: number, untilS: number): void {
    this.unheardUntilS.set(sysid, untilS);
    const sortie = this.latest.get(sysid);
    if (sortie && !sortie.down && sortie.calledOffS === undefined) sortie.wasUnheard = true;
  }

  private wasListening(sysid: number, atS: number): boolean {
    return atS - (this.unheardUntilS.get(sysid) ?? -Infinity) > PINNED_S;
  }
}
