import type { LatLon, Stretch } from '../../site/types.js';
import type { Snapshot, WindView } from '../../station/types.js';

export function known(value: number | null | undefined, show: (value: number) => string): string {
  return value === null || value === undefined ? '?' : show(value);
}

export const percent = (fraction: number): string => `${Math.round(fraction * 100)}%`;
/** Rounded down, so that it never claims more. */
export const coveredShare = (fraction: number): string => `${Math.floor(fraction * 100 + 1e-9)}%`;
export const latLon = ({ lat, lon }: LatLon): string => `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
export const wattHours = (energyWh: number): string => `${energyWh.toFixed(energyWh < 10 ? 2 : 1)} Wh`;
export const count = (howMany: number, noun: string): string => `${howMany} ${noun}${howMany === 1 ? '' : 's'}`;

export function metres(lengthM: number): string {
  return lengthM >= 10_000 ? `${(lengthM / 1000).toFixed(1)} km` : `${Math.round(lengthM) || 0} m`;
}

/** Rounded up: a gap must never read as 0 m. */
export function darkMetres(dark: Stretch[]): string {
  return metres(Math.ceil(dark.reduce((sum, { fromM, toM }) => sum + toM - fromM, 0)));
}

export function stretchList(stretches: Stretch[]): string {
  return stretches.map(({ fromM, toM }) => `${Math.floor(fromM)}–${Math.ceil(toM)} m`).join(', ');
}

export function duration(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (value: number) => String(value % 60).padStart(2, '0');
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${two(whole)} s`;
  return `${Math.floor(whole / 3600)} h ${two(Math.floor(whole / 60))} min`;
}

/** Such as "1–4, 7, 9". */
export function idList(sysids: number[]): string {
  const runs: number[][] = [];
  for (const sysid of sysids.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.at(-1) === sysid - 1) run.push(sysid);
    else runs.push([sysid]);
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run.join(', '))).join(', ');
}

export const droneList = (sysids: number[]): string => `${sysids.length === 1 ? 'drone' : 'drones'} ${idList(sysids)}`;

/** Such as "from 270°, 6–9 m/s, expected", where the second speed is the gusts'. */
export function windWords({ fromDeg, speedMps, gustMps = 0, source }: WindView): string {
  const [steady, gusts] = [Math.round(speedMps), Math.round(gustMps)];
  if (steady === 0 && gusts === 0) return `calm, ${source}`;
  return `from ${Math.round(fromDeg) % 360}°, ${steady}${gusts > steady ? `–${gusts}` : ''} m/s, ${source}`;
}

export function linkList(links: Snapshot['links']): string {
  return links.map(({ name, open, error }) => (open ? name : `${name} (${error ?? 'down'})`)).join(', ');
}
