import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import { LATITUDE, LONGITUDE, matchKeys, type Columns } from './columns.js';
import { explainRange } from './coordinates.js';
import { toCsv } from './csv.js';
import { isDocument, parseDocument } from './document.js';
import { readInput } from './input.js';
import { isRecord } from './json.js';
import { refusal, shown } from './refusal.js';
import { FLEET_ENTRY_SCHEMA, FLEET_FIELDS, FLEET_SCHEMA } from './schemas/fleet.js';
import { readTable } from './table.js';
import { decodeText } from './text.js';
import { findProblem } from './validation.js';

type Field = keyof FleetEntry;

const CODE = 'bad-fleet';
const FIELDS = Object.keys(FLEET_FIELDS) as Field[];
const REQUIRED: Field[] = ['sysid', 'radiusM', 'altitudeM'];

export const FLEET_COLUMNS: Columns<Field> = {
  sysid: { names: ['sysid', 'system_id', 'mav_sysid', 'sysid_thismav'], looseNames: ['id'] },
  radiusM: { names: ['radius_m'], looseNames: ['radius'], unit: 'm' },
  altitudeM: { names: ['altitude_m'], looseNames: ['altitude', 'alt_m', 'alt', 'height_m', 'height'], unit: 'm' },
  name: { names: ['name'], holds: 'text' },
  registration: { names: ['registration'], looseNames: ['reg', 'tail_number'], holds: 'text', isRecordOnly: true },
  pilot: { names: ['pilot'], looseNames: ['pilot_name', 'remote_pilot'], holds: 'text', isRecordOnly: true },
  lat: LATITUDE,
  lon: LONGITUDE,
  capacityWh: { names: ['capacity_wh', 'battery_wh'], unit: 'wh' },
  cells: { names: ['cells'] },
  hoverW: { names: ['hover_w'], unit: 'w' },
  climbWhPerM: { names: ['climb_wh_per_m'], unit: 'wh_per_m' },
  cruiseWhPerM: { names: ['cruise_wh_per_m'], unit: 'wh_per_m' },
  climbMps: { names: ['climb_mps'], unit: 'mps' },
  cruiseMps: { names: ['cruise_mps'], unit: 'mps' },
  descentMps: { names: ['descent_mps'], unit: 'mps' },
  landMps: { names: ['land_mps'], unit: 'mps' },
  accelerationMps2: { names: ['acceleration_mps2'], unit: 'mps2' },
  maxAirspeedMps: { names: ['max_airspeed_mps'], unit: 'mps' },
};

const TEXTS = FIELDS.filter((field) => FLEET_COLUMNS[field].holds === 'text');

interface Row {
  place: string;
  values: Partial<Record<Field, unknown>>;
}

function checkRows(rows: Row[], subject: string, label: (field: Field) => string): FleetEntry[] {
  if (rows.length === 0) throw refusal(CODE, subject, 'it lists no drone; add one with its sysid, radius and altitude');
  const placeOf = new Map<number, string>();
  return rows.map(({ place, values }) => {
    const problem = findProblem(FLEET_ENTRY_SCHEMA, values);
    if (problem) {
      const field = problem.path[0] as Field;
      const drone = field === 'sysid' ? place : `${place} (sysid ${shown(values.sysid)})`;
      const cause = field === 'lat' && problem.kind === 'invalid' ? explainRange(values as LatLon) : undefined;
      throw refusal(CODE, drone, cause ?? `${label(field)} ${problem.complaint}`);
    }
    const entry = Object.fromEntries(
      FIELDS.filter((key) => key in values).map((key) => [key, values[key]]),
    ) as unknown as FleetEntry;
    const first = placeOf.get(entry.sysid)?.slice(subject.length + 2);
    if (first) throw refusal(CODE, place, `sysid ${entry.sysid} is repeated from ${first}; give each drone its own`);
    placeOf.set(entry.sysid, place);
    return entry;
  });
}

function fromDocument(content: unknown, subject: string): FleetEntry[] {
  const drones = isRecord(content) ? content.drones : content;
  if (!Array.isArray(drones)) throw refusal(CODE, subject, 'no list of drones was found; put one under "drones"');
  const most = FLEET_SCHEMA.properties!.drones!.maxItems!;
  if (drones.length > most)
    throw refusal(CODE, subject, `it lists ${drones.length} drones, and MAVLink has ids for ${most}`);
  const rows = drones.map((drone: unknown, index): Row => {
    const place = `${subject}, entry ${index + 1}`;
    if (!isRecord(drone))
      throw refusal(CODE, place, `${shown(drone)} is not a drone; give sysid, radiusM and altitudeM`);
    const values = matchKeys(drone, FLEET_COLUMNS, place, CODE);
    for (const field of TEXTS) {
      if (typeof values[field] === 'number') values[field] = String(values[field]);
      if (values[field] === '') delete values[field];
    }
    return { place, values };
  });
  return checkRows(rows, subject, (field) => field);
}

/** Checks a fleet that came as data rather than as a file. */
export function validateFleet(fleet: unknown): FleetEntry[] {
  return fromDocument(fleet, 'fleet');
}

/** Reads CSV, TSV, JSON or YAML. */
export function parseFleet(bytes: Uint8Array, fileName: string): FleetEntry[] {
  const text = decodeText(bytes, fileName);
  if (isDocument(text, fileName)) return fromDocument(parseDocument(text, fileName), fileName);
  const rows = readTable(text, fileName, { code: CODE, columns: FLEET_COLUMNS, required: REQUIRED });
  return checkRows(rows, fileName, (field) => FLEET_COLUMNS[field].names[0]);
}

export function readFleetFile(path: string): FleetEntry[] {
  return parseFleet(readInput(path), path);
}

/** A fleet table with the columns that some entry has. */
export function fleetCsv(entries: readonly Partial<FleetEntry>[]): string {
  const fields = FIELDS.filter(
    (field) => REQUIRED.includes(field) || entries.some((entry) => entry[field] !== undefined),
  );
  const header = fields.map((field) => FLEET_COLUMNS[field].names[0]);
  return toCsv([header, ...entries.map((entry) => fields.map((field) => entry[field]))]);
}
