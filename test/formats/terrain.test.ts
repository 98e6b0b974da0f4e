import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { HoverlineError } from '../../src/errors.js';
import { checkTerrain, readTerrain, terrainFor } from '../../src/formats/terrain/read.js';
import { Ground } from '../../src/site/ground.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { unpackGrid } from '../../src/site/terrain.js';
import { scratchFolder } from './support.js';
import { hgtBytes, IN_DEGREES, KEYS, projected, writeTiff } from './terrain-samples.js';

const HOME = { lat: -35.5, lon: 149.5 };
const CORNER = { lat: -36, lon: 149 };
const frame = new LocalFrame(HOME);
const at = (x, y) => frame.toGeo({ x, y, z: 0 });
const JOB = { line: [at(-200, 100), at(200, 100)], pads: [at(0, -100)] };

/** Whole metres at every post of a tile, and a plane between them. */
const planeAt = (lat, lon) => 500 + 3600 * (lat - HOME.lat) + 7200 * (lon - HOME.lon);
const tile = (elevationAt = planeAt, options = {}) => hgtBytes(CORNER, elevationAt, { near: [HOME], ...options });

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(join(path, '..'), { recursive: true });
    if (content.valueAt) writeTiff(path, content);
    else writeFileSync(path, content);
  }
  return folder;
}
const fileOf = (name, content) => join(folderOf({ [name]: content }), name);

/** A square of pixels round HOME, in degrees. */
function inDegrees(elevationAt = planeAt, { step = 0.0002, side = 100, middle = HOME } = {}) {
  const corner = [middle.lon - (side * step) / 2, middle.lat + (side * step) / 2];
  const valueAt = (column, row) => elevationAt(corner[1] - (row + 0.5) * step, corner[0] + (column + 0.5) * step);
  return { columns: side, rows: side, corner, step, keys: IN_DEGREES, valueAt };
}

function heightIn(terrain, place) {
  const local = new LocalFrame(place);
  const [ground, point] = [new Ground(terrain, local), { x: 0, y: 0, z: 0 }];
  return ground.isKnownAt(point) ? ground.elevationAt(point) : NaN;
}

function expectPlane(terrain, places = [at(0, 0), at(-333, 217), at(411, -95)], elevationAt = planeAt) {
  for (const place of places) expect(heightIn(terrain, place)).toBeCloseTo(elevationAt(place.lat, place.lon), 1);
}

async function refusalFor(paths, area = JOB) {
  const error = await terrainFor(paths, area).then(
    () => expect.unreachable('it was accepted'),
    (thrown) => thrown,
  );
  if (!(error instanceof HoverlineError)) throw error;
  return error.message;
}

describe('SRTM tiles', () => {
  it.each([
    ['S36E149.hgt', () => tile()],
    ['s36e149.HGT', () => tile(planeAt, { side: 3601 })],
    [
      'S36E149.SRTMGL3.hgt.zip',
      () => zipSync({ 'read.me': Buffer.from('hello'), 'a/S36E149.hgt': tile() }, { level: 1 }),
    ],
    ['S36E149.hgt.zip', () => zipSync({ 's36e149.hgt': tile() }, { level: 0 })],
  ])('reads %s', async (name, content) => {
    const { terrain, notes } = await terrainFor([fileOf(name, content())], JOB);
    expectPlane(terrain);
    expect(terrain).toMatchObject({ sources: [name] });
    expect(terrain.tops).toBeUndefined();
    expect(notes).toEqual([
      expect.stringMatching(/^Ground heights are from .*\(posts (75 by 93|25 by 31) m apart\)\.$/),
    ]);
    expectPlane(terrain, [at(-699, 599), at(699, -599)]);
  });

  it("takes what it needs from a ground station's cache, and opens nothing else", async () => {
    const folder = folderOf({
      'SRTM3/S36E149.hgt': tile(),
      'SRTM3/S36E149.hgt.zip': 'left over',
      'SRTM3/N47E008.hgt.zip': '<html>not found</html>',
      'SRTM3/filelist_python': 'x',
      'SRTM3/._S36E149.hgt': 'x',
      'photo.tif': { ...inDegrees(), Samples: Uint8Array },
    });
    const { terrain, notes } = await terrainFor([folder], JOB);
    expectPlane(terrain);
    expect(notes[1]).toBe('Not elevation data, and not used: photo.tif.');
  });

  it.each([
    [150, 'S36E149.hgt', 'S36E150.hgt'],
    [180, 'S36E179.hgt', 'S36W180.hgt'],
  ])('joins tiles at %d°', async (lon, west, east) => {
    const near = [{ lat: -35.5, lon }];
    const slopeAt = (lat, other) => 500 + 3600 * (lat + 35.5) + 7200 * (((other - lon + 540) % 360) - 180);
    const [westTile, eastTile] = [lon - 1, lon].map((from) => hgtBytes({ lat: -36, lon: from }, slopeAt, { near }));
    const line = [-0.004, -0.0003, 0.0003, 0.004].map((by) => ({ lat: -35.5, lon: ((lon + by + 540) % 360) - 180 }));
    const area = { line, pads: [line[0]] };
    expectPlane((await terrainFor([folderOf({ [west]: westTile, [east]: eastTile })], area)).terrain, line, slopeAt);
    expect(await refusalFor([folderOf({ [west]: westTile })], area)).toContain(
      `under the line; add the tile ${east.slice(0, 7)}`,
    );
  });

  const bomb = () => {
    const zip = Buffer.from(zipSync({ 'S36E149.hgt': Buffer.alloc(6e6) }, { level: 1 }));
    zip.writeUInt32LE(2 * 1201 ** 2, zip.lastIndexOf('PK\x01\x02') + 24);
    return zip;
  };
  const spoilt = () => {
    const zip = Buffer.from(zipSync({ 'S36E149.hgt': tile() }, { level: 1 }));
    zip[zip.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    return zip;
  };
  it.each([
    ['S36E149.hgt', () => tile().subarray(0, 1e6), /1,000,000 bytes.*cut short/],
    ['S36E149.hgt.zip', () => spoilt().subarray(0, 2000), /archive is cut short/],
    ['S36E149.hgt.zip', spoilt, /damaged/],
    ['S36E149.hgt.zip', bomb, /damaged/],
    ['S36E149.hgt.zip', () => zipSync({ 'S36E149.hgt': Buffer.alloc(10) }), /unpacks to 10 bytes/],
    ['S36E149.hgt.zip', () => zipSync({ 'S35E149.hgt': Buffer.alloc(10) }), /holds S35E149.hgt, not S36E149.hgt/],
    ['canberra.hgt', () => 'x', /named for its south-west corner/],
    ['dem.asc', () => 'ncols 3', /neither a GeoTIFF nor an SRTM tile/],
  ])('refuses %s, case %#', async (name, content, cause) => {
    const path = fileOf(name, content());
    const message = await refusalFor([path]);
    expect(message).toMatch(cause);
    expect(message.startsWith(path)).toBe(true);
  });
});

describe('a GeoTIFF', () => {
  const plane = inDegrees();
  const stored = (convert) => (column, row) => convert(plane.valueAt(column, row));
  const { corner, step } = plane;
  const [cos, sin] = [step * Math.cos(0.5), step * Math.sin(0.5)];
  const turned = (column, row) => [
    HOME.lon + cos * (column - 50) + sin * (row - 50),
    HOME.lat + sin * (column - 50) - cos * (row - 50),
  ];

  it.each([
    ['plain strips', {}],
    ['one strip', { stripRows: 100 }],
    ['plain tiles', { tile: 16 }],
    ['LZW', { compression: 5, stripRows: 64 }],
    ['big-endian doubles in a BigTIFF', { Samples: Float64Array, bigEndian: true, bigTiff: true, stripRows: 1 }],
    [
      'scaled integers with a predictor',
      {
        ...{ Samples: Int16Array, tile: 32, compression: 8, predictor: 2, bigEndian: true },
        metadata: { SCALE: 0.02, OFFSET: 500 },
        valueAt: stored((metres) => Math.round((metres - 500) * 50)),
      },
    ],
    ['feet by its keys', { keys: { ...IN_DEGREES, [KEYS.verticalUnits]: 9002 }, valueAt: stored((m) => m / 0.3048) }],
    ['feet by its vertical system', { keys: { ...IN_DEGREES, 4096: 8228 }, valueAt: stored((m) => m / 0.3048) }],
    ['feet by its band', { metadata: { UNITTYPE: 'ft' }, valueAt: stored((m) => m / 0.3048) }],
    [
      'PixelIsPoint',
      { keys: { ...IN_DEGREES, [KEYS.raster]: 2 }, corner: [corner[0] + step / 2, corner[1] - step / 2] },
    ],
    ['longitudes beyond 180°', { corner: [corner[0] - 360, corner[1]] }],
    [
      'a rotation',
      {
        corner: undefined,
        matrix: [cos, sin, 0, turned(0, 0)[0], sin, -cos, 0, turned(0, 0)[1]],
        valueAt: (column, row) => planeAt(...turned(column + 0.5, row + 0.5).reverse()),
      },
    ],
  ])('is read with %s', async (_, options) => {
    expectPlane((await terrainFor([fileOf('dem.tif', { ...plane, ...options })], JOB)).terrain);
  });

  // The map places are gdaltransform's.
  it.each([
    [32755, { lat: -35.5, lon: 149.5 }, [726756.37, 6068632.7]],
    [7855, { lat: -35.5, lon: 149.5 }, [726756.37, 6068632.7]],
    [3857, { lat: -35.5, lon: 149.5 }, [16642263.87, -4232038.46]],
    [25832, { lat: 51.8, lon: 10.6 }, [610326.34, 5740004.73]],
    [27700, { lat: 53.07, lon: -4.08 }, [260737.93, 354552.22]],
    [2056, { lat: 46.6, lon: 7.9 }, [2635351.05, 1161074.41]],
    [2229, { lat: 34.22, lon: -118.06 }, [6543528.38, 1902449.71]],
  ])('is placed by EPSG:%d', async (code, place, [x, y]) => {
    const placing = { corner: [x - 405, y + 405], step: 10, keys: { ...projected(code), [KEYS.verticalUnits]: 9001 } };
    const valueAt = (column, row) => 500 + 10 * (column - 40) + 5 * (row - 40);
    const path = fileOf('dem.tif', { columns: 81, rows: 81, valueAt, ...placing });
    expect(heightIn(await readTerrain([path], [place]), place)).toBeCloseTo(500, 1);
  });

  it.each([
    ['an orthophoto', { tags: { 277: [3, [3]] } }, /3 bands.*orthophoto/],
    ['a hillshade', { Samples: Uint8Array }, /a picture/],
    ['no place', { keys: undefined, corner: undefined }, /where on earth/],
    ['an unknown code', { keys: projected(12345) }, /projection \(EPSG:12345\) is not known/],
    ['a local grid', { keys: projected(32767) }, /local grid.*export it from the survey again(?!.*gdalwarp)/],
    ['a method that is not known', { keys: { ...projected(32767), 3075: 23 } }, /projection \(Robinson\).*gdalwarp/],
    ['a datum that needs a grid', { keys: projected(26710) }, /EPSG:26710.*shift to WGS84 is not known/],
    ['feet on the map and no unit of height', { keys: projected(2229) }, /heights have no unit.*-units ft/],
    ['a slope map', { metadata: { UNITTYPE: 'degree' } }, /"degree", is not known/],
    ['JPEG', { compression: 7 }, /compression \(7/],
    ['a strip beyond the end', { stripRows: 100, tags: { 279: [4, [1e6]] } }, /cut short/],
    ['a strip that unpacks to too much', { compression: 8, tags: { 256: [4, [99]] } }, /damaged/],
    ['a huge strip', { compression: 8, tags: { 256: [4, [1e7]] } }, /limit of 64 MB/],
    [
      'too many posts',
      { step: 1e-7, corner: [149.497, -35.498], ...{ tags: { 256: [4, [6e4]], 257: [4, [6e4]], 278: [4, [6e4]] } } },
      /limit of 400,000,000/,
    ],
  ])('is refused for %s', async (_, options, cause) => {
    const message = await refusalFor([fileOf('dem.tif', { ...plane, ...options })]);
    expect(message).toMatch(/^\S+dem\.tif: /);
    expect(message).toMatch(cause);
  });

  it('is refused wherever it is cut short', async () => {
    const whole = readFileSync(fileOf('dem.tif', { ...plane, noData: -9999 }));
    for (const length of [5, 9, 20_000, whole.length - 300, whole.length - 100, whole.length - 5]) {
      expect(await refusalFor([fileOf('cut.tif', whole.subarray(0, length))])).toMatch(/cut\.tif: .*cut short/);
    }
  });

  it('joins files that only touch, on one lattice or on two', async () => {
    const half = (side, step) =>
      inDegrees(planeAt, { step, side: 0.02 / step, middle: { ...HOME, lon: HOME.lon + side * 0.01 } });
    const seam = [-12, -5, 0, 5, 12].map((x) => at(x, 0));
    const same = await terrainFor([folderOf({ 'w.tif': half(-1, 0.0002), 'e.tif': half(1, 0.0002) })], JOB);
    expectPlane(same.terrain, seam);
    const { terrain } = await terrainFor([folderOf({ 'w.tif': half(-1, 0.0002), 'e.tif': half(1, 0.0005) })], JOB);
    for (const place of seam)
      expect(Math.abs(heightIn(terrain, place) - planeAt(place.lat, place.lon))).toBeLessThan(1.5);
  });
});

describe('data that is finer than the plan', () => {
  const fine = inDegrees(planeAt, { step: 0.00001, side: 700 });
  const postOf = (column, row) => ({
    lat: fine.corner[1] - (row + 0.5) * 1e-5,
    lon: fine.corner[0] + (column + 0.5) * 1e-5,
  });
  const withPost = (column, row, metres) => ({
    ...fine,
    valueAt: (...post) => (post[0] === column && post[1] === row ? metres : fine.valueAt(...post)),
  });

  it('is thinned, and a smooth slope is not raised', async () => {
    const { terrain, notes } = await terrainFor([fileOf('lidar.tif', fine)], JOB);
    expect(terrain.columns * terrain.rows).toBeLessThanOrEqual(250_000);
    expect(terrain.tops).toBeUndefined();
    expectPlane(terrain, [at(0, 0), at(-233, 217)]);
    expect(notes[0]).toMatch(/0.91 by 1.1 m apart.*The plan uses posts 1.8 by 2.2 m apart/);
  });

  it.each([
    [301, 301],
    [302, 301],
  ])('keeps a mast at %d, %d in its tops', async (column, row) => {
    const { terrain } = await terrainFor([fileOf('lidar.tif', withPost(column, row, 560))], JOB);
    expectPlane(terrain, [postOf(column, row)]);
    expect(new Ground(terrain, frame).highestNear(frame.toLocal(postOf(column, row)), 0)).toBeCloseTo(560, 1);
    const elevations = unpackGrid(terrain.elevations);
    expect(
      unpackGrid(terrain.tops).filter((metres, post) => metres > elevations[post] + 0.02).length,
    ).toBeLessThanOrEqual(6);
  });

  it('keeps a void between its posts, unless coarser data fills it', async () => {
    const holed = { ...withPost(301, 301, 77), noData: 77 };
    expect(heightIn((await terrainFor([fileOf('lidar.tif', holed)], JOB)).terrain, postOf(301, 301))).toBeNaN();
    const higher = tile((lat, lon) => planeAt(lat, lon) + 9);
    const { terrain, notes } = await terrainFor([folderOf({ 'S36E149.hgt': higher, 'lidar.tif': holed })], JOB);
    expect(notes[0]).toMatch(/from lidar.tif .* where that has none from S36E149.hgt/);
    const ground = new Ground(terrain, frame);
    const riseAt = (place) => ground.highestNear(frame.toLocal(place), 0) - planeAt(place.lat, place.lon);
    expect([postOf(301, 301), at(50, 50), at(600, 0)].map((place) => Math.round(Math.abs(riseAt(place))))).toEqual([
      9, 0, 9,
    ]);
  });
});

describe('missing ground', () => {
  const voidAt = (place) => tile((lat, lon) => (Math.hypot(lat - place.lat, lon - place.lon) < 0.0006 ? -32768 : 500));

  it('is a void beside the job, and a refusal under it', async () => {
    const paths = (place) => [fileOf('S36E149.hgt', voidAt(place))];
    expect(heightIn((await terrainFor(paths(at(0, 450)), JOB)).terrain, at(0, 450))).toBeNaN();
    expect(await refusalFor(paths(at(0, 100)))).toMatch(
      /S36E149.hgt: there is no height at -35.499\d+, 149.499\d+, under the line/,
    );
    expect(await refusalFor(paths(at(0, -130)))).toMatch(/no height at -35.5009\d+, 149.500000, under a pad/);
  });

  it('is told from the sea where a file fills its corners with 0', async () => {
    const heightWith = async (landAt) => {
      const file = inDegrees((lat, lon) => (lon > 149.504 ? 0 : landAt(lon)));
      return heightIn((await terrainFor([fileOf('dem.tif', file)], JOB)).terrain, at(500, 0));
    };
    expect(await heightWith(() => 500)).toBeNaN();
    expect(await heightWith((lon) => (149.504 - lon) * 20_000)).toBe(0);
  });

  it('is a refusal between the pads and the line', async () => {
    const strip = (y) => ({
      ...inDegrees(() => 500, { middle: at(0, y) }),
      rows: 5,
      corner: [149.49, at(0, y + 55).lat],
    });
    const message = await refusalFor([folderOf({ 'north.tif': strip(100), 'south.tif': strip(-100) })]);
    expect(message).toMatch(
      /between the pads and the line.*south.tif \(latitude -35.5014 to -35.5004, longitude 149.49 to 149.51\)/,
    );
  });

  it.each([
    ['N35E149.hgt', HOME, /add the tile S36E149.*N35E149.hgt \(latitude 35 to 36.*north and south swapped/],
    ['N47E008.hgt', { lat: 8.5, lon: 47.5 }, /add the tile N08E047.*latitude and longitude swapped/],
    ['N36E149.hgt', HOME, /N36E149.hgt is named for another hemisphere than S36E149$/],
    ['N47E008.hgt', HOME, /longitude 8 to 9\)$/],
  ])('says what %s covers instead', async (name, place, cause) => {
    await expect(checkTerrain([folderOf({ [name]: 'unread' })], [place, place])).rejects.toThrow(cause);
  });

  it('is found before there is a line', async () => {
    await expect(checkTerrain(['nowhere'])).rejects.toThrow(/^nowhere: no such file/);
    await expect(checkTerrain([folderOf({ 'a.txt': 'x' })])).rejects.toThrow(/holds no SRTM tile/);
    await expect(checkTerrain([fileOf('S36E149.hgt', 'x')])).rejects.toThrow(/cut short/);
  });

  it('is not looked for over too large a job', async () => {
    const area = { ...JOB, pads: [{ lat: -37, lon: 149.5 }] };
    expect(await refusalFor([folderOf({ 'S36E149.hgt': 'unread' })], area)).toMatch(
      /span 166 km, over the limit of 100 km/,
    );
  });
});

it('takes in the ways round zones that lie across the job, within range', async () => {
  const paths = [fileOf('S36E149.hgt', tile(planeAt, { withinDeg: 0.05 }))];
  const wall = (west, south, east, north) => ({
    kind: 'polygon',
    holes: [],
    outline: [at(west, south), at(east, south), at(east, north), at(west, north)],
  });
  const shapes = [
    wall(-9000, -5, 1000, 5),
    { kind: 'circle', centre: at(1300, 0), radiusM: 320 },
    wall(0, 1500, 10, 1600),
  ];
  const { terrain } = await terrainFor(paths, { ...JOB, obstacles: { shapes, marginM: 10, rangeM: 2500 } });
  const isKnown = (place) => !Number.isNaN(heightIn(terrain, place));
  expect([at(1700, 0), at(-2500, 0), at(-3000, 0), at(0, 1000)].map(isKnown)).toEqual([true, true, false, false]);
});

it('names a UTM zone of the wrong hemisphere', async () => {
  const north = {
    columns: 9,
    rows: 9,
    corner: [720_000, 6_075_000],
    step: 2000,
    keys: projected(32655),
    valueAt: () => 500,
  };
  expect(await refusalFor([fileOf('north.tif', north)])).toMatch(
    /north.tif would cover it in the UTM zone of the other/,
  );
});

it.each([1, 8])('takes an alpha of 0 for a void, with compression %d', async (compression) => {
  const file = inDegrees();
  const valueAt = (at, row) => (at % 2 === 0 ? file.valueAt(at / 2, row) : at > 145 ? 0 : 255);
  const tags = { 256: [4, [100]], 258: [3, [32, 32]], 277: [3, [2]], 338: [3, [2]], 339: [3, [3, 3]] };
  const { terrain } = await terrainFor(
    [fileOf('alpha.tif', { ...file, columns: 200, valueAt, tags, compression })],
    JOB,
  );
  expectPlane(terrain, [at(0, 0), at(-333, 217)]);
  expect(heightIn(terrain, at(550, 0))).toBeNaN();
});

describe('files that overlap', () => {
  const inFeet = (lat, lon) => planeAt(lat, lon) / 0.3048;
  const besideSrtm = (elevationAt, srtm = tile()) => [
    folderOf({ 'S36E149.hgt': srtm, 'own.tif': inDegrees(elevationAt) }),
  ];

  it.each([
    ['a slope map', () => 7, /own.tif and \S+S36E149.hgt: they differ by about 49\d m.*slope map/],
    ['feet', inFeet, /own.tif looks to be in feet/],
  ])('are refused where one is %s', async (_, elevationAt, cause) => {
    expect(await refusalFor(besideSrtm(elevationAt))).toMatch(cause);
  });

  it('are refused on the same posts too', async () => {
    const folder = folderOf({ 'a.tif': inDegrees(), 'b.tif': inDegrees(inFeet) });
    expect(await refusalFor([folder])).toMatch(/a.tif and \S+b.tif: .*b.tif looks to be in feet/);
  });

  it('pass with a warning as a tall forest over bare earth', async () => {
    const { notes } = await terrainFor(
      besideSrtm((lat, lon) => planeAt(lat, lon) + 60),
      JOB,
    );
    expect(notes[1]).toMatch(/^Warning: own.tif and S36E149.hgt differ by about 60 m/);
  });

  it('pass as a survey of a cliff that SRTM has 50 m out of place', async () => {
    const cliffAt = (east) => (_, lon) => 4000 + 130_000 * (lon + east - HOME.lon);
    expect((await terrainFor(besideSrtm(cliffAt(0), tile(cliffAt(0.00055))), JOB)).notes).toHaveLength(1);
  });
});
