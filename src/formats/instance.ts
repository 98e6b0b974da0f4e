import type { Instance, InstanceDrone } from '../solver/types.js';
import { matchKeys, type Columns } from './columns.js';
import { isDocument, parseDocument } from './document.js';
import { readInput } from './input.js';
import { isRecord } from './json.js';
import { LIMITS } from './limits.js';
import { counted, refusal, shown } from './refusal.js';
import { INSTANCE_DRONE_SCHEMA, LENGTH_SCHEMA } from './schemas/instance.js';
import { readTable } from './table.js';
import { decodeText } from './text.js';
import { findProblem } from './validation.js';

const CODE = 'bad-instance';

const DRONE_COLUMNS: Columns<keyof InstanceDrone> = {
  id: { names: ['id'], looseNames: ['name'], holds: 'text' },
  x: { names: ['x'] },
  r: { names: ['r'], looseNames: ['radius'] },
  h: { names: ['h'], looseNames: ['height'] },
  ev: { names: ['ev'] },
  eh: { names: ['eh'] },
};
const LENGTH_COLUMN: Columns<'length'> = { length: { names: ['length'] } };

interface Draft {
  length: unknown;
  rows: { place: string; values: Partial<Record<keyof InstanceDrone, unknown>> }[];
}

function checkCount(count: number, fileName: string): void {
  if (count === 0) throw refusal(CODE, fileName, 'the list of drones is empty; add at least one');
  if (count > LIMITS.instanceDrones) {
    throw refusal(
      CODE,
      fileName,
      `${counted(count, 'drone')} are more than the limit of ${LIMITS.instanceDrones.toLocaleString('en')}; split the line`,
    );
  }
}

function fromDocument(content: unknown, fileName: string): Draft {
  const columns = { ...LENGTH_COLUMN, drones: { names: ['drones'] as const } };
  const { length, drones } = isRecord(content) ? matchKeys(content, columns, fileName, CODE) : { drones: content };
  if (!Array.isArray(drones)) throw refusal(CODE, fileName, 'no list of drones was found; put one under "drones"');
  checkCount(drones.length, fileName);
  const rows = drones.map((drone: unknown, index) => {
    const place = `${fileName}, entry ${index + 1}`;
    if (!isRecord(drone)) throw refusal(CODE, place, `${shown(drone)} is not a drone; give id, x, r, h, ev and eh`);
    return { place, values: matchKeys(drone, DRONE_COLUMNS, place, CODE) };
  });
  return { length, rows };
}

function fromTable(text: string, fileName: string): Draft {
  const columns = { ...DRONE_COLUMNS, ...LENGTH_COLUMN };
  const rows = readTable(text, fileName, { code: CODE, columns, required: ['id', 'x', 'r', 'h', 'ev', 'eh'] });
  checkCount(rows.length, fileName);
  const length = rows.find(({ values }) => values.length !== undefined)?.values.length;
  const other = rows.find(({ values }) => (values.length ?? length) !== length);
  if (other) {
    throw refusal(
      CODE,
      other.place,
      `length is ${shown(other.values.length)} here and ${shown(length)} above; give it once`,
    );
  }
  return { length, rows };
}

/** Reads JSON, YAML, CSV or TSV. `length` wins over the file's own. */
export function parseInstance(bytes: Uint8Array, fileName: string, length?: number): Instance {
  const text = decodeText(bytes, fileName);
  const draft = isDocument(text, fileName)
    ? fromDocument(parseDocument(text, fileName), fileName)
    : fromTable(text, fileName);

  const placeOf = new Map<string, string>();
  const drones = draft.rows.map(({ place, values }): InstanceDrone => {
    const problem = findProblem(INSTANCE_DRONE_SCHEMA, values);
    if (problem) {
      const drone = values.id === undefined ? place : `${place} (drone ${shown(values.id)})`;
      throw refusal(CODE, drone, `${problem.path.join('.')} ${problem.complaint}`);
    }
    const { x, r, h, ev, eh } = values as InstanceDrone;
    const id = String(values.id);
    const first = placeOf.get(id)?.slice(fileName.length + 2);
    if (first) throw refusal(CODE, place, `id ${shown(id)} is repeated from ${first}; give each drone its own`);
    placeOf.set(id, place);
    return { id, x, r, h, ev, eh };
  });

  const lineLength = length ?? draft.length;
  if (lineLength === undefined) {
    throw refusal(CODE, fileName, 'the length of the line is missing; add "length" to the file, or give --length');
  }
  const problem = findProblem(LENGTH_SCHEMA, lineLength);
  if (problem) throw refusal(CODE, fileName, `length ${problem.complaint}`);
  return { length: lineLength as number, drones };
}

export function readInstanceFile(path: string, length?: number): Instance {
  return parseInstance(readInput(path), path, length);
}
