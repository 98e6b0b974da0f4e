export function round(value: number, places: number): number;
export function round(value: number | null | undefined, places: number): number | null;
export function round(value: number | null | undefined, places: number): number | null {
  // Adding 0 turns -0 into 0.
  return typeof value === 'number' && Number.isFinite(value) ? Number(value.toFixed(places)) + 0 : null;
}
