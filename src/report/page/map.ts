import { zoneRings } from '../../formats/exports/zones.js';
import { LocalFrame } from '../../site/local-frame.js';
import type { LatLon } from '../../site/types.js';
import type { Report } from '../types.js';
import { markup, type Markup } from './markup.js';
import { colourOf, extent, pathThrough, roundStep, type Pixel } from './scales.js';

const WIDTH = 1000;
const MOST_HEIGHT = 600;
const MARGIN = 44;
/** More labels than this would hide the tracks. Each track still names itself under the pointer. */
const MOST_LABELS = 40;

/** Seen from above, turned so that the line runs from left to right. */
export function map({ plan, drones, sorties, zones = [] }: Report): Markup | undefined {
  const flown = drones.filter(({ track }) => track.length > 0);
  const origin = plan?.line[0] ?? flown[0]?.track[0];
  if (!origin) return undefined;
  const frame = new LocalFrame(origin);
  const end = frame.toLocal(plan?.line.at(-1) ?? origin);
  const turn = Math.hypot(end.x, end.y) > 1 ? Math.atan2(end.y, end.x) : 0;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const metres = (place: LatLon): Pixel => {
    const { x, y } = frame.toLocal(place);
    return [x * cos + y * sin, x * sin - y * cos];
  };

  const planned = sorties.filter(({ ended }) => ended !== 'not-launched');
  const stations = planned.flatMap(({ sysid, station }) => (station ? [{ ...station, sysid }] : []));
  const corners = [
    ...[plan?.line ?? [], ...planned.map(({ route }) => route), ...flown.map(({ track }) => track)].flat().map(metres),
    ...stations.flatMap((station) =>
      [-1, 1].map((side) => metres(station).map((value) => value + side * station.radiusM)),
    ),
  ];
  const [left, right] = extent(corners.map((corner) => corner[0]!));
  const [top, bottom] = extent(corners.map((corner) => corner[1]!));
  const scale = Math.min(
    (WIDTH - 2 * MARGIN) / Math.max(20, right - left),
    (MOST_HEIGHT - 2 * MARGIN) / Math.max(20, bottom - top),
  );
  const height = Math.round((bottom - top) * scale + 2 * MARGIN);
  const pixel = (place: LatLon): Pixel => {
    const [x, y] = metres(place);
    return [WIDTH / 2 + (x - (left + right) / 2) * scale, MARGIN + (y - top) * scale];
  };
  const path = (places: LatLon[]) => pathThrough(places.map(pixel));
  const moveTo = (place: LatLon) =>
    `translate(${pixel(place)
      .map((value) => value.toFixed(1))
      .join(' ')})`;

  const footprints = stations.map(
    (station) =>
      markup`<circle class="footprint" transform="${moveTo(station)}" r="${(station.radiusM * scale).toFixed(1)}" color="${colourOf(station.sysid)}"/>`,
  );
  // The picture is framed on the flight, and cuts off what lies beyond it.
  const closed = zones.flatMap(({ name, keep, shapes, floorM, ceilingM }) => {
    const look = `zone ${keep}${keep === 'in' || floorM !== null || ceilingM !== null ? ' partial' : ''}`;
    return shapes.map(
      (shape) => markup`<path class="${look}" d="${zoneRings(shape).map(path)}"><title>${name}</title></path>`,
    );
  });
  const routes = planned.map(({ route }) => markup`<path class="planned" d="${path(route)}"/>`);
  const tracks = flown.map(
    ({ sysid, name, track }) =>
      markup`<g color="${colourOf(sysid)}"><title>${name}</title><path class="flown" d="${path(track)}"/><path class="pad" transform="${moveTo(track[0]!)}" d="M-3-3h6v6h-6z"/></g>`,
  );
  const labelled = plan ? stations : flown.map(({ sysid, track }) => ({ ...track[0]!, sysid }));
  const labels = labelled.map(
    (place) =>
      markup`<g transform="${moveTo(place)}">${plan && markup`<circle r="3.5" fill="${colourOf(place.sysid)}"/>`}${
        labelled.length <= MOST_LABELS && markup`<text class="label" y="-9" text-anchor="middle">${place.sysid}</text>`
      }</g>`,
  );
  const barM = roundStep(80 / scale);
  const degrees = ((turn * 180) / Math.PI).toFixed(1);
  return markup`<svg class="map" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="Planned and flown tracks, from above">
${closed}${footprints}${plan && markup`<path class="line" d="${path(plan.line)}"/>`}${routes}${tracks}${labels}
<path class="ink" d="M16 ${height - 20}v5h${(barM * scale).toFixed(1)}v-5"/><text x="22" y="${height - 21}">${barM} m</text>
<g transform="translate(${WIDTH - 26} 26)"><path class="ink" transform="rotate(${degrees})" d="M0 13V-13m-5 7l5-7 5 7"/><text x="-28" y="5">N</text></g></svg>`;
}
