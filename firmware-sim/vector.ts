/** x east, y north, z up. */
export interface Vec3 {
  x: number;
  y: number;
  z: number;
}

export const zero = (): Vec3 => ({ x: 0, y: 0, z: 0 });
export const minus = (a: Vec3, b: Vec3): Vec3 => ({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z });
export const dot = (a: Vec3, b: Vec3): number => a.x * b.x + a.y * b.y + a.z * b.z;
export const length = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => length(minus(a, b));
/** Math.hypot is several times slower, and this runs in every step. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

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
