/** x east, y north, z up. */
export interface Vec3 {
  x: number;
  y: number;
  z: number;
}

export const zero = (): Vec3 => ({ x: 0, y: 0, z: 0 });
/** Not a spread, whose result has another hidden class and would slow every function that takes a vector. */
export const copy = ({ x, y, z }: Vec3): Vec3 => ({ x, y, z });
export const atHeight = ({ x, y }: Vec3, z: number): Vec3 => ({ x, y, z });
export const plus = (a: Vec3, b: Vec3): Vec3 => ({ x: a.x + b.x, y: a.y + b.y, z: a.z + b.z });
export const minus = (a: Vec3, b: Vec3): Vec3 => ({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z });
export const dot = (a: Vec3, b: Vec3): number => a.x * b.x + a.y * b.y + a.z * b.z;
export const length = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
/** Math.hypot is several times slower, and this runs in every step. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y);
export const clamp = (value: number, low: number, high: number): number =>
  value < low ? low : value > high ? high : value;

export function assign(target: Vec3, x: number, y: number, z: number): void {
  target.x = x;
  target.y = y;
  target.z = z;
}

export function addScaled(target: Vec3, step: Vec3, scale: number): void {
  target.x += step.x * scale;
  target.y += step.y * scale;
  target.z += step.z * scale;
}

export function distanceToSegmentM(point: Vec3, start: Vec3, end: Vec3): number {
  const span = minus(end, start);
  const offset = minus(point, start);
  addScaled(offset, span, -clamp(dot(offset, span) / (dot(span, span) || 1), 0, 1));
  return length(offset);
}
