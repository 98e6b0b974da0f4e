// The types that geotiff-geokeys-to-proj4 ships do not resolve under Node's rules, so the part in use is stated here.
import * as library from 'geotiff-geokeys-to-proj4';

export interface GeoKeys {
  GTModelTypeGeoKey?: number;
  GTRasterTypeGeoKey?: number;
  GTCitationGeoKey?: string;
  GeographicTypeGeoKey?: number;
  GeogCitationGeoKey?: string;
  GeogTOWGS84GeoKey?: ArrayLike<number>;
  ProjectedCSTypeGeoKey?: number;
  PCSCitationGeoKey?: string;
  ProjectionGeoKey?: number;
  ProjCoordTransGeoKey?: number;
  ProjLinearUnitsGeoKey?: number;
  VerticalCSTypeGeoKey?: number;
  VerticalUnitsGeoKey?: number;
}

interface Built {
  proj4: string;
  isGCS: boolean;
  /** From the file's units to metres or degrees. */
  conversionParameters: { x: number; z: number };
  errors: object;
}

export const { toProj4 } = library as unknown as { toProj4: (keys: GeoKeys) => Built };

const USER_DEFINED = 32767;

/** A key's EPSG code, if it has one. */
export const codeOf = (key?: number): number | undefined => (key && key !== USER_DEFINED ? key : undefined);
