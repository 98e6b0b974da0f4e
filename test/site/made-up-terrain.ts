import { LocalFrame } from '../../src/site/local-frame.js';
import { packGrid } from '../../src/site/terrain.js';

/** Terrain in degrees, whose elevation is `elevationAt(metres east, metres north)` of the origin at every post. */
export function madeUpTerrain(origin, elevationAt, { halfM = 1200, cellM = 10 } = {}) {
  const frame = new LocalFrame(origin);
  const stepLon = frame.toGeo({ x: cellM, y: 0, z: 0 }).lon - origin.lon;
  const stepLat = frame.toGeo({ x: 0, y: cellM, z: 0 }).lat - origin.lat;
  const middle = Math.ceil(halfM / cellM);
  const size = 2 * middle + 1;
  const metres = Array.from({ length: size * size }, (_, index) => {
    const [column, row] = [index % size, Math.floor(index / size)];
    const place = { lat: origin.lat - (row - middle) * stepLat, lon: origin.lon + (column - middle) * stepLon };
    const { x, y } = frame.toLocal(place);
    return elevationAt(x, y);
  });
  return {
    kind: 'terrain' as const,
    sources: ['made-up'],
    origin: { lat: origin.lat, lon: origin.lon },
    toColumn: [middle, 1 / stepLon, 0, 0, 0, 0],
    toRow: [middle, 0, -1 / stepLat, 0, 0, 0],
    columns: size,
    rows: size,
    elevations: packGrid(metres),
  };
}
