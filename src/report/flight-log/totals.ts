import { round } from '../round.js';
import type { AircraftTotals, LoggedSortie } from './types.js';

/** A system id may pass to another airframe, so a new registration is another aircraft. */
export function totalsOf(sorties: LoggedSortie[]): AircraftTotals[] {
  const byAircraft = new Map<string, LoggedSortie[]>();
  for (const sortie of sorties) {
    const key = `${sortie.sysid} ${sortie.registration ?? ''}`;
    if (!byAircraft.get(key)?.push(sortie)) byAircraft.set(key, [sortie]);
  }
  return [...byAircraft.values()].map(totalOf).sort((a, b) => a.sysid - b.sysid);
}

function totalOf(sorties: LoggedSortie[]): AircraftTotals {
  const { sysid, name, registration } = sorties.at(-1)!;
  const sum = (field: 'flightS' | 'flownM' | 'energyWh', places: number) => {
    const known = sorties.flatMap((sortie) => sortie[field] ?? []);
    return known.length > 0
      ? round(
          known.reduce((a, b) => a + b),
          places,
        )
      : null;
  };
  return {
    sysid,
    name,
    registration,
    sorties: sorties.length,
    incompleteSorties: sorties.filter((it) => !it.takeoffUtc || !it.landingUtc || it.energyWh === null).length,
    flightS: sum('flightS', 1)!,
    flownM: sum('flownM', 1),
    energyWh: sum('energyWh', 2),
    incidents: sorties.reduce((count, { incidents }) => count + incidents.length, 0),
  };
}
