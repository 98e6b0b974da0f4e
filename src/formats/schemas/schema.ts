/** The part of JSON Schema that Hoverline's own schemas use. */
export interface Schema {
  $schema?: string;
  title?: string;
  description?: string;
  type?: string | string[];
  enum?: readonly (string | number)[];
  default?: unknown;
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  dependencies?: Record<string, string[]>;
  additionalProperties?: boolean;
}

export const DRAFT = 'http://json-schema.org/draft-07/schema#';

export function between(minimum: number, maximum: number, description: string): Schema {
  return { description, type: 'number', minimum, maximum };
}

export function whole(minimum: number, maximum: number, description: string): Schema {
  return { description, type: 'integer', minimum, maximum };
}

export function positive(maximum: number, description: string): Schema {
  return { description, type: 'number', exclusiveMinimum: 0, maximum };
}

export function text(description: string): Schema {
  return { description, type: 'string', minLength: 1 };
}

export function oneOf(values: readonly string[], description: string): Schema {
  return { description, type: 'string', enum: values };
}

/** The keys with which a JSON or YAML file may describe itself. */
export const FILE_KEYS = {
  $schema: text('Where an editor finds this schema.'),
  version: { description: 'The version of the file format.', type: 'integer', enum: [1] },
} satisfies Record<string, Schema>;
