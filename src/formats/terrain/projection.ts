// A GeoTIFF's keys as a projection. A wrong one moves the hills, so whatever is in doubt is refused.
import { createRequire } from 'node:module';
import proj4 from 'proj4';
import type { LatLon } from '../../site/types.js';
import { roughDistanceM } from '../coordinates.js';
import { shown } from '../refusal.js';
import { codeOf, toProj4, type GeoKeys } from './geo-keys.js';
import { badTerrain, DEGREES, TO_DEGREES, type MapPoint, type Projection } from './raster.js';

/** It has the datum shifts that geotiff-geokeys-to-proj4 lacks, but not the newest codes. */
const LISTED = createRequire(import.meta.url)('proj4-list') as Record<string, [string, string] | undefined>;
const GEOGRAPHIC_MODEL = 2;
/** The methods that geotiff-geokeys-to-proj4 is known to get right. */
const SOUND_METHODS = /\+proj=(?:longlat|tmerc|utm|lcc|aea|laea|sterea) /;
const WGS84_RADIUS_M = 6378137;
/** proj4's numbers for datums that have a shift of three or seven parameters. */
const SHIFTED_DATUMS = [1, 2];
const ROUND_TRIP_M = 10;
/** By GeoTIFF's numbers, for a projection that has no name of its own. */
const METHODS: Record<number, string> = {
  3: 'oblique Mercator',
  7: 'Mercator',
  12: 'azimuthal equidistant',
  14: 'stereographic',
  15: 'polar stereographic',
  17: 'equirectangular',
  18: 'Cassini',
  21: 'orthographic',
  22: 'polyconic',
  23: 'Robinson',
  24: 'sinusoidal',
};

const without = (definition: string, terms: string): string =>
  definition.replace(new RegExp(String.raw` ?\+(?:${terms})=\S+`, 'g'), '');

function definitionOf(keys: GeoKeys, citation: string): string | undefined {
  const isGeographic = keys.GTModelTypeGeoKey === GEOGRAPHIC_MODEL;
  const code = codeOf(isGeographic ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey);
  // Given both codes, the library would take a projected file for a geographic one.
  const built = toProj4(code && !isGeographic ? { ...keys, GeographicTypeGeoKey: undefined } : keys);
  const isSound =
    SOUND_METHODS.test(built.proj4) &&
    built.isGCS === isGeographic &&
    !Object.keys(built.errors).some((error) => !/^(?:vertical|both)/.test(error));
  const listed = LISTED[`EPSG:${code}`]?.[1];
  let definition = listed ?? (isSound ? without(built.proj4, 'axis') : undefined);
  if (!definition) return /ESRI PE String = (PROJCS\[.*\])/.exec(citation)?.[1];

  if (!isGeographic && keys.ProjLinearUnitsGeoKey !== undefined) {
    if (built.isGCS) return listed;
    definition = `${without(definition, 'units|to_meter')} +to_meter=${built.conversionParameters.x}`;
  }
  if (isGeographic && Math.abs(built.conversionParameters.x - 1) > 1e-9) return undefined;
  if (listed || keys.GeogTOWGS84GeoKey) return definition;
  const datum = LISTED[`EPSG:${codeOf(keys.GeographicTypeGeoKey) ?? code}`]?.[1].match(/\+(?:towgs84|datum)=\S+/);
  return datum ? `${without(definition, 'towgs84')} ${datum[0]}` : definition;
}

function parsed(definition: string | undefined) {
  try {
    return definition === undefined ? undefined : new proj4.Proj(definition);
  } catch {
    return undefined;
  }
}

/** Also gives the metres in the map's unit, which are 1 for a map in degrees. */
export function projectionOf(keys: GeoKeys, path: string): Projection & { unitM: number } {
  const citations = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey, keys.GeogCitationGeoKey];
  const citation = citations.filter((it) => typeof it === 'string').join(' ');
  const code = codeOf(keys.ProjectedCSTypeGeoKey ?? keys.GeographicTypeGeoKey);
  const refused = (cause: string) => {
    const title = citations.find((it) => typeof it === 'string' && !/^$|\b(?:unknown|unnamed)\b/i.test(it));
    const name = code ? `EPSG:${code}` : title ? shown(title) : (METHODS[keys.ProjCoordTransGeoKey ?? 0] ?? 'unnamed');
    return badTerrain(path, `its projection (${name}) ${cause}; ${TO_DEGREES}`);
  };
  const definition = definitionOf(keys, citation);
  const system = parsed(definition);
  const isTied =
    keys.GTModelTypeGeoKey === GEOGRAPHIC_MODEL || code || keys.ProjCoordTransGeoKey || codeOf(keys.ProjectionGeoKey);
  if (!definition && !isTied && !citation.includes('ESRI PE String')) {
    const remedy = 'export it from the survey again in a projection with an EPSG code, such as UTM';
    throw badTerrain(path, `it is on a local grid, and does not say where on earth that lies; ${remedy}`);
  }
  if (!definition || !system) throw refused('is not known');
  const { a, to_meter: unitM = 1 } = system as { a?: number; to_meter?: number };
  const isShifted = SHIFTED_DATUMS.includes(system.datum.datum_type);
  if (!isShifted && Math.abs(a! - WGS84_RADIUS_M) > 1) throw refused('has a datum whose shift to WGS84 is not known');
  const isDegrees = system.names.includes('longlat');
  if (isDegrees && !isShifted && !/\+pm=(?!0 )/.test(definition)) return { ...DEGREES, unitM: 1 };

  const converter = proj4(proj4.WGS84, system);
  const convert = (way: 'forward' | 'inverse', point: MapPoint): MapPoint => {
    try {
      const [x = NaN, y = NaN] = converter[way]([...point], true);
      return [x, y];
    } catch {
      return [NaN, NaN];
    }
  };
  const toLatLon = (point: MapPoint): LatLon => DEGREES.toLatLon(convert('inverse', point));
  const toMap = (place: LatLon): MapPoint => {
    const point = convert('forward', DEGREES.toMap(place));
    // Far from its own land a projection may fold a place onto the map.
    return roughDistanceM(place, toLatLon(point)) < ROUND_TRIP_M ? point : [NaN, NaN];
  };
  const eastOf = (lon: number): number => toMap({ lat: 0, lon })[0];
  const period = isDegrees ? 360 : system.names.includes('merc') ? 360 * (eastOf(11) - eastOf(10)) : undefined;
  return { definition, toMap, toLatLon, period, unitM: isDegrees ? 1 : unitM };
}
