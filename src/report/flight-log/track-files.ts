// Each sortie's track, with its times, for Google Earth and for GIS and logbook programs.
import { xmlText } from '../../formats/exports/kml.js';
import { colourOf } from '../page/scales.js';
import type { Report } from '../types.js';
import type { LoggedSortie } from './types.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const withTracks = ({ flightLog }: Report) => flightLog.sorties.filter(({ track }) => track.length > 0);
const timeAt = ({ startedAt }: Report, atS: number) =>
  new Date(Date.parse(startedAt) + Math.round(atS * 1000)).toISOString();

/** Near the equator or the meridian a bare number would be written with an exponent, which GPX does not allow. */
const degrees = (value: number): string => value.toFixed(7);

function titleOf({ number, name, registration }: LoggedSortie): string {
  return xmlText(`Sortie ${number}: ${name}${registration ? ` (${registration})` : ''}`);
}

export function tracksGpx(report: Report): string {
  const tracks = withTracks(report).flatMap((sortie) => [
    `<trk><name>${titleOf(sortie)}</name><number>${sortie.number}</number><trkseg>`,
    ...sortie.track.map(({ atS, lat, lon, aboveSeaM }) => {
      const elevation = aboveSeaM === null ? '' : `<ele>${aboveSeaM}</ele>`;
      return `<trkpt lat="${degrees(lat)}" lon="${degrees(lon)}">${elevation}<time>${timeAt(report, atS)}</time></trkpt>`;
    }),
    '</trkseg></trk>',
  ]);
  const head = '<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" creator="Hoverline">';
  return [DECLARATION, head, ...tracks, '</gpx>\n'].join('\n');
}

/** The default balloon would show the names as HTML, so this one shows only the numbers. */
function style(sysid: number): string {
  const blueGreenRed = colourOf(sysid).replace(/#(..)(..)(..)/, '$3$2$1');
  return (
    `<Style id="drone-${sysid}"><LineStyle><color>ff${blueGreenRed}</color><width>2</width></LineStyle>` +
    '<BalloonStyle><text>Sortie $[sortie], drone $[sysid]</text></BalloonStyle></Style>'
  );
}

export function tracksKml(report: Report): string {
  const sorties = withTracks(report);
  const placemarks = sorties.flatMap((sortie) => {
    const { number, sysid, registration, pilot, track } = sortie;
    const data = Object.entries({ sortie: number, sysid, registration, pilot }).flatMap(([key, value]) =>
      value === null ? [] : `<Data name="${key}"><value>${xmlText(String(value))}</value></Data>`,
    );
    const isAbsolute = track.every(({ aboveSeaM }) => aboveSeaM !== null);
    return [
      `<Placemark><name>${titleOf(sortie)}</name><styleUrl>#drone-${sysid}</styleUrl>`,
      `<ExtendedData>${data.join('')}</ExtendedData>`,
      `<gx:Track><altitudeMode>${isAbsolute ? 'absolute' : 'relativeToGround'}</altitudeMode>`,
      ...track.map(({ atS }) => `<when>${timeAt(report, atS)}</when>`),
      ...track.map(
        ({ lat, lon, altitudeM, aboveSeaM }) =>
          `<gx:coord>${degrees(lon)} ${degrees(lat)} ${isAbsolute ? aboveSeaM : altitudeM}</gx:coord>`,
      ),
      '</gx:Track></Placemark>',
    ];
  });
  return [
    DECLARATION,
    '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Document>',
    '<name>Hoverline tracks</name>',
    ...new Set(sorties.map(({ sysid }) => style(sysid))),
    ...placemarks,
    '</Document></kml>\n',
  ].join('\n');
}
