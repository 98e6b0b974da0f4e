import { Ajv, type ErrorObject } from 'ajv';
import { shown } from './refusal.js';
import type { Schema } from './schemas/schema.js';
import { closestName } from './suggest.js';

// Ajv compiles each schema on first use, and keeps it. The tests check the schemas themselves.
const ajv = new Ajv({ verbose: true, allowUnionTypes: true, validateSchema: false, meta: false });

export interface Problem {
  kind: 'missing' | 'unknown' | 'invalid';
  /** Keys from the top of the value down to the fault. */
  path: string[];
  /** Follows the name of the field: "is 0, but must be ...". */
  complaint: string;
}

function range({ minimum, exclusiveMinimum, maximum }: Schema): string {
  if (minimum !== undefined) return ` from ${minimum} to ${maximum}`;
  if (exclusiveMinimum === undefined) return '';
  return ` above ${exclusiveMinimum}${maximum === undefined ? '' : `, up to ${maximum}`}`;
}

/** What a schema allows, in words. */
export function expectation(schema: Schema): string {
  if (schema.enum) return schema.enum.join(', ').replace(/, (?=[^,]*$)/, ' or ');
  switch ([schema.type].flat()[0]) {
    case 'number':
      return `a number${range(schema)}`;
    case 'integer':
      return `a whole number${range(schema)}`;
    case 'boolean':
      return 'true or false';
    case 'string':
      return schema.maxLength ? `text of up to ${schema.maxLength} characters` : 'text';
    case 'array':
      return 'a list';
    default:
      return 'a set of names with values';
  }
}

function hintFor(value: unknown, schema: Schema): string {
  if (typeof value !== 'string') return '';
  if (/^(?:number|integer)$/.test(String(schema.type)) && /^-?\d+(?:\.\d+)?$/.test(value)) return ', with no quotes';
  const intended = closestName(value, schema.enum?.map(String) ?? []);
  return intended ? `; did you mean ${intended}?` : '';
}

function describe(error: ErrorObject): Problem {
  const path = error.instancePath.split('/').slice(1);
  const schema = error.parentSchema as Schema;
  const params = error.params as Record<string, string>;
  const invalid = (complaint: string): Problem => ({ kind: 'invalid', path, complaint });
  switch (error.keyword) {
    case 'required':
    case 'dependencies': {
      const key = params.missingProperty!;
      const complaint = `is missing; give ${expectation(schema.properties?.[key] ?? {})}`;
      return { kind: 'missing', path: [...path, key], complaint };
    }
    case 'additionalProperties':
      return { kind: 'unknown', path: [...path, params.additionalProperty!], complaint: 'is not known' };
    case 'minLength':
      return invalid('is empty; give it a value');
    case 'minItems':
      return invalid(`needs at least ${params.limit}`);
    case 'maxItems':
      return invalid(`has ${(error.data as unknown[]).length} entries, over the limit of ${params.limit}`);
    default:
      return invalid(`is ${shown(error.data)}, but must be ${expectation(schema)}${hintFor(error.data, schema)}`);
  }
}

/** The first way in which `value` breaks `schema`. */
export function findProblem(schema: Schema, value: unknown): Problem | undefined {
  const validate = ajv.compile(schema);
  return validate(value) ? undefined : describe(validate.errors![0]!);
}
