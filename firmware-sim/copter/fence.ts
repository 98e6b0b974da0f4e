// The polygons and circles of a fence: which lists the firmware stores, and where they are breached.
import type { MissionItem } from '../types.js';
import { norm, type Vec3 } from '../vector.js';
import type { Craft } from './craft.js';

export const FENCE_TYPE = { ceiling: 1, circle: 2, polygon: 4 } as const;
const UNION_OPTION = 2;
const ITEM = { returnPoint: 5000, polygonIn: 5001, polygonOut: 5002, circleIn: 5003, circleOut: 5004 } as const;
const BYTES = { storage: 560, header: 4, place: 8, radius: 4 } as const;
/** An upload of more is refused at once. A few fewer may still not fit. */
export const MOST_FENCE_ITEMS = BYTES.storage / BYTES.place;

const isPolygon = (command: number): boolean => command === ITEM.polygonIn || command === ITEM.polygonOut;

/** Undefined for a command that no fence has. */
export function storedFenceItem({ command, params: [size], lat, lon }: MissionItem): MissionItem | undefined {
  if (command < ITEM.returnPoint || command > ITEM.circleOut) return undefined;
  const kept = command === ITEM.returnPoint ? 0 : isPolygon(command) ? Math.trunc(size) : size;
  return { command, frame: 0, params: [kept, 0, 0, 0], lat, lon, altitudeM: 0 };
}

/** The items of each shape. Undefined if one is not whole. */
function shapesOf(items: readonly MissionItem[]): MissionItem[][] | undefined {
  const shapes: MissionItem[][] = [];
  for (let at = 0; at < items.length; at += shapes.at(-1)!.length) {
    const { command, params } = items[at]!;
    const count = isPolygon(command) ? params[0] : 1;
    const shape = items.slice(at, at + count).filter((it) => it.command === command && it.params[0] === params[0]);
    const isSound = isPolygon(command) ? count >= 3 : command === ITEM.returnPoint || params[0] > 0;
    if (!isSound || shape.length !== count) return undefined;
    shapes.push(shape);
  }
  return shapes;
}

/** Unlike a mission, a fence is stored whole or not at all. Returns whether it was. */
export function storeFence(craft: Craft, items: MissionItem[]): boolean {
  const shapes = shapesOf(items);
  const extraBytes = (command: number) => (isPolygon(command) ? 1 : command === ITEM.returnPoint ? 0 : BYTES.radius);
  const bytes = shapes?.reduce((sum, shape) => sum + 1 + shape.length * BYTES.place + extraBytes(shape[0]!.command), 0);
  if (bytes === undefined || BYTES.header + bytes > BYTES.storage) return false;
  craft.fence.splice(0, Infinity, ...items);
  const corners = items.filter(({ command }) => command !== ITEM.returnPoint).length;
  craft.parameters.set('FENCE_TOTAL', corners < 3 ? 0 : corners + 2);
  return true;
}

function contains({ ground }: Craft, shape: MissionItem[], { x, y }: Vec3): boolean {
  const corners = shape.map(({ lat, lon }) => ground.toLocal(lat, lon));
  if (!isPolygon(shape[0]!.command)) return norm(x - corners[0]!.x, y - corners[0]!.y) < shape[0]!.params[0];
  const crossed = corners.filter((to, index) => {
    const from = corners.at(index - 1)!;
    return from.y > y !== to.y > y && x < from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x);
  });
  return crossed.length % 2 === 1;
}

/** Whether the stored shapes forbid that place, switched on or not. */
export function isFencedOff(craft: Craft, point: Vec3): boolean {
  if (craft.fence.length === 0) return false;
  const inside = (...commands: number[]): boolean[] =>
    shapesOf(craft.fence)!
      .filter((shape) => commands.includes(shape[0]!.command))
      .map((shape) => contains(craft, shape, point));
  if (inside(ITEM.polygonOut, ITEM.circleOut).includes(true)) return true;
  const included = inside(ITEM.polygonIn, ITEM.circleIn);
  const joined = craft.parameters.values.FENCE_OPTIONS & UNION_OPTION;
  return included.includes(false) && !(joined && included.includes(true));
}

export function breachesPolygon(craft: Craft, point: Vec3): boolean {
  const { FENCE_ENABLE, FENCE_AUTOENABLE, FENCE_TYPE: types } = craft.parameters.values;
  return Boolean((FENCE_ENABLE || FENCE_AUTOENABLE) && types & FENCE_TYPE.polygon) && isFencedOff(craft, point);
}
