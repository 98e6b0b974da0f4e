// Ground that a job cannot do without, and what to tell the operator where the files lack it.
import { basename } from 'node:path';
import { wrapDeg } from '../../autopilot/fence/polygon.js';
import type { HoverlineError } from '../../errors.js';
import { between, groundDistance, type Vec3 } from '../../site/geometry.js';
import { Ground } from '../../site/ground.js';
import { LocalFrame } from '../../site/local-frame.js';
import { tileNameOf, type Terrain } from '../../site/terrain.js';
import type { LatLon } from '../../site/types.js';
import { roughDistanceM, SLIPS } from '../coordinates.js';
import { refusal } from '../refusal.js';
import { breathe } from './breathe.js';
import { cornerOf } from './hgt.js';
import { cornersOf, Lattice, meets } from './lattice.js';
import type { Source } from './raster.js';
import type { Area } from './window.js';

const MOST_NAMES = 4;
/** Places that are tried on the way from a pad to the line. */
const STEPS = 100;

/** What a UTM zone of the south adds to its northings. */
const FALSE_NORTHING_M = 10_000_000;

const spelt = ({ lat, lon }: LatLon): string => `${lat.toFixed(6)}, ${wrapDeg(lon).toFixed(6)}`;

export class Gaps {
  /** Those that the job's window meets. */
  private readonly near: Source[];

  constructor(
    private readonly paths: readonly string[],
    private readonly sources: readonly Source[],
    window: readonly LatLon[],
  ) {
    this.near = sources.filter(({ footprint }) => meets(footprint, window));
  }

  private filesAt(place: LatLon): Source[] {
    return this.near.filter(({ footprint }) => meets(footprint, [place]));
  }

  /** Reads no heights, so it finds missing files and not voids. */
  async assertFilesCover({ line, pads }: Area): Promise<void> {
    const step = Math.ceil(line.length / STEPS);
    const tried = line.filter((_, index) => index % step === 0 || index === line.length - 1);
    for (const [places, where] of [[tried, 'under the line'] as const, [pads, 'under a pad'] as const]) {
      for (const place of places) {
        if (this.filesAt(place).length === 0) throw this.missing(place, where);
        await breathe();
      }
    }
  }

  async assertKnown(terrain: Terrain, { line, pads }: Area): Promise<void> {
    const frame = new LocalFrame(terrain.origin);
    const ground = new Ground(terrain, frame);
    const points = line.map(({ lat, lon }) => frame.toLocal({ lat, lon }));
    for (let index = 1; index < points.length; index++) {
      const { unknownAt } = ground.profile(points[index - 1]!, points[index]!, 0);
      if (unknownAt) throw this.unknown(frame, unknownAt, points[index]!, 'under the line');
      await breathe();
    }
    for (const pad of pads.map(({ lat, lon }) => frame.toLocal({ lat, lon }))) {
      if (!ground.isKnownAt(pad)) throw this.unknown(frame, pad, pad, 'under a pad');
      const nearest = points.reduce(
        (a, b) => (groundDistance(pad, b) < groundDistance(pad, a) ? b : a),
        points[0] ?? pad,
      );
      for (let step = 1; step < STEPS; step++) {
        const point = between(pad, nearest, step / STEPS);
        if (ground.isKnownAt(point) || this.filesAt(frame.toGeo(point)).length > 0) continue;
        throw this.missing(frame.toGeo(point), 'between the pads and the line');
      }
      await breathe();
    }
  }

  /** The ground is unknown from a little before the place where the files end, so it looks on towards `next`. */
  private unknown(frame: LocalFrame, point: Vec3, next: Vec3, where: string): HoverlineError {
    for (let step = 0; step <= STEPS; step++) {
      const place = frame.toGeo(between(point, next, step / STEPS));
      if (this.filesAt(place).length === 0) return this.missing(place, where);
    }
    const place = frame.toGeo(point);
    const files = this.filesAt(place).map(({ path }) => path);
    const cause = `there is no height at ${spelt(place)}, ${where}: a void, or the edge of the data`;
    return refusal('terrain-void', listed(files), `${cause}; add a --terrain that has it, such as Copernicus GLO-30`);
  }

  missing(place: LatLon, where: string): HoverlineError {
    const { paths, sources } = this;
    const covered = sources
      .map((source) => extentOf(source, place))
      .sort((a, b) => a.awayM - b.awayM)
      .map(({ text }) => text);
    const tile = tileNameOf({ lat: place.lat, lon: wrapDeg(place.lon) });
    const hint = slipHint(sources, place, tile);
    const cause = `no file covers ${spelt(place)}, ${where}; add the tile ${tile}, or a GeoTIFF of that place`;
    return refusal('terrain-missing', listed(paths), `${cause}. The files are ${listed(covered)}${hint}`);
  }
}

function slipHint(sources: readonly Source[], place: LatLon, tile: string): string {
  const slip = SLIPS.find(({ mend }) => {
    const other = mend(place);
    return Math.abs(other.lat) <= 90 && sources.some(({ footprint }) => meets(footprint, [other]));
  });
  if (slip) return `. They would cover it with ${slip.words}, so check the coordinates`;
  const digitsOf = (name: string): string => name.replace(/\D/g, '');
  for (const { path, footprint } of sources) {
    const corner = cornerOf(path);
    if (corner && tileNameOf(corner) !== tile && digitsOf(tileNameOf(corner)) === digitsOf(tile)) {
      return `. ${basename(path)} is named for another hemisphere than ${tile}`;
    }
    if (!footprint.projection.definition.includes('+proj=utm')) continue;
    const [x, y] = footprint.firstPost;
    if ([-1, 1].some((sign) => meets({ ...footprint, firstPost: [x, y + sign * FALSE_NORTHING_M] }, [place]))) {
      return `. ${basename(path)} would cover it in the UTM zone of the other hemisphere; correct that with gdal_edit.py -a_srs`;
    }
  }
  return '';
}

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).join(', ') + more;
}

function extentOf({ path, footprint }: Source, from: LatLon): { text: string; awayM: number } {
  const lattice = new Lattice(footprint, from);
  const corners = cornersOf(lattice.extent).map((corner) => lattice.latLonOf(corner));
  const span = (axis: keyof LatLon): string => {
    const degrees = corners.map((corner) => corner[axis]);
    return [Math.min(...degrees), Math.max(...degrees)].map((it) => Number(it.toFixed(4))).join(' to ');
  };
  const awayM = Math.min(...corners.map((corner) => roughDistanceM(from, corner)));
  const isOnEarth = corners.every(({ lat }) => Math.abs(lat) <= 91);
  const where = isOnEarth ? `latitude ${span('lat')}, longitude ${span('lon')}` : 'nowhere on earth, by its projection';
  return { text: `${basename(path)} (${where})`, awayM: isOnEarth ? awayM : Number.MAX_VALUE };
}
