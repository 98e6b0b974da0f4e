import type { LatLon, Stretch } from '../../site/types.js';

const METRES_PER_DEGREE = 111_195;
/** Enough to place a drone on a side view, however many points the line has. */
const MAX_SEARCHED_SEGMENTS = 400;

/** The same longitude, written within 180 degrees of another, so that nothing jumps at the antimeridian. */
export const lonNear = (lon: number, otherLon: number): number => lon - 360 * Math.round((lon - otherLon) / 360);

function eastNorth(from: LatLon, to: LatLon): [number, number] {
  const eastDeg = (lonNear(to.lon, from.lon) - from.lon) * Math.cos((from.lat * Math.PI) / 180);
  return [eastDeg * METRES_PER_DEGREE, (to.lat - from.lat) * METRES_PER_DEGREE];
}

export const roughDistanceM = (a: LatLon, b: LatLon): number => Math.hypot(...eastNorth(a, b));

/** A line as it is drawn. Good for pictures only: every figure that matters comes from the daemon. */
export class LinePath {
  readonly points: LatLon[] = [];
  readonly lengthM: number;
  private readonly alongM: number[];

  constructor(line: LatLon[], trueLengthM?: number | null) {
    let roughM = 0;
    const along = line.map(({ lat, lon }) => {
      const last = this.points.at(-1) ?? { lat, lon };
      this.points.push({ lat, lon: lonNear(lon, last.lon) });
      return (roughM += roughDistanceM(last, { lat, lon }));
    });
    this.lengthM = trueLengthM ?? roughM;
    this.alongM = along.map((metres) => (metres * this.lengthM) / (roughM || 1));
  }

  pointAt(alongM: number): LatLon {
    const index = this.segmentAt(alongM);
    const [start, end] = [this.points[index]!, this.points[index + 1]!];
    const share = (alongM - this.alongM[index]!) / (this.alongM[index + 1]! - this.alongM[index]! || 1);
    return { lat: start.lat + (end.lat - start.lat) * share, lon: start.lon + (end.lon - start.lon) * share };
  }

  slice({ fromM, toM }: Stretch): LatLon[] {
    const between = this.points.slice(this.segmentAt(fromM) + 1, this.segmentAt(toM) + 1);
    return [this.pointAt(fromM), ...between, this.pointAt(toM)];
  }

  /** How far along the line its nearest point to a place is. */
  nearestM(place: LatLon): number {
    const last = this.points.length - 1;
    const stride = Math.ceil(last / MAX_SEARCHED_SEGMENTS);
    let [bestM, leastSquare] = [0, Infinity];
    for (let from = 0; from < last; from += stride) {
      const to = Math.min(from + stride, last);
      const [x, y] = eastNorth(this.points[from]!, place);
      const [dx, dy] = eastNorth(this.points[from]!, this.points[to]!);
      const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
      const square = (x - dx * share) ** 2 + (y - dy * share) ** 2;
      if (square >= leastSquare) continue;
      leastSquare = square;
      bestM = this.alongM[from]! + (this.alongM[to]! - this.alongM[from]!) * share;
    }
    return bestM;
  }

  private segmentAt(alongM: number): number {
    let [low, high] = [0, this.points.length - 2];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.alongM[middle + 1]! < alongM) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
