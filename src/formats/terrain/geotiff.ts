// What a GeoTIFF's tags say of its posts and their heights.
import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { HoverlineError } from '../../errors.js';
import { LIMITS, megabytes } from '../limits.js';
import { refusal, shown } from '../refusal.js';
import { DataFile } from './data-file.js';
import { codeOf, toProj4, type GeoKeys } from './geo-keys.js';
import { projectionOf } from './projection.js';
import { badTerrain, NOT_TERRAIN, type Footprint, type Raster } from './raster.js';
import { TiffRows, type Scaling } from './tiff-rows.js';

const PIXEL_IS_POINT = 2;
const LAST_GREY_PHOTOMETRIC = 1;
const MASK_SUBFILE = 4;
const ALPHA_SAMPLES = [1, 2];
/** Masks and overviews follow the heights in the file. */
const MOST_IMAGES = 32;
const UNITS_M: [RegExp, number][] = [
  [/^(?:m|met(?:re|er)s?)$/i, 1],
  [/^(?:cm|centimet(?:re|er)s?)$/i, 0.01],
  [/^(?:ft|f(?:oo|ee)t|international f(?:oo|ee)t)$/i, 0.3048],
  [/^(?:us[ _-]?(?:survey[ _])?f(?:oo|ee)?t|f(?:oo|ee)?t[ _]?us)$/i, 1200 / 3937],
];

export async function openGeoTiff(path: string): Promise<Raster> {
  const file = await DataFile.at(path);
  try {
    return await readTags(file);
  } catch (error) {
    throw error instanceof HoverlineError ? error : badTerrain(path, 'the file is cut short or damaged; get it again');
  } finally {
    await file.close();
  }
}

async function readTags(file: DataFile): Promise<Raster> {
  const { path } = file;
  const tiff = await tiffOf(file);
  const image = await tiff.getImage();
  const metadata = (await image.getGDALMetadata(0)) ?? {};
  const notTerrain = (cause: string) => refusal(NOT_TERRAIN, path, `${cause}; give an elevation model (a DEM or DSM)`);
  const bands = image.getSamplesPerPixel();
  const [extra = 0] = image.fileDirectory.getValue('ExtraSamples') ?? [];
  const hasAlpha = bands === 2 && ALPHA_SAMPLES.includes(extra);
  if (bands > 1 && !hasAlpha) {
    const like = bands > 2 ? ', as a picture such as an orthophoto has' : '';
    throw notTerrain(`it has ${bands} bands${like}, and heights have one`);
  }
  const isColoured = Number(image.fileDirectory.getValue('PhotometricInterpretation')) > LAST_GREY_PHOTOMETRIC;
  if (isColoured || (image.getBitsPerSample() <= 8 && metadata.SCALE === undefined)) {
    throw notTerrain('it is a picture, such as a hillshade or a scanned map, and holds no heights');
  }
  const keys = image.getGeoKeys() as GeoKeys | null;
  const posts = postsOf(image, keys?.GTRasterTypeGeoKey === PIXEL_IS_POINT);
  if (!keys || !posts) {
    const cause = 'it does not say where on earth it lies, and side files such as .tfw are not read';
    throw refusal(NOT_TERRAIN, path, `${cause}; save it as a GeoTIFF with gdal_translate`);
  }

  const projection = projectionOf(keys, path);
  const unitM = heightUnitM(keys, metadata.UNITTYPE, projection.unitM, path);
  const noData = parseFloat(image.fileDirectory.getValue('GDAL_NODATA') ?? '');
  if (!image.fileDirectory.hasTag('GDAL_NODATA') && (await hasMask(tiff))) {
    throw badTerrain(path, 'its voids are in a mask, which is not read; save it again with gdalwarp -dstnodata -9999');
  }
  const { scale, offset } = scaleOf(image, keys, metadata);
  if (!scale || !Number.isFinite(scale + offset))
    throw badTerrain(path, 'its scale or offset is no number; correct it');
  const scaling: Scaling = { noData, scale: scale * unitM, offsetM: offset * unitM };
  const rows = new TiffRows(file, image, scaling);
  return { path, projection, ...posts, readRow: (...span) => rows.readRow(...span), release: () => rows.release() };
}

async function tiffOf(file: DataFile): Promise<GeoTIFF> {
  const start = (await file.read(0, Math.min(4, file.size))).toString('latin1');
  if (!['II*\0', 'II+\0', 'MM\0*', 'MM\0+'].includes(start)) {
    throw badTerrain(file.path, 'it is neither a GeoTIFF nor an SRTM tile (.hgt or .hgt.zip); save it as one');
  }
  let tagBytes = 0;
  const fetch = async ([slice]: { offset: number; length: number }[]): Promise<ArrayBuffer[]> => {
    // The library reads ahead, which may be past the end.
    const length = Math.min(slice!.length, file.size - slice!.offset);
    if ((tagBytes += length) > LIMITS.terrainBlockBytes) {
      const limit = megabytes(LIMITS.terrainBlockBytes);
      throw refusal('file-too-large', file.path, `its tags are over the limit of ${limit}; cut out the site`);
    }
    return [(await file.read(slice!.offset, length)).buffer];
  };
  const tiff = await GeoTIFF.fromSource({ fetch } as GeoTIFF['source']);
  // Tags that it left for later would be read as little-endian in any file.
  tiff.parser.eager = true;
  return tiff;
}

async function hasMask(tiff: GeoTIFF): Promise<boolean> {
  for (let index = 1; index < MOST_IMAGES && (await tiff.requestIFD(index - 1)).nextIFDByteOffset !== 0; index++) {
    if (Number((await tiff.requestIFD(index)).getValue('NewSubfileType')) & MASK_SUBFILE) return true;
  }
  return false;
}

function postsOf(image: GeoTIFFImage, isPoint: boolean): Omit<Footprint, 'projection'> | undefined {
  const tags = image.fileDirectory;
  const [column = NaN, row = NaN, , tieX = NaN, tieY = NaN] = tags.getValue('ModelTiepoint') ?? [];
  const [width = NaN, height = NaN] = tags.getValue('ModelPixelScale') ?? [];
  const [a = width, b = 0, , x = tieX - column * width, c = 0, d = -height, , y = tieY + row * height] =
    tags.getValue('ModelTransformation') ?? [];
  if (!Number.isFinite(x + y + 1 / (a * d - b * c))) return undefined;
  // The tags place the corner of a pixel that is an area, and its post is in the middle.
  const inward = isPoint ? 0 : 0.5;
  return {
    firstPost: [x + (a + b) * inward, y + (c + d) * inward],
    perColumn: [a, c],
    perRow: [b, d],
    columns: image.getWidth(),
    rows: image.getHeight(),
  };
}

/** GDAL keeps them in its own metadata, or in GeoTIFF's tags where the file has a vertical system. */
function scaleOf(image: GeoTIFFImage, keys: GeoKeys, metadata: Record<string, unknown>) {
  const scaleZ = image.fileDirectory.getValue('ModelPixelScale')?.[2];
  const [, , stored = 0, , , height = 0] = image.fileDirectory.getValue('ModelTiepoint') ?? [];
  if (scaleZ && keys.VerticalCSTypeGeoKey !== undefined && (metadata.SCALE ?? metadata.OFFSET) === undefined) {
    return { scale: scaleZ, offset: height - stored * scaleZ };
  }
  return { scale: Number(metadata.SCALE ?? 1), offset: Number(metadata.OFFSET ?? 0) };
}

function heightUnitM(keys: GeoKeys, unit: unknown, mapUnitM: number, path: string): number {
  const remedy = 'state it with gdal_edit.py -units m, or -units ft';
  if (typeof unit === 'string' && unit.trim() !== '') {
    const metres = UNITS_M.find(([name]) => name.test(unit.trim()))?.[1];
    if (metres) return metres;
    throw badTerrain(path, `the unit of its heights, ${shown(unit)}, is not known; ${remedy}`);
  }
  const { VerticalUnitsGeoKey, VerticalCSTypeGeoKey } = keys;
  for (const key of [{ VerticalUnitsGeoKey }, { VerticalCSTypeGeoKey }]) {
    const { conversionParameters, errors } = toProj4(key);
    if (codeOf(key.VerticalUnitsGeoKey ?? key.VerticalCSTypeGeoKey) && Object.keys(errors).length === 0)
      return conversionParameters.z;
  }
  // Such files come with heights in either unit, and a wrong guess is out by a factor of three.
  if (mapUnitM !== 1) throw badTerrain(path, `its map is not in metres, and its heights have no unit; ${remedy}`);
  return 1;
}
