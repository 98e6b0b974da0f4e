import { chart } from './page/chart.js';
import { orderTable, sortieTable, totalsTable } from './page/flight-log.js';
import { map } from './page/map.js';
import { markup, type Content, type Markup } from './page/markup.js';
import { profile } from './page/profile.js';
import { colourOf } from './page/scales.js';
import { STYLE } from './page/style.js';
import { arrivalTable, droneTable, energyTable, eventTable } from './page/tables.js';
import { headlines } from './summary.js';
import type { Report } from './types.js';

/** The page loads and runs nothing, whatever is in it. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";
const CURVE_COLOUR = colourOf(1);

/** One page that needs no script, network or other file. */
export function reportHtml(report: Report): string {
  const { plan, outcome, notes } = report;
  const started = `${report.startedAt.slice(0, 19).replace('T', ' ')} UTC`;
  const tiles = headlines(report).map(
    ({ label, value, detail }) => markup`<div><dt>${label}</dt><dd><b>${value}</b><small>${detail}</small></dd></div>`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Flight report, ${started}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Flight report</h1>
<p>Times count from ${started}.${plan && ` Plan ${plan.id}.`} A dash is a figure that the flight does not show.</p>
${outcome && markup`<p class="outcome ${outcome.success ? 'good' : 'bad'}"><b>${outcome.success ? 'Succeeded.' : 'Did not succeed.'}</b> ${outcome.message}</p>`}
<dl>${tiles}</dl>
${notes.length > 0 && markup`<ul class="notes">${notes.map((note) => markup`<li>${note}</li>`)}</ul>`}
${pictures(report)}${flightLog(report)}${tables(report)}${events(report)}
</body>
</html>
`.source;
}

function section(title: string, caption: string, body: Markup | Markup[] | false | null | undefined): Content {
  return body && markup`<section><h2>${title}</h2><p>${caption}</p>${body}</section>\n`;
}

function pictures(report: Report): Content {
  const { plan, coverage, separation, drones, durationS, zones, profiles } = report;
  const heights = drones
    .filter(({ track }) => track.length > 0)
    .map(({ sysid, name, track }) => ({
      name,
      colour: colourOf(sysid),
      points: track.map(({ atS, altitudeM, elevationM = altitudeM }) => ({ atS, valueM: elevationM })),
    }));
  const baseM = profiles && heights[0]?.points[0]?.valueM;
  const mostM = Math.max(50, 4 * (separation.closest?.distanceM ?? 0), 4 * (plan?.separationM ?? 0));
  const capped = separation.series.some(({ valueM }) => valueM !== null && valueM > mostM);
  return [
    section(
      'Tracks',
      plan
        ? `The line is black, planned routes are broad and grey, and flown tracks are thin. Squares are pads; circles are stations and their footprints.${zones ? ' Zones are red, and dashed if they are to stay in or have a floor or a ceiling.' : ''}`
        : 'Each track starts at a square.',
      map(report),
    ),
    section(
      'The line from the side',
      'The ground along the line and the planned stations, above sea level.',
      profiles?.line && profile('The ground and the stations', profiles.line, CURVE_COLOUR, 'stations'),
    ),
    section(
      'The lowest sortie',
      `Drone ${profiles?.lowest?.sysid} came nearest to the ground. This is its flight and the ground under it, above sea level, by the distance flown.`,
      profiles?.lowest &&
        profile('The lowest sortie over the ground', profiles.lowest, colourOf(profiles.lowest.sysid), 'path'),
    ),
    section(
      'Coverage',
      'Metres of the line within the radius of a drone that had arrived, was heard, and was at its working height.',
      plan &&
        coverage &&
        chart({
          label: 'Covered length over time',
          durationS,
          curves: [{ name: 'Covered', colour: CURVE_COLOUR, points: coverage.series }],
          limit: { valueM: plan.lengthM, label: 'whole line' },
        }),
    ),
    section(
      'Closest approach',
      `The distance between the two nearest airborne drones, by their own positions.${capped ? ' Greater distances run along the top.' : ''}`,
      separation.closest &&
        chart({
          label: 'Least separation over time',
          durationS,
          curves: [{ name: 'Closest pair', colour: CURVE_COLOUR, points: separation.series }],
          limit: plan ? { valueM: plan.separationM, label: `limit, ${plan.separationM} m` } : undefined,
          mostM,
        }),
    ),
    section(
      'Heights',
      profiles ? 'Above sea level.' : "Above each drone's home.",
      heights.length > 0 && chart({ label: 'Heights over time', durationS, curves: heights, baseM }),
    ),
  ];
}

function flightLog({ flightLog: { sorties, aircraft, orders, notes } }: Report): Content {
  return [
    section(
      'Flight log',
      ["One row from each take-off to its landing. Times are in UTC, by the station's clock.", ...notes].join(' '),
      sorties.length > 0 && sortieTable(sorties),
    ),
    section('Totals', 'For each aircraft that flew.', aircraft.length > 0 && totalsTable(aircraft)),
    section('Orders and amendments', "The operator's, from the journal.", orders && orderTable(orders)),
  ];
}

function tables(report: Report): Content {
  const planned = report.sorties.length > 0;
  return [
    section(
      'Arrivals',
      "One row a mission. Flown times include any pause. Arrival is judged from the tlog, and may come a little before the station's own word.",
      planned && arrivalTable(report),
    ),
    section(
      'Energy',
      'In Wh. On station, the plan is its hover power over the time really spent there.',
      planned && energyTable(report),
    ),
    section(
      'Drones and fitted costs',
      'Each cost is measured over steady flight of its own kind or, where the legs were short or sloping, fitted to all of them.',
      report.drones.length > 0 && droneTable(report),
    ),
  ];
}

function events(report: Report): Content {
  const routine = report.plan ? report.events.filter(({ source, level }) => source === 'tlog' && level === 'info') : [];
  const main = report.events.filter(({ source, level }) => !report.plan || source !== 'tlog' || level !== 'info');
  const folded = markup`<details><summary>${routine.length} modes and routine texts from the drones</summary>${eventTable(report, routine)}</details>`;
  return section(
    'Events',
    report.plan ? "The station's log, and the drones' own warnings." : 'Modes, arming and status texts.',
    report.events.length > 0 && [eventTable(report, main), ...(routine.length > 0 ? [folded] : [])],
  );
}
