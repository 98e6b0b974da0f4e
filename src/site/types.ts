/** WGS84 degrees. */
export interface LatLon {
  lat: number;
  lon: number;
}

/** The height is above the drone's own pad, unless its holder says that it is above the site's datum. */
export interface GeoPoint extends LatLon {
  altitudeM: number;
}

/** Part of the line, in metres from its first point. */
export interface Stretch {
  fromM: number;
  toM: number;
}
