import type { Terrain } from '../../site/terrain.js';
import type { LatLon } from '../../site/types.js';
import { refusal } from '../refusal.js';

/** The ground round these places, from files and folders of elevation data. Each place must have a height. */
export function readTerrain(paths: readonly string[], places: readonly LatLon[]): Promise<Terrain> {
  return Promise.reject(refusal('bad-terrain', paths.join(', '), `no reader knows it, for ${places.length} places`));
}
