import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { LatLon } from '../site/types.js';
import type { Live, Status } from './data/feed.js';
import type { FileKind } from './data/files.js';
import type { Scene } from './data/scene.js';

/** What lies over the page. Never modal: Pause and Recall stay in reach. */
export type Sheet =
  | { kind: 'order'; order: 'recall' | 'land' | 'rtl' | 'resume'; sysid?: number }
  | { kind: 'release'; sysids: number[] }
  | { kind: 'emergency' }
  | { kind: 'fleet' }
  | { kind: 'choose-line'; file: File; message: string };

export interface ConsoleState extends Live {
  status: Status;
  scene: Scene;
  selected: number | null;
  select: (sysid: number | null) => void;
  /** The line that is being drawn. */
  sketch: LatLon[] | null;
  setSketch: (points: LatLon[] | null) => void;
  openSheet: (sheet: Sheet | null) => void;
  /** Shows any failure to the operator, and resolves to whether there was none. */
  attempt: (work: () => Promise<unknown>) => Promise<boolean>;
  loadFile: (file: File, kind?: FileKind, lineName?: string) => Promise<boolean>;
}

export const ConsoleContext = createContext<ConsoleState | null>(null);
export const useConsole = (): ConsoleState => useContext(ConsoleContext)!;
