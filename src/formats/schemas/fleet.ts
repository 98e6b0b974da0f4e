import type { FleetEntry } from '../../planning/types.js';
import { between, DRAFT, FILE_KEYS, positive, whole, type Schema } from './schema.js';

/** In the order in which a table is written. The pad is last: no figure after it can be mistaken for its decimals. */
export const FLEET_FIELDS: Record<keyof FleetEntry, Schema> = {
  sysid: whole(1, 255, 'The MAVLink system id.'),
  name: { description: 'Shown beside the id.', type: 'string', minLength: 1, maxLength: 200 },
  registration: { description: 'Its registration, for the flight log.', type: 'string', minLength: 1, maxLength: 200 },
  pilot: { description: 'Its pilot, for the flight log.', type: 'string', minLength: 1, maxLength: 200 },
  radiusM: positive(100_000, 'How far its radio covers to each side, in metres.'),
  altitudeM: positive(10_000, 'The height at which it works, in metres above the ground.'),
  capacityWh: positive(100_000, 'The energy in a full battery.'),
  cells: whole(1, 32, 'Cells in series. Lets voltage contradict a wrong percentage.'),
  hoverW: positive(100_000, 'The power that it draws in a hover or a descent.'),
  climbWhPerM: positive(100, 'The energy for a metre of climb.'),
  cruiseWhPerM: positive(100, 'The energy for a metre of level flight.'),
  climbMps: positive(50, 'Its climb rate.'),
  cruiseMps: positive(100, 'Its speed in level flight.'),
  descentMps: positive(50, 'Its descent rate.'),
  landMps: positive(10, 'Its descent rate over the last 10 m.'),
  accelerationMps2: positive(50, 'Its acceleration in level flight.'),
  maxAirspeedMps: positive(100, 'The most that it makes through the air.'),
  lat: between(-90, 90, 'The latitude of its pad, for planning with no link.'),
  lon: between(-180, 180, 'The longitude of its pad.'),
};

export const FLEET_ENTRY_SCHEMA: Schema = {
  type: 'object',
  properties: FLEET_FIELDS,
  required: ['sysid', 'radiusM', 'altitudeM'],
  dependencies: { lat: ['lon'], lon: ['lat'] },
};

export const FLEET_SCHEMA: Schema = {
  $schema: DRAFT,
  title: 'Hoverline fleet',
  description: 'The drones that may be used, as JSON or YAML.',
  type: 'object',
  properties: { ...FILE_KEYS, drones: { type: 'array', minItems: 1, maxItems: 255, items: FLEET_ENTRY_SCHEMA } },
  required: ['drones'],
};
