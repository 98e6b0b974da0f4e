import { describeStretches, named } from '../dispatch/named.js';
import type { Plan } from '../planning/types.js';
import type { Settings } from '../settings.js';
import { noteLine, plainText } from './plain-text.js';
import { profileLines } from './profile-text.js';

function duration(seconds: number): string {
  const whole = Math.floor(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

function table(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ')}`.trimEnd());
}

export function describePlan(plan: Plan): string {
  const { solver, endurance, dark, spares } = plan;
  const sorties = new Map(plan.sorties.map((sortie) => [sortie.sysid, sortie]));
  const overTerrain = plan.site?.ground.kind === 'terrain';
  const heights = overTerrain ? ['ABOVE GROUND', 'ABOVE PAD'] : ['HEIGHT'];
  const rows = plan.stations.map(({ sysid, alongM, altitudeM, aboveGroundM, covers, energyWh, routedEnergyWh }) => {
    const { drone, timetable, waitsFor } = sorties.get(sysid)!;
    return [
      String(sysid),
      plainText(drone.name),
      `${alongM.toFixed(0)} m`,
      ...[aboveGroundM ?? altitudeM, altitudeM].slice(0, heights.length).map((heightM) => `${Math.round(heightM)} m`),
      `${covers.fromM.toFixed(0)}–${covers.toM.toFixed(0)} m`,
      `${energyWh.toFixed(2)} Wh`,
      `${routedEnergyWh.toFixed(2)} Wh`,
      `${Math.floor((timetable.leaveS - timetable.arriveS) / 60)} min`,
      waitsFor.length > 2 ? `${waitsFor.length} others` : waitsFor.join(', '),
    ];
  });
  const quality = solver.optimal
    ? 'proven optimal'
    : `within ${(Math.ceil(solver.gap * 10_000) / 100).toFixed(2)}% of the best possible`;
  return [
    `Plan ${plan.id}: ${plan.stations.length} drone${plan.stations.length > 1 ? 's' : ''} on a line of ${plan.lengthM.toFixed(0)} m`,
    ...table([['ID', 'NAME', 'ALONG', ...heights, 'COVERS', 'ENERGY', 'ROUTED', 'STAYS', 'AFTER'], ...rows]),
    ...(plan.profiles ? profileLines(plan.profiles) : []),
    `Worst energy ${plan.maxEnergyWh.toFixed(2)} Wh, ${plan.maxRoutedEnergyWh.toFixed(2)} Wh as routed. For ${solver.objective}, the placement is ${quality}.`,
    `Expected time of ${dark.length > 0 ? 'this' : 'full'} coverage: ${duration(endurance.coveredS)}, limited by drone ${endurance.limitedBySysid}.`,
    ...(dark.length > 0 ? [`DARK: ${describeStretches(dark)} will not be covered.`] : []),
    ...(spares.length > 0 ? [`Spares: ${spares.map(({ sysid }) => sysid).join(', ')}.`] : []),
    ...plan.notes.map(noteLine),
  ].join('\n');
}

/** What a yes allows beyond the plan itself. */
export function describeAuthority({ spares, endurance }: Plan, { flight, holdS }: Settings): string {
  const sysids = spares.map(({ sysid }) => sysid);
  const automatic = `${spares.length > 0 ? `${named('Spare', sysids)} may launch unasked, and drones` : 'There are no spares. Drones'} on station may shift, to keep the line covered.`;
  return [
    flight.authority === 'automatic' ? automatic : 'No spare launches and no drone shifts without a further yes.',
    holdS === undefined ? 'The swarm holds until recalled or low.' : `The swarm holds for ${duration(holdS)}.`,
    ...(holdS !== undefined && holdS > endurance.coveredS
      ? ['That is longer than these drones can stay without relief.']
      : []),
  ].join(' ');
}
