import { call } from './api.js';

export type FileKind = 'line' | 'fleet';

/** A table or a JSON file may hold either, and only a fleet speaks of system ids and radii. */
export async function kindOfFile(file: File): Promise<FileKind> {
  if (/\.(kml|kmz|gpx|geojson|plan|waypoints)$/i.test(file.name)) return 'line';
  const start = (await file.slice(0, 8192).text()).replaceAll('\0', '');
  return /sys(tem)?[\W_]?id|radius/i.test(start) && !start.includes('"coordinates"') ? 'fleet' : 'line';
}

export async function uploadFile(kind: FileKind, file: File, lineName?: string): Promise<void> {
  const query = new URLSearchParams({ name: file.name, ...(lineName ? { line: lineName } : {}) });
  await call('PUT', `${kind}/file?${query}`, file);
}
