import type { FlightRules, PlanOptions } from './planning/types.js';

export interface FlightSettings {
  /** What to do when a drone drops out between the yes and its launch. */
  onDropout: 'replan' | 'recall';
  /** Whether healing and relief act by themselves, or become proposals that wait for a yes. */
  authority: 'automatic' | 'propose';
  /** A drone that is silent or off station for this long is replaced. */
  healAfterS: number;
  /** Once the rest are down, a drone that has been silent for this long is given up. */
  giveUpAfterS: number;
  /** A deployment succeeds only if the whole line was covered for this share of the hold. */
  leastCoveredFraction: number;
  /** Under load, for each cell: below the first a drone comes home, and below the second it lands where it is. */
  lowCellV: number;
  criticalCellV: number;
  arrivalRadiusM: number;
  arrivalHeightM: number;
  arrivalSpeedMps: number;
  arrivalDwellS: number;
}

export interface RadioSettings {
  systemId: number;
  componentId: number;
  /** Positions a second from each drone, where the link has room for them. */
  telemetryHz: number;
  /** The most that each link can carry. A serial link is also held to its baud rate. */
  bytesPerS?: number;
  /** On each link. */
  maxConcurrentUploads: number;
  /** A file that holds the signing passphrase. */
  signingPassphraseFile?: string;
}

export interface ServerSettings {
  host: string;
  port: number;
  /** Further names by which the daemon may be addressed. */
  allowedHosts: string[];
  /** A tile address with {z}, {x} and {y}, a .pmtiles file, or a folder of tiles. */
  tiles?: string;
}

export interface Settings {
  links: string[];
  /** Other ground stations to forward to. */
  out: string[];
  /** The source of RTK corrections. It may hold a password, so it is never shown or stored. */
  rtk?: string;
  line?: string;
  /** Which line to take from a file that holds several: its name, or its number from 1. */
  lineName?: string;
  fleet?: string;
  /** Zones to keep out of, or inside: each a file's path, or the content of a JSON file. */
  noFly: (string | object)[];
  /** Files and folders of elevation data. With none, the ground is level. */
  terrain: string[];
  /** The expected wind, such as 270/6 or 270/12G18kt. */
  wind?: string;
  stateDir: string;
  holdS?: number;
  /** How long to wait for the listed drones to be ready. */
  waitS: number;
  planning: PlanOptions;
  rules: FlightRules;
  flight: FlightSettings;
  radio: RadioSettings;
  server: ServerSettings;
}

export type SettingsInput = {
  [Key in keyof Settings]?: Settings[Key] extends unknown[] ? Settings[Key] : Partial<Settings[Key]>;
};

export const DEFAULT_SETTINGS: Settings = {
  links: [],
  out: [],
  noFly: [],
  terrain: [],
  stateDir: 'hoverline-state',
  waitS: 120,
  planning: { objective: 'energy', algorithm: 'hga', seed: 1, timeLimitS: 10, partial: false },
  rules: {
    overlapM: 2,
    ceilingM: 120,
    maxRangeM: 5000,
    separationM: 5,
    trackingMarginM: 2,
    minTransitAltitudeM: 12,
    minHoldS: 60,
    reserveFraction: 0.2,
    reactionS: 3,
    zoneMarginM: 10,
    terrainAllowanceM: 10,
    heightDriftM: 2,
  },
  flight: {
    onDropout: 'replan',
    authority: 'automatic',
    healAfterS: 10,
    giveUpAfterS: 60,
    leastCoveredFraction: 0.9,
    lowCellV: 3.3,
    criticalCellV: 3,
    arrivalRadiusM: 1.5,
    arrivalHeightM: 1.5,
    arrivalSpeedMps: 0.5,
    arrivalDwellS: 2,
  },
  radio: { systemId: 255, componentId: 190, telemetryHz: 4, maxConcurrentUploads: 4 },
  server: { host: '127.0.0.1', port: 8420, allowedHosts: [] },
};
