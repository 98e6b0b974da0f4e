import type { LatLon } from '../../site/types.js';
import { describeIncident } from '../flight-log/incidents.js';
import type { Aircraft, AircraftTotals, LoggedOrder, LoggedSortie } from '../flight-log/types.js';
import { timeOfDay } from '../flight-log/utc.js';
import { END_WORDS } from '../summary.js';
import { markup, type Markup } from './markup.js';
import { clock } from './scales.js';
import { figure, percent, table, UNKNOWN, type Column } from './tables.js';

const moment = (utc: string | null) => (utc === null ? UNKNOWN : `${utc.slice(0, 10)} ${timeOfDay(utc)}`);
const place = (at: LatLon | null) => (at ? `${at.lat.toFixed(5)}, ${at.lon.toFixed(5)}` : UNKNOWN);
const under = (text: string | null) => text && markup`<br><small>${text}</small>`;
const atLeast = (isPartial: boolean, text: string) => (isPartial && text !== UNKNOWN ? `≥ ${text}` : text);

const AIRCRAFT: Column<Aircraft> = ['Aircraft', ({ name, registration }) => [name, under(registration)], 'words'];

export function sortieTable(sorties: LoggedSortie[]): Markup {
  return table<LoggedSortie>(sorties, [
    ['Sortie', ({ number }) => number],
    AIRCRAFT,
    ['Pilot', ({ pilot }) => pilot ?? UNKNOWN, 'words'],
    ['Take-off', (it) => [moment(it.takeoffUtc), under(place(it.takeoffPlace))]],
    ['Landing', (it) => [moment(it.landingUtc), under(place(it.landingPlace)), under(it.end && END_WORDS[it.end])]],
    ['Time', (it) => atLeast(!it.takeoffUtc || !it.landingUtc, clock(it.flightS))],
    ['Greatest height (m)', (it) => [figure(it.greatestHeightM, 0), under(`above ${it.heightAbove}`)]],
    ['Greatest distance (m)', (it) => figure(it.greatestDistanceM, 0)],
    [
      'Charge used (Wh)',
      (it) => [
        figure(it.energyWh, 1),
        under(`${percent(it.takeoffBatteryFraction)} to ${percent(it.landingBatteryFraction)}`),
      ],
    ],
    [
      'Incidents and remarks',
      ({ incidents, remarks }) => [
        incidents.map((incident) => markup`<div class="${incident.level}">${describeIncident(incident)}</div>`),
        remarks.map((remark) => markup`<div>${remark}</div>`),
      ],
      'long',
    ],
  ]);
}

export function totalsTable(aircraft: AircraftTotals[]): Markup {
  return table<AircraftTotals>(aircraft, [
    AIRCRAFT,
    ['Sorties', ({ sorties }) => sorties],
    ['Time', (it) => atLeast(it.incompleteSorties > 0, clock(it.flightS))],
    ['Flown (m)', (it) => atLeast(it.incompleteSorties > 0, figure(it.flownM, 0))],
    ['Charge used (Wh)', (it) => atLeast(it.incompleteSorties > 0, figure(it.energyWh, 1))],
    ['Incidents', ({ incidents }) => incidents],
  ]);
}

export function orderTable(orders: LoggedOrder[]): Markup {
  return table<LoggedOrder>(orders, [
    ['UTC', ({ atUtc }) => moment(atUtc)],
    ['Time', ({ atS }) => clock(atS)],
    ['Order', ({ message }) => message, 'long'],
  ]);
}
