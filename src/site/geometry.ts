/** Metres east, north and up. */
export interface Vec3 {
  x: number;
  y: number;
  z: number;
}

export function distance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
}

export function groundDistance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

export function pathLength(path: readonly Vec3[]): number {
  return path.reduce((sum, point, index) => sum + distance(path[index - 1] ?? point, point), 0);
}

export function groundLength(path: readonly Vec3[]): number {
  return path.reduce((sum, point, index) => sum + groundDistance(path[index - 1] ?? point, point), 0);
}

export function between(a: Vec3, b: Vec3, share: number): Vec3 {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share, z: a.z + (b.z - a.z) * share };
}

export function atHeight(point: Vec3, z: number): Vec3 {
  return { x: point.x, y: point.y, z };
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function pointSegmentDistance(point: Vec3, a: Vec3, b: Vec3): number {
  const ux = b.x - a.x;
  const uy = b.y - a.y;
  const uz = b.z - a.z;
  const wx = point.x - a.x;
  const wy = point.y - a.y;
  const wz = point.z - a.z;
  const uu = ux * ux + uy * uy + uz * uz;
  const share = uu > 0 ? clamp((ux * wx + uy * wy + uz * wz) / uu, 0, 1) : 0;
  return Math.sqrt((wx - share * ux) ** 2 + (wy - share * uy) ** 2 + (wz - share * uz) ** 2);
}

/** The least distance between the segments ab and cd, either of which may be a point. */
function segmentDistance(a: Vec3, b: Vec3, c: Vec3, d: Vec3): number {
  const ux = b.x - a.x;
  const uy = b.y - a.y;
  const uz = b.z - a.z;
  const vx = d.x - c.x;
  const vy = d.y - c.y;
  const vz = d.z - c.z;
  const uu = ux * ux + uy * uy + uz * uz;
  const vv = vx * vx + vy * vy + vz * vz;
  if (uu === 0) return pointSegmentDistance(a, c, d);
  if (vv === 0) return pointSegmentDistance(c, a, b);

  const wx = a.x - c.x;
  const wy = a.y - c.y;
  const wz = a.z - c.z;
  const uv = ux * vx + uy * vy + uz * vz;
  const uw = ux * wx + uy * wy + uz * wz;
  const vw = vx * wx + vy * wy + vz * wz;
  const determinant = uu * vv - uv * uv;
  let s = determinant > 0 ? clamp((uv * vw - vv * uw) / determinant, 0, 1) : 0;
  const t = clamp((uv * s + vw) / vv, 0, 1);
  s = clamp((uv * t - uw) / uu, 0, 1);
  return Math.sqrt((wx + s * ux - t * vx) ** 2 + (wy + s * uy - t * vy) ** 2 + (wz + s * uz - t * vz) ** 2);
}

/** The least distance between two paths. A path may be one point; an empty one is infinitely far from everything. */
export function pathDistance(a: readonly Vec3[], b: readonly Vec3[]): number {
  let least = Infinity;
  for (let i = a.length > 1 ? 1 : 0; i < a.length; i++) {
    for (let j = b.length > 1 ? 1 : 0; j < b.length; j++) {
      least = Math.min(least, segmentDistance(a[Math.max(i - 1, 0)]!, a[i]!, b[Math.max(j - 1, 0)]!, b[j]!));
    }
  }
  return least;
}

const spansApart = (a: number, b: number, c: number, d: number, gap: number): boolean =>
  Math.min(a, b) - Math.max(c, d) >= gap || Math.min(c, d) - Math.max(a, b) >= gap;

/** Whether the segment ab comes nearer to a path than `limitM`. Most do not, and are turned away cheaply. */
export function segmentNears(a: Vec3, b: Vec3, path: readonly Vec3[], limitM: number): boolean {
  for (let i = path.length > 1 ? 1 : 0; i < path.length; i++) {
    const c = path[Math.max(i - 1, 0)]!;
    const d = path[i]!;
    if (spansApart(a.z, b.z, c.z, d.z, limitM)) continue;
    if (spansApart(a.x, b.x, c.x, d.x, limitM) || spansApart(a.y, b.y, c.y, d.y, limitM)) continue;
    if (segmentDistance(a, b, c, d) < limitM) return true;
  }
  return false;
}

export function pointNears(point: Vec3, path: readonly Vec3[], limitM: number): boolean {
  return segmentNears(point, point, path, limitM);
}

export function pathNears(a: readonly Vec3[], b: readonly Vec3[], limitM: number): boolean {
  for (let i = a.length > 1 ? 1 : 0; i < a.length; i++) {
    if (segmentNears(a[Math.max(i - 1, 0)]!, a[i]!, b, limitM)) return true;
  }
  return false;
}
