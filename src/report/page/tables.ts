import { END_WORDS } from '../summary.js';
import type { Comparison, Report, ReportEvent, SortieReport } from '../types.js';
import { markup, type Content, type Markup } from './markup.js';
import { clock, colourOf } from './scales.js';

export const UNKNOWN = '–';

export type Column<Row> = [heading: string, cell: (row: Row) => Content, style?: 'text' | 'words' | 'long'];

export function table<Row>(rows: Row[], columns: Column<Row>[]): Markup {
  const headings = columns.map(([heading, , style]) => markup`<th scope="col" class="${style}">${heading}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${columns.map(([, cell, style]) => markup`<td${style && markup` class="${style}"`}>${cell(row)}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export const figure = (value: number | null | undefined, places: number): string => value?.toFixed(places) ?? UNKNOWN;
const time = (seconds: number | null): string => (seconds === null ? UNKNOWN : clock(seconds));
export const percent = (fraction: number | null): string =>
  fraction === null ? UNKNOWN : `${Math.round(fraction * 100)}%`;

function droneColumn({ drones }: Report): Column<{ sysid: number | null }> {
  const names = new Map(drones.map(({ sysid, name }) => [sysid, name]));
  const cell = ({ sysid }: { sysid: number | null }) => {
    if (sysid === null) return '';
    const name = names.get(sysid);
    const named = name !== undefined && name !== `drone ${sysid}`;
    return markup`<span class="swatch" style="background:${colourOf(sysid)}"></span>${sysid}${named && markup` <span class="name">${name}</span>`}`;
  };
  return ['Drone', cell, 'text'];
}

export function arrivalTable(report: Report): Markup {
  const leastHeight: Column<SortieReport> = [
    'Least over the ground (m)',
    ({ lowest }) => figure(lowest?.aboveGroundM, 1),
  ];
  return table<SortieReport>(report.sorties, [
    droneColumn(report),
    ['Assigned at', (sortie) => time(sortie.assignedAtS)],
    ['Station (m along)', ({ station }) => (station ? figure(station.alongM, 1) : 'going home')],
    ['Arrived at', (sortie) => time(sortie.arrivedAtS)],
    ['Way out, planned (s)', ({ out }) => figure(out.plannedS, 0)],
    ['Way out, flown (s)', ({ out }) => figure(out.measuredS, 0)],
    ['Error (m)', (sortie) => figure(sortie.errorM, 2)],
    ['Height error (m)', (sortie) => figure(sortie.heightErrorM, 2)],
    ['On station', ({ hold }) => time(hold.measuredS)],
    ...(report.profiles ? [leastHeight] : []),
    ['Landed from pad (m)', (sortie) => figure(sortie.landingErrorM, 2)],
    ['Ended', ({ end, ended }) => (end ? END_WORDS[end] : ended.replace('-', ' ')), 'text'],
    ['Last position', ({ lastPosition: at }) => (at ? `${at.lat.toFixed(6)}, ${at.lon.toFixed(6)}` : UNKNOWN)],
  ]);
}

function excess({ plannedWh, measuredWh }: Comparison): string {
  if (!plannedWh || measuredWh === null) return '';
  const share = Math.round((measuredWh / plannedWh - 1) * 100);
  return ` ${share < 0 ? '−' : '+'}${Math.abs(share)}%`;
}

export function energyTable(report: Report): Markup {
  const pair = (label: string, part: 'out' | 'hold' | 'home'): Column<SortieReport>[] => [
    [`${label}, planned`, (sortie) => figure(sortie[part].plannedWh, 2)],
    [
      `${label}, measured`,
      (sortie) => markup`${figure(sortie[part].measuredWh, 2)}<small>${excess(sortie[part])}</small>`,
    ],
  ];
  return table(
    report.sorties.filter(({ ended }) => ended !== 'not-launched'),
    [droneColumn(report), ...pair('Out', 'out'), ...pair('On station', 'hold'), ...pair('Home', 'home')],
  );
}

export function droneTable(report: Report): Markup {
  const at = (speedMps: number | null) => speedMps !== null && markup`<small> at ${speedMps.toFixed(1)} m/s</small>`;
  return table(report.drones, [
    droneColumn(report),
    ['Airborne', (drone) => time(drone.airborneS)],
    ['Distance (m)', (drone) => figure(drone.distanceM, 0)],
    [report.profiles ? 'Highest above its pad (m)' : 'Highest (m)', (drone) => figure(drone.maxAltitudeM, 1)],
    ['Energy (Wh)', (drone) => figure(drone.energyWh, 1)],
    ['Battery', (drone) => `${percent(drone.firstBatteryFraction)} to ${percent(drone.lastBatteryFraction)}`],
    ['Climb (Wh/m)', ({ fit }) => [figure(fit.climbWhPerM, 4), at(fit.climbMps)]],
    ['Cruise (Wh/m)', ({ fit }) => [figure(fit.cruiseWhPerM, 4), at(fit.cruiseMps)]],
    ['Hover (W)', ({ fit }) => figure(fit.hoverW, 0)],
  ]);
}

export function eventTable(report: Report, events: ReportEvent[]): Markup {
  return table(events, [
    ['Time', (event) => time(event.atS)],
    ['Level', ({ level }) => markup`<span class="${level}">${level}</span>`, 'text'],
    droneColumn(report),
    ['Event', (event) => event.message, 'long'],
  ]);
}
