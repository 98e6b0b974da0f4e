// ArduPilot's list of fence items, to zones and back.
import { HoverlineError } from '../../errors.js';
import type { LatLon } from '../../site/types.js';
import type { Zone, ZoneShape } from '../../site/zone.js';
import type { VehicleMissionItem } from '../types.js';
import { openRing, withShortEdges } from './polygon.js';

const COMMANDS = { polygon: { in: 5001, out: 5002 }, circle: { in: 5003, out: 5004 } } as const;
const MOST_CORNERS = 255;

type FenceItem = Pick<VehicleMissionItem, 'command' | 'params' | 'lat' | 'lon'>;

export interface FenceShape {
  keep: Zone['keep'];
  shape: ZoneShape;
  /** Of its first item. */
  index: number;
}

export const isFenceCommand = (command: number): boolean =>
  command >= COMMANDS.polygon.in && command <= COMMANDS.circle.out;

/** Other items, such as the return point, are passed over. `brokenAt` starts a polygon that lacks corners. */
export function fenceShapes(items: readonly FenceItem[]): { shapes: FenceShape[]; brokenAt?: number } {
  const shapes: FenceShape[] = [];
  for (let index = 0; index < items.length; index++) {
    const { command, params, lat, lon } = items[index]!;
    if (!isFenceCommand(command)) continue;
    const keep = command === COMMANDS.polygon.in || command === COMMANDS.circle.in ? 'in' : 'out';
    const [size] = params;
    if (command === COMMANDS.circle[keep]) {
      shapes.push({ keep, index, shape: { kind: 'circle', centre: { lat, lon }, radiusM: size } });
      continue;
    }
    const corners = items.slice(index, index + size);
    const isWhole = corners.length === size && corners.every((it) => it.command === command && it.params[0] === size);
    if (!isWhole || size < 1) return { shapes, brokenAt: index };
    const outline = openRing(corners.map(({ lat, lon }) => ({ lat, lon })));
    shapes.push({ keep, index, shape: { kind: 'polygon', outline, holes: [] } });
    index += size - 1;
  }
  return { shapes };
}

/** With `union`, a drone may be in any one of the shapes that keep it in. Otherwise it must be in them all. */
export function zonesOfFence(shapes: FenceShape[], union: boolean): Zone[] {
  const zone = (name: string, keep: Zone['keep'], parts: FenceShape[]): Zone => ({
    name,
    keep,
    shapes: parts.map(({ shape }) => withShortEdges(shape)),
    floorM: null,
    ceilingM: null,
  });
  const joined = union ? shapes.filter(({ keep }) => keep === 'in') : [];
  const apart = shapes.flatMap((part, index) => {
    const name = `${part.keep === 'in' ? 'inclusion' : 'exclusion'} ${part.shape.kind} ${index + 1} of the fence`;
    return joined.includes(part) ? [] : zone(name, part.keep, [part]);
  });
  return joined.length > 0 ? [zone('the inclusion areas of the fence', 'in', joined), ...apart] : apart;
}

export interface FenceUpload {
  items: VehicleMissionItem[];
  /** What FENCE_OPTIONS must say of several areas to stay in. Undefined where it makes no difference. */
  union: boolean | undefined;
  /** Where the fence differs from the zones. */
  notes: string[];
}

/** Refuses zones that a fence cannot express. A fence has no heights. */
export function fenceOf(zones: Zone[]): FenceUpload {
  const refuse = (cause: string) => new HoverlineError('not-a-fence', `${cause} Nothing was uploaded.`);
  const overhead = zones.filter(({ keep, floorM }) => keep === 'out' && floorM !== null);
  const used = zones.filter((zone) => !overhead.includes(zone));
  const inside = used.filter(({ keep }) => keep === 'in');
  const parted = inside.find(({ shapes }) => shapes.length > 1);
  if (parted && inside.length > 1) {
    throw refuse(`${parted.name} has several parts, which a fence can join only if no other zone keeps the drones in.`);
  }
  const items = used.flatMap(({ name, keep, shapes }) => {
    const item = (command: number, size: number, at: LatLon): VehicleMissionItem => ({
      command,
      frame: 0,
      params: [size, 0, 0, 0],
      ...at,
      altitudeM: 0,
    });
    const ring = (corners: LatLon[], command: number) => {
      if (corners.length <= MOST_CORNERS) return corners.map((corner) => item(command, corners.length, corner));
      throw refuse(`${name} has ${corners.length} corners, and a fence's polygon takes ${MOST_CORNERS}. Simplify it.`);
    };
    return shapes.flatMap((shape) => {
      if (shape.kind === 'circle') {
        // Older firmware stores whole metres.
        const radiusM = keep === 'out' ? Math.ceil(shape.radiusM) : Math.floor(shape.radiusM);
        return item(COMMANDS.circle[keep], radiusM, shape.centre);
      }
      if (keep === 'out' && shape.holes.length > 0) {
        throw refuse(`${name} has a hole, which an exclusion fence cannot have. Draw it as two polygons.`);
      }
      const holes = shape.holes.flatMap((hole) => ring(hole, COMMANDS.polygon.out));
      return [...ring(shape.outline, COMMANDS.polygon[keep]), ...holes];
    });
  });
  if (items.length === 0) throw refuse('No zone within range of the drones reaches the ground, as a fence does.');
  const notes = [
    ...overhead.map(({ name }) => `${name} starts above the ground, so it is left out of the fence.`),
    ...used
      .filter(({ floorM, ceilingM }) => floorM !== null || ceilingM !== null)
      .map(({ name }) => `The fence has the outline of ${name}, but not its heights.`),
  ];
  return { items, union: parted ? true : inside.length > 1 ? false : undefined, notes };
}
