// Ground heights against GDAL's, on rough made-up hills, and what it costs to read a 1 GB GeoTIFF.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { zipSync } from 'fflate';
import { terrainFor } from '../../src/formats/terrain/read.js';
import { groundOf } from '../../src/site/ground.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { hgtBytes, IN_DEGREES, projected, writeTiff } from '../formats/terrain-samples.js';
import { target } from './target.js';

const CANBERRA = { lat: -35.363262, lon: 149.165237 };
const WALES = { lat: 53.07, lon: -4.08 };
const BERN = { lat: 46.6, lon: 7.9 };
const HARZ = { lat: 51.8, lon: 10.6 };
const CALIFORNIA = { lat: 34.22, lon: -118.06 };
const FRANCE = { lat: 45.5, lon: 2.8 };
const LIMBURG = { lat: 50.8, lon: 5.9 };
const SIDE = 40;
const HALF_DEG = 0.003;

/** Slopes of up to about 45°, with bumps as small as 20 m across. */
const hillsAt = (x, y) =>
  600 +
  90 * Math.sin(x / 210) * Math.cos(y / 260) +
  8 * Math.sin(x / 31 + y / 23) +
  0.5 * Math.sin(x / 3.1) * Math.sin(y / 3.7);
const hillsRound = (place) => (lat, lon) => hillsAt((lon - place.lon) * 80_000, (lat - place.lat) * 111_000);
const jobAt = ({ lat, lon }) => ({
  line: [
    { lat: lat + HALF_DEG, lon: lon - HALF_DEG },
    { lat: lat - HALF_DEG, lon: lon + HALF_DEG },
  ],
  pads: [{ lat, lon }],
});
const gdal = (program, ...words) => execFileSync(program, ['-q', ...words.flat().map(String)], { stdio: 'pipe' });

/** The most by which the ground differs from GDAL's bilinear, and the most by which GDAL's is above what routes clear. */
async function misfitsM(folder, path, place, gdalPath = path) {
  const raw = join(folder, 'gdal.raw');
  const box = [place.lon - HALF_DEG, place.lat - HALF_DEG, place.lon + HALF_DEG, place.lat + HALF_DEG];
  const exactly = '-overwrite -r bilinear -et 0 -wo XSCALE=1 -wo YSCALE=1 -ot Float64 -of ENVI -t_srs EPSG:4326';
  gdal('gdalwarp', exactly.split(' '), '-te', box, '-ts', SIDE, SIDE, gdalPath, raw);
  const theirs = readFileSync(raw);
  const { terrain } = await terrainFor([path], jobAt(place));
  const frame = new LocalFrame(place);
  const ground = groundOf({ ground: terrain, heightErrorM: 0 }, frame);
  let [differsM, aboveM] = [0, 0];
  for (let index = 0; index < SIDE * SIDE; index++) {
    const [east, south] = [index % SIDE, Math.floor(index / SIDE)].map((at) => ((at + 0.5) * 2 * HALF_DEG) / SIDE);
    const point = frame.toLocal({ lat: box[3] - south, lon: box[0] + east });
    const metres = theirs.readDoubleLE(8 * index);
    differsM = Math.max(differsM, Math.abs(ground.elevationAt(point) - metres));
    aboveM = Math.max(aboveM, metres - ground.highestNear(point, 0));
  }
  return { differsM, aboveM };
}

const EVERY_10_M = '-tr 10 10';
const TILED = '-co TILED=YES -co COMPRESS=';
const OWN = '+x_0=200000 +y_0=100000 +ellps=GRS80 +units=m';
/** What GDAL is to write: where, in which system, and how. */
const GEOTIFFS = [
  ['degrees, LZW strips', CANBERRA, 'EPSG:4326', '-tr 0.0002 0.0001 -co COMPRESS=LZW'],
  [
    'degrees, PixelIsPoint, float predictor',
    CANBERRA,
    'EPSG:4326',
    `-tr 0.0003 0.0003 ${TILED}DEFLATE -co PREDICTOR=3`,
    'Point',
  ],
  [
    'UTM, big-endian BigTIFF',
    CANBERRA,
    'EPSG:32755',
    `${EVERY_10_M} -ot Int16 ${TILED}LZW -co PREDICTOR=2 -co BIGTIFF=YES -co ENDIANNESS=BIG`,
  ],
  ['MGA2020, ZSTD', CANBERRA, 'EPSG:7855', `-tr 5 5 ${TILED}ZSTD`],
  ['web Mercator, PackBits', CANBERRA, 'EPSG:3857', `${EVERY_10_M} -co COMPRESS=PACKBITS`],
  ['British grid', WALES, 'EPSG:27700', EVERY_10_M],
  ['Swiss grid', BERN, 'EPSG:2056', EVERY_10_M],
  ['ETRS89 UTM', HARZ, 'EPSG:25832', EVERY_10_M],
  ['European equal area', HARZ, 'EPSG:3035', EVERY_10_M],
  ['Lambert-93', FRANCE, 'EPSG:2154', EVERY_10_M],
  ['Dutch grid', LIMBURG, 'EPSG:28992', EVERY_10_M],
  ['state plane in feet', CALIFORNIA, 'EPSG:2229', '-tr 30 30'],
  [
    'its own transverse Mercator and shift',
    HARZ,
    '+proj=tmerc +lon_0=10 +k=0.9999 +x_0=500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7',
    EVERY_10_M,
  ],
  [
    'its own Lambert in feet',
    CALIFORNIA,
    '+proj=lcc +lat_0=33 +lon_0=-117 +lat_1=35 +lat_2=34 +x_0=600000 +y_0=50000 +datum=NAD83 +units=us-ft',
    '-tr 30 30',
  ],
  [
    'its own Lambert with one parallel',
    FRANCE,
    `+proj=lcc +lat_0=45 +lat_1=45 +lon_0=2 +k_0=0.9998 ${OWN}`,
    EVERY_10_M,
  ],
  ['its own Albers', CALIFORNIA, `+proj=aea +lat_0=30 +lon_0=-120 +lat_1=34 +lat_2=40 ${OWN}`, EVERY_10_M],
  ['its own equal area', HARZ, `+proj=laea +lat_0=50 +lon_0=9 ${OWN}`, EVERY_10_M],
  ['its own stereographic', LIMBURG, `+proj=sterea +lat_0=52 +lon_0=5 +k=0.9999 ${OWN}`, EVERY_10_M],
];

function writtenByGdal(folder, place, system, how, pixel = 'Area') {
  const [base, warped, path] = ['base', 'warped', 'dem'].map((name) => join(folder, `${name}.tif`));
  const [step, corner, elevationAt] = [0.00005, [place.lon - 0.015, place.lat + 0.015], hillsRound(place)];
  const valueAt = (column, row) => elevationAt(corner[1] - row * step, corner[0] + column * step);
  writeTiff(base, { columns: 600, rows: 600, corner, step, keys: IN_DEGREES, valueAt, metadata: { UNITTYPE: 'm' } });
  const words = how.split(' ');
  gdal('gdalwarp', '-overwrite', '-t_srs', system, '-dstnodata', -9999, '-r', 'cubic', words.slice(0, 3), base, warped);
  gdal('gdal_translate', '-mo', `AREA_OR_POINT=${pixel}`, words.slice(3), warped, path);
  return path;
}

async function compareWithGdal(folder) {
  const agrees = async (label, ...where) =>
    target(`from GDAL: ${label}`, (await misfitsM(folder, ...where)).differsM, { atMost: 0.1, unit: ' m' });
  for (const side of [1201, 3601]) {
    const [path, zipped] = ['hgt', 'hgt.zip'].map((ending) => join(folder, `S36E149.${ending}`));
    const bytes = hgtBytes({ lat: -36, lon: 149 }, hillsRound(CANBERRA), { side, near: [CANBERRA] });
    writeFileSync(path, bytes);
    if (side === 3601) writeFileSync(zipped, zipSync({ 'S36E149.hgt': bytes }, { level: 1 }));
    await agrees(side === 3601 ? '.hgt.zip of 3601' : '.hgt of 1201', side === 3601 ? zipped : path, CANBERRA, path);
  }
  for (const [label, place, ...how] of GEOTIFFS) await agrees(label, writtenByGdal(folder, place, ...how), place);

  const { differsM, aboveM } = await misfitsM(folder, writtenByGdal(folder, HARZ, 'EPSG:25832', '-tr 1 1'), HARZ);
  console.log(`       from GDAL: posts 1 m apart, which the plan thins: ${differsM.toFixed(2)} m`);
  target("GDAL's ground above what routes clear, on those thinned posts", aboveM, { atMost: 0.1, unit: ' m' });
}

/** In a process of its own, so that the peak is that of the reading. */
async function measureReading(path) {
  const delay = monitorEventLoopDelay({ resolution: 5 });
  delay.enable();
  const { notes } = await terrainFor([path], jobAt(CANBERRA));
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const cpuS = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ peakMb: maxRSS / 1024, cpuS, stallMs: delay.max / 1e6, note: notes[0] }));
}

/** The job's window takes in the whole file, so that every post of it is read. */
function readOneGigabyte(folder, label, layout) {
  const side = 16_384;
  const waves = Float32Array.from({ length: side }, (_, at) => 300 + 40 * Math.sin(at / 2000) + Math.sin(at / 7));
  const valueAt = (column, row) => waves[column] + waves[row];
  const placing = { corner: [696_720 - 737, 6_084_520 + 737], step: 0.09, keys: projected(32755) };
  const path = writeTiff(join(folder, 'large.tif'), { columns: side, rows: side, valueAt, ...placing, ...layout });
  const printed = execFileSync(process.execPath, ['--import', 'tsx', import.meta.filename, path]);
  const { peakMb, cpuS, stallMs, note } = JSON.parse(printed);
  target(`peak memory for ${Math.round(statSync(path).size / 2 ** 20)} MB in ${label}`, peakMb, {
    atMost: 300,
    unit: ' MB',
  });
  console.log(
    `       ${cpuS.toFixed(1)} s of CPU, and no turn of the event loop over ${stallMs.toFixed(0)} ms. ${note}`,
  );
}

if (process.argv[2]) await measureReading(process.argv[2]);
else {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-terrain-'));
  try {
    if (spawnSync('gdalwarp', ['--version']).status === 0) await compareWithGdal(folder);
    else {
      console.log("MISSED heights were NOT compared with GDAL's: gdalwarp is not installed (Debian's gdal-bin has it)");
      process.exitCode = 1;
    }
    readOneGigabyte(folder, 'tiles', { tile: 512 });
    // Level 0 keeps the file at 1 GB and is quick to write, and each tile is still unpacked.
    readOneGigabyte(folder, 'Deflate tiles', { tile: 512, compression: 8, level: 0 });
    readOneGigabyte(folder, 'strips', { stripRows: 1 });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
