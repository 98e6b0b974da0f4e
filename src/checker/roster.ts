import type { Plan, Sortie } from '../planning/types.js';
import { samePlace } from './route.js';

function repeated(sysids: number[]): number[] {
  return [...new Set(sysids.filter((sysid, index) => sysids.indexOf(sysid) < index))];
}

export function repeatProblems(sorties: Sortie[]): string[] {
  return repeated(sorties.map(({ sysid }) => sysid)).map((sysid) => `Drone ${sysid}: it has more than one sortie.`);
}

/** Coverage is judged from the stations and all else from the sorties, so the two must tell the same story. */
export function rosterProblems({ stations, sorties, spares }: Plan): string[] {
  const problems = repeated(stations.map(({ sysid }) => sysid)).map(
    (sysid) => `Drone ${sysid}: it has more than one station.`,
  );
  for (const station of stations) {
    const flown = sorties.find(({ sysid }) => sysid === station.sysid)?.station;
    if (!flown) problems.push(`Drone ${station.sysid}: no sortie takes it to its station.`);
    else if (!samePlace(flown, station) || flown.radiusM !== station.radiusM) {
      problems.push(`Drone ${station.sysid}: its sortie is for another station than the one in the plan.`);
    }
  }
  for (const { sysid } of sorties) {
    if (!stations.some((station) => station.sysid === sysid))
      problems.push(`Drone ${sysid}: it flies but has no station.`);
    if (spares.some((spare) => spare.sysid === sysid)) problems.push(`Drone ${sysid}: it flies but is also a spare.`);
  }
  return problems;
}
