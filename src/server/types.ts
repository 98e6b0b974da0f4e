import type { StationEvent } from '../dispatch/types.js';
import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Snapshot } from '../station/types.js';

/** `sentMs` is on a steady clock of the daemon's. A client that compares it with its own sees how far it lags. */
export type StreamMessage =
  /** First, and again whenever the line or the fleet table changes. */
  | { type: 'setup'; line: LatLon[] | null; fleet: FleetEntry[] }
  /** The recent events, once. */
  | { type: 'history'; events: StationEvent[] }
  | { type: 'event'; event: StationEvent }
  | { type: 'snapshot'; sentMs: number; snapshot: Omit<Snapshot, 'line'> };

export type BaseMap =
  | { kind: 'none' | 'pmtiles' }
  | { kind: 'folder'; minZoom: number; maxZoom: number }
  | { kind: 'address'; url: string };

export interface ErrorBody {
  error: { code: string; message: string };
}

export interface Download {
  fileName: string;
  mediaType: string;
  content: string | Uint8Array;
}
