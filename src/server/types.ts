import type { OrderResult, StationEvent } from '../dispatch/types.js';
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
  /** With `order-moved-nobody`. */
  results?: OrderResult[];
}

export interface OrderAnswer {
  ok: true;
  /** For an order to drones in flight. A daemon of the first release gives none. */
  results?: OrderResult[];
}

export interface Download {
  fileName: string;
  mediaType: string;
  content: string | Uint8Array;
}
