import { build, common, type Fields } from '../../src/mavlink/codec.js';
import type { Message } from '../../src/mavlink/types.js';
import type { ElevationAt } from '../types.js';

/** A request is for 7 rows of 8 patches, from the south-west. A patch is 4 rows of 4 posts. */
const PATCHES = { count: 56, inRow: 8, side: 4 } as const;
/** The firmware lays its posts out on a sphere. */
const METRES_PER_DEG = 111_318.84;

/** What a ground station sends for a TERRAIN_REQUEST. */
export function terrainAnswers(request: Fields<common.TerrainRequest>, elevationAt: ElevationAt): Message[] {
  const { lat, lon, gridSpacing, mask } = request;
  const { count, inRow, side } = PATCHES;
  const stepLat = gridSpacing / METRES_PER_DEG;
  const stepLon = stepLat / Math.cos((lat / 1e7) * (Math.PI / 180));
  const asked = Array.from({ length: count }, (_, bit) => bit).filter((bit) => (mask >> BigInt(bit)) & 1n);
  return asked.map((gridbit) => {
    const data = Array.from({ length: side * side }, (_, post) => {
      const row = Math.floor(gridbit / inRow) * side + Math.floor(post / side);
      const column = (gridbit % inRow) * side + (post % side);
      return Math.round(elevationAt(lat / 1e7 + row * stepLat, lon / 1e7 + column * stepLon));
    });
    return build(common.TerrainData, { lat, lon, gridSpacing, gridbit, data });
  });
}
