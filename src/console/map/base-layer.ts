import * as L from 'leaflet';
import { FetchSource, PMTiles } from 'pmtiles';
import type { BaseMap } from '../../server/types.js';
import { apiUrl, authorization, call, request } from '../data/api.js';

export const MAX_ZOOM = 22;
/** Where most tile servers end. Beyond it their tiles are enlarged. */
const DEEPEST_SERVED_ZOOM = 19;

type LoadTile = (coords: L.Coords) => Promise<Blob | undefined>;

/** The daemon's tiles need the token, which an image's own request could not carry. */
class FetchedTiles extends L.GridLayer {
  constructor(
    private readonly load: LoadTile,
    minZoom: number,
    maxNativeZoom: number,
  ) {
    super({ minZoom, maxNativeZoom, maxZoom: MAX_ZOOM, className: 'base-tiles' });
  }

  protected override createTile(coords: L.Coords, done: L.DoneCallback): HTMLElement {
    const tile = Object.assign(document.createElement('canvas'), { width: 0, height: 0 });
    const paint = async () => {
      const blob = await this.load(coords);
      if (!blob?.size) return;
      const image = await createImageBitmap(blob);
      Object.assign(tile, { width: image.width, height: image.height }).getContext('2d')!.drawImage(image, 0, 0);
      image.close();
    };
    paint().then(
      () => done(undefined, tile),
      (error: Error) => done(error, tile),
    );
    return tile;
  }
}

async function archiveLayer(): Promise<L.Layer> {
  const archive = new PMTiles(new FetchSource(apiUrl('base-map/archive'), new Headers(authorization())));
  const { minZoom, maxZoom } = await archive.getHeader();
  const load: LoadTile = async ({ z, x, y }) => {
    const tile = await archive.getZxy(z, x, y);
    return tile && new Blob([tile.data]);
  };
  return new FetchedTiles(load, minZoom, maxZoom);
}

/** The base map that the daemon was given, if any. */
export async function baseLayer(): Promise<L.Layer | undefined> {
  const baseMap = await call<BaseMap>('GET', 'base-map');
  switch (baseMap.kind) {
    case 'none':
      return undefined;
    case 'pmtiles':
      return archiveLayer();
    case 'folder': {
      const load: LoadTile = async ({ z, x, y }) => (await request('GET', `base-map/tiles/${z}/${x}/${y}`)).blob();
      return new FetchedTiles(load, baseMap.minZoom, baseMap.maxZoom);
    }
    case 'address':
      return L.tileLayer(baseMap.url, {
        maxNativeZoom: DEEPEST_SERVED_ZOOM,
        maxZoom: MAX_ZOOM,
        className: 'base-tiles',
        referrerPolicy: 'origin',
      });
  }
}
