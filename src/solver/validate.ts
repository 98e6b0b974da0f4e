import { HoverlineError } from '../errors.js';
import { ALGORITHMS, type Instance, type SearchOptions } from './types.js';

export const MOST_DRONES = 20_000;

const SIZES = ['r', 'h', 'ev', 'eh'] as const;

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isSize = (value: unknown): value is number => isNumber(value) && value > 0;

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  return value === undefined ? 'missing' : `of type ${typeof value}`;
}

function refuse(message: string): never {
  throw new HoverlineError('bad-instance', message);
}

/** Refuses an instance that makes no sense, naming the drone and the field. */
export function validateInstance(instance: unknown): Instance {
  if (!isRecord(instance)) refuse(`The instance is ${shown(instance)}. Give an object with length and drones.`);
  const { length, drones } = instance;
  if (!isSize(length)) refuse(`The line's length is ${shown(length)}. Give a number above 0.`);
  if (!Array.isArray(drones)) refuse(`The field drones is ${shown(drones)}. Give a list of drones.`);
  if (drones.length === 0) refuse('The fleet is empty. List at least one drone in drones.');
  if (drones.length > MOST_DRONES) refuse(`The fleet has ${drones.length} drones. Give at most ${MOST_DRONES}.`);
  const places = new Map<string, number>();
  for (const [index, drone] of (drones as unknown[]).entries()) {
    const place = index + 1;
    if (!isRecord(drone))
      refuse(`Drone number ${place} is ${shown(drone)}. Give an object with id, x, r, h, ev and eh.`);
    const { id, x } = drone;
    if (typeof id !== 'string' || id === '')
      refuse(`Drone number ${place}: id is ${shown(id)}. Give it a name, as text.`);
    const name = `Drone ${shown(id)}`;
    if (places.has(id))
      refuse(`${name}: id is repeated, as numbers ${places.get(id)} and ${place}. Give each its own.`);
    places.set(id, place);
    if (!isNumber(x)) refuse(`${name}: x is ${shown(x)}. Give a finite number.`);
    const [r, h, ev, eh] = SIZES.map((field) => {
      const value = drone[field];
      return isSize(value) ? value : refuse(`${name}: ${field} is ${shown(value)}. Give a finite number above 0.`);
    }) as [number, number, number, number];
    if (!Number.isFinite(4 * (r + length + h * ev + (Math.abs(x) + length) * eh))) {
      refuse(`${name}: x, r, h, ev or eh is too large to reckon with. Use larger units.`);
    }
  }
  return instance as unknown as Instance;
}

export function validateOptions({ algorithm, seed, timeLimitMs }: SearchOptions): void {
  const check = (good: boolean, message: string) => {
    if (!good) throw new HoverlineError('bad-option', message);
  };
  check(
    algorithm === undefined || ALGORITHMS.includes(algorithm),
    `The algorithm is ${shown(algorithm)}. Choose from ${ALGORITHMS.join(', ')}.`,
  );
  check(seed === undefined || Number.isSafeInteger(seed), `The seed is ${shown(seed)}. Give a whole number.`);
  check(
    timeLimitMs === undefined || (typeof timeLimitMs === 'number' && timeLimitMs >= 0),
    `The time limit is ${shown(timeLimitMs)}. Give a number of milliseconds, 0 or more.`,
  );
}
