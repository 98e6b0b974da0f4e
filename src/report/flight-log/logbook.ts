import type { FleetEntry } from '../../planning/types.js';
import type { LocalFrame } from '../../site/local-frame.js';
import type { DroneLog, Sample } from '../drone-log.js';
import { round } from '../round.js';
import type { ReportEvent } from '../types.js';
import { HeardSorties, PINNED_S } from './heard.js';
import { Incidents } from './incidents.js';
import type { OrderLog } from './orders.js';
import { figuresOf, timesOf, type Accounts } from './sortie-row.js';
import { mayHaveFlown, ToldSorties } from './told.js';
import { totalsOf } from './totals.js';
import type { FlightLog, LoggedSortie } from './types.js';
import { timeOfDay, utcFrom, type Utc } from './utc.js';

export interface Sources {
  startMs: number;
  frame: LocalFrame | undefined;
  hasTerrain: boolean;
  /** The journal's fleet, and each that replaced it. */
  fleets: { fromS: number; entries: FleetEntry[] }[];
  /** The user's table, which overrules them. */
  fleet: FleetEntry[] | undefined;
  orders: OrderLog | undefined;
}

/** Gathers the flight log while the tlog and the journal are played in step. */
export class Logbook {
  readonly told = new ToldSorties((sysid, atS) => this.heard.get(sysid)?.putDown(atS));
  private readonly heard = new Map<number, HeardSorties>();

  add(drone: DroneLog, sample: Sample): void {
    if (!this.heard.has(drone.sysid)) this.heard.set(drone.sysid, new HeardSorties(drone));
    this.heard.get(drone.sysid)!.add(sample);
  }

  /** For what the drones say in the tlog. */
  note(event: ReportEvent): void {
    if (event.level !== 'info' && event.sysid !== null) this.heard.get(event.sysid)?.warn(event);
  }

  /** Once both have been played to their ends. */
  report(sources: Sources): FlightLog {
    const { startMs, frame, hasTerrain, orders } = sources;
    const utc = utcFrom(startMs);
    const flights = this.accounts()
      .map((accounts) => ({ ...accounts, ...timesOf(accounts) }))
      .sort((a, b) => a.fromS - b.fromS || a.sysid - b.sysid);
    const beginS = ({ told, isFirst, fromS }: (typeof flights)[number]) =>
      Math.min(fromS, (isFirst ? told?.armedS : fromS) ?? fromS);

    const nextBeginS = new Map<number, number>();
    const latestFirst = flights.toReversed().map((flight, index): LoggedSortie => {
      const { sysid, heard, told, isLast, fromS, toS, downByS = Infinity } = flight;
      const knownDownS = told && isLast ? (told.down?.atS ?? downByS) : downByS;
      // What is said of a landing comes just after it.
      const untilS = Math.min(knownDownS + PINNED_S, nextBeginS.get(sysid) ?? Infinity);
      nextBeginS.set(sysid, beginS(flight));
      const incidents = heard?.incidents ?? new Incidents();
      for (const { sysids, ...said } of this.told.incidents) {
        const isOurs = sysids === 'all' ? said.atS <= knownDownS : sysids.includes(sysid);
        if (isOurs && said.atS >= beginS(flight) && said.atS < untilS) incidents.add(said);
      }

      const { name = `drone ${sysid}`, registration = null, pilot = null } = entryAt(fromS, sysid, sources);
      const { remarks, track, ...figures } = figuresOf(flight, { frame: frame!, utc, hasTerrain });
      remarks.push(...changesOfPilot(sysid, fromS, toS, sources, utc));
      if (incidents.omitted > 0) remarks.push(`${incidents.omitted} more warnings and alerts are left out here.`);
      const number = flights.length - index;
      return { number, sysid, name, registration, pilot, ...figures, incidents: incidents.list(utc), remarks, track };
    });
    const sorties = latestFirst.toReversed();
    return {
      sorties,
      aircraft: totalsOf(sorties),
      orders: orders?.all.map(({ atS, ...order }) => ({ atUtc: utc(atS), atS: round(atS, 2), ...order })) ?? null,
      notes: notesOn(sorties, orders),
    };
  }

  /** Pairs each sortie of the tlog with the journal's that was then under way. */
  private accounts(): Accounts[] {
    const unpaired = new Map([...this.heard].map(([sysid, sorties]) => [sysid, new Set(sorties.all())]));
    const paired = this.told.all.toReversed().flatMap((told): Accounts[] => {
      const { sysid, armedS, down, calledOffS } = told;
      const untilS = down?.atS ?? calledOffS ?? Infinity;
      const those = [...(unpaired.get(sysid) ?? [])].filter((it) => it.to.atS > armedS && it.from.atS < untilS);
      for (const heard of those) unpaired.get(sysid)!.delete(heard);
      if (those.length === 0) return mayHaveFlown(told) ? [{ sysid, told, isFirst: true, isLast: true }] : [];
      return those.map((heard) => ({
        sysid,
        heard,
        told,
        isFirst: heard === those[0],
        isLast: heard === those.at(-1),
      }));
    });
    const alone = [...unpaired].flatMap(([sysid, those]) =>
      [...those].map((heard) => ({ sysid, heard, isFirst: true, isLast: true })),
    );
    return [...paired, ...alone];
  }
}

/** As the fleet then listed it, or as it last did. */
function entryAt(atS: number, sysid: number, { fleets, fleet }: Sources): Partial<FleetEntry> {
  const among = (entries: FleetEntry[] = []) => entries.find((entry) => entry.sysid === sysid);
  const listing = fleets.filter(({ entries }) => among(entries));
  const then = listing.findLast(({ fromS }) => fromS <= atS) ?? listing[0];
  return { ...among(then?.entries), ...among(fleet) };
}

function changesOfPilot(sysid: number, fromS: number, toS: number, sources: Sources, utc: Utc): string[] {
  let { pilot } = entryAt(fromS, sysid, sources);
  return sources.fleets.flatMap(({ fromS: atS }) => {
    const next = entryAt(atS, sysid, sources).pilot;
    if (atS <= fromS || atS > toS || next === pilot) return [];
    pilot = next;
    return `From ${timeOfDay(utc(atS))} its pilot was ${next ?? 'not named'}.`;
  });
}

function notesOn(sorties: LoggedSortie[], orders: OrderLog | undefined): string[] {
  const lacks = (['registration', 'pilot'] as const).filter((field) => sorties.some((sortie) => !sortie[field]));
  return [
    lacks.length > 0 &&
      `Some sorties have no ${lacks.join(' or ')}. To fill that in, pass --fleet with a table that has the ${lacks.length > 1 ? 'columns' : 'column'} ${lacks.join(' and ')}.`,
    !orders &&
      'With no journal, the orders are unknown, and the only incidents are the warnings of the drones themselves.',
    orders?.isInferred &&
      'This journal did not record orders as such, so they are read from its events. One that moved no drone may be missing.',
  ].filter((note) => typeof note === 'string');
}
