import { LIMITS } from '../limits.js';
import { DRAFT, FILE_KEYS, type Schema } from './schema.js';

const size = (description: string): Schema => ({ description, type: 'number', exclusiveMinimum: 0 });

export const LENGTH_SCHEMA = size('The length of the line.');

export const INSTANCE_DRONE_SCHEMA: Schema = {
  type: 'object',
  properties: {
    id: { description: 'A name that no other drone has.', type: ['string', 'integer'], minLength: 1 },
    x: { description: 'Where it starts, along the line.', type: 'number' },
    r: size('How far it covers to each side.'),
    h: size('The height at which it works.'),
    ev: size('The energy for a unit of climb.'),
    eh: size('The energy for a unit of level flight.'),
  },
  required: ['id', 'x', 'r', 'h', 'ev', 'eh'],
};

export const INSTANCE_SCHEMA: Schema = {
  $schema: DRAFT,
  title: 'Hoverline instance',
  description: 'The one-dimensional problem that `hoverline solve` reads, in any consistent units.',
  type: 'object',
  properties: {
    ...FILE_KEYS,
    length: LENGTH_SCHEMA,
    drones: { type: 'array', minItems: 1, maxItems: LIMITS.instanceDrones, items: INSTANCE_DRONE_SCHEMA },
  },
  required: ['length', 'drones'],
};
