// What the operator is told about zones, in a plan or in a refusal.
import { HoverlineError } from '../errors.js';
import { commonStretches, totalLengthM, type Line } from '../site/line.js';
import type { Stretch } from '../site/types.js';
import type { Zone } from '../site/zone.js';
import { canWork, type Aircraft } from './aircraft.js';
import { rtlPath } from './exposure.js';
import type { FleetJob } from './layout.js';
import { beyondReach, stretchesToBridge } from './placement/bridges.js';
import { stretchesBarred } from './placement/open-air.js';
import type { Flight } from './routing/flights.js';
import type { RtlCrossing } from './types.js';
import { zoneOverPad } from './walls.js';

/** An RTL that comes this near a zone counts as crossing it. */
const GRAZING_M = 0.5;
const STRETCHES_SHOWN = 4;

function named(names: string[]): string {
  const quoted = [...new Set(names)].map((name) => `"${name}"`);
  return `${quoted.length === 1 ? 'zone' : 'zones'} ${quoted.join(', ')}`;
}

/** The zones that lie over a stretch, or else the one that stands between it and the pads. */
function zonesAt(stretch: Stretch, fleet: Aircraft[], line: Line): Zone[] {
  const over = fleet.flatMap((aircraft) =>
    aircraft.zones.prisms
      .filter((prism) =>
        stretchesBarred(aircraft, prism, line).some((under) => commonStretches([under], [stretch]).length > 0),
      )
      .map(({ zone }) => zone),
  );
  if (over.length > 0) return over;
  const middle = line.pointAt((stretch.fromM + stretch.toM) / 2);
  return fleet.flatMap(
    ({ zones, pad, floorM, ground }) => zones.barring([ground.above(pad, floorM), ground.above(middle, floorM)]) ?? [],
  );
}

function described(stretches: Stretch[], { fleet, line }: FleetJob): string {
  const shown = stretches.slice(0, STRETCHES_SHOWN).map((stretch) => {
    const names = zonesAt(stretch, fleet.filter(canWork), line).map(({ name }) => name);
    return `from ${Math.floor(stretch.fromM + 0.1)} to ${Math.ceil(stretch.toM - 0.1)} m (${named(names)})`;
  });
  const more = stretches.length - shown.length;
  return shown.join(', ') + (more > 0 ? `, and ${more} more ${more === 1 ? 'stretch' : 'stretches'}` : '');
}

function entrantsOf({ fleet, rules }: FleetJob) {
  return fleet.filter(canWork).map((aircraft) => ({ aircraft, holdS: rules.minHoldS, radiusM: aircraft.halfWidthM }));
}

/** Names a zone's limit, where the pad is clear of the zone and only the climb from it is not. */
function lidOver({ zones, pad }: Aircraft, zone: Zone): string | undefined {
  if (zones.barring([pad]) === zone) return undefined;
  return `the ${zone.keep === 'in' ? 'ceiling' : 'floor'} of ${named([zone.name])}`;
}

export function assertPadsAreClear(fleet: Aircraft[]): void {
  for (const aircraft of fleet) {
    const inside = zoneOverPad(aircraft, 0);
    const zone = inside ?? zoneOverPad(aircraft);
    if (!zone) continue;
    const lid = lidOver(aircraft, zone);
    if (lid) {
      throw new HoverlineError(
        'pad-in-zone',
        `Drone ${aircraft.sysid} cannot climb to ${aircraft.floorM} m over its pad and keep ${aircraft.zones.marginM} m under ${lid}. Lower rules.minTransitAltitudeM or rules.zoneMarginM, or correct the zone.`,
      );
    }
    const side =
      zone.keep === 'out' ? `inside ${named([zone.name])}` : `outside ${named([zone.name])}, which it must stay in`;
    const fault = inside
      ? `${side}. Move the pad, or correct the zone`
      : `within the ${aircraft.zones.marginM} m margin of ${named([zone.name])}. Move the pad, or lower rules.zoneMarginM`;
    throw new HoverlineError('pad-in-zone', `The pad of drone ${aircraft.sysid}, or the climb from it, is ${fault}.`);
  }
}

/** For a fleet that would cover the line if there were no zones. Undefined if none lies across it. */
export function blockedLineRefusal(job: FleetJob): HoverlineError | undefined {
  const entrants = entrantsOf(job);
  const dark = beyondReach([{ fromM: 0, toM: job.line.lengthM }], entrants, job, 'energy');
  const under = stretchesToBridge(entrants, job).at(-1)!;
  if (under.length === 0) return undefined;
  const cause =
    dark.length > 0
      ? `No drone can cover ${Math.ceil(totalLengthM(dark) - 0.1)} m of the line from where the zones allow: ${described(dark, job)}. Use a larger radius`
      : `The fleet is too small to cover the line with no station on it ${described(under, job)}. Add drones`;
  const hangsOver = ({ keep, floorM, ceilingM }: Zone): boolean => (keep === 'in' ? ceilingM : floorM) !== null;
  const lid = under.flatMap((stretch) => zonesAt(stretch, job.fleet, job.line)).find(hangsOver);
  const lower = lid
    ? `, lower altitude_m to work under the ${lid.keep === 'in' ? 'ceiling' : 'floor'} of ${named([lid.name])}`
    : '';
  return new HoverlineError(
    'zone-blocks-line',
    `${cause}${lower}, lower rules.zoneMarginM, or ask for a partial plan.`,
  );
}

export function noWayRefusal(sysid: number, zone: Zone): HoverlineError {
  return new HoverlineError(
    'zone-blocks-route',
    `Drone ${sysid} has no way round, over or under ${named([zone.name])} that keeps the margin, its ceiling and its range.`,
  );
}

/** Each drone whose RTL would cross a zone, if it began on station or at any point of its routes. */
export function rtlCrossingsOf(flights: Flight[]): RtlCrossing[] {
  return flights
    .flatMap(({ aircraft, outbound, homebound }) => {
      const { sysid, zones } = aircraft;
      if (zones.prisms.length === 0) return [];
      for (const from of [...outbound.toReversed(), ...homebound.flat()]) {
        const zone = !aircraft.ground.touches(from) && zones.barring(rtlPath(aircraft, from), GRAZING_M);
        if (zone) return { sysid, zone: zone.name };
      }
      return [];
    })
    .sort((a, b) => a.sysid - b.sysid);
}

/** `dark` is all that the plan leaves uncovered, for whatever cause. */
export function notesOnZones(job: FleetJob, dark: Stretch[], crossings: RtlCrossing[]): string[] {
  const notes: string[] = [];
  const under = dark.length > 0 ? stretchesToBridge(entrantsOf(job), job).at(-1)! : [];
  const blocked = commonStretches(dark, under).filter(({ fromM, toM }) => toM > fromM);
  if (blocked.length > 0) notes.push(`Zones leave the line uncovered ${described(blocked, job)}.`);
  for (const name of new Set(crossings.map(({ zone }) => zone))) {
    const sysids = crossings.filter(({ zone }) => zone === name).map(({ sysid }) => sysid);
    const drones = `${sysids.length === 1 ? 'drone' : 'drones'} ${sysids.join(', ')}`;
    notes.push(`An RTL flies straight home, and would cross ${named([name])}: ${drones}.`);
  }
  return notes;
}
