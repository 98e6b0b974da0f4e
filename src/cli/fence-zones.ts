// Which zones go into a fence. It has no heights, so it is for those that reach the ground.
import { fenceOf, type FenceUpload } from '../autopilot/fence/items.js';
import { HoverlineError } from '../errors.js';
import { ringsOf } from '../formats/zones/drawn.js';
import { readTerrain } from '../formats/terrain/read.js';
import { placeZones } from '../formats/zones/place.js';
import type { ZoneFile } from '../formats/zones/read.js';
import type { Settings } from '../settings.js';
import { atHeight, type Vec3 } from '../site/geometry.js';
import { Ground } from '../site/ground.js';
import { LocalFrame } from '../site/local-frame.js';
import { prismsOf } from '../site/prism.js';
import { DEFAULT_ZONE_MARGIN_M, ZoneMap } from '../site/zone-map.js';
import type { Zone } from '../site/zone.js';
import { checkPadElevations, padMisfitsM, type Parked } from '../station/site-terrain.js';

type FenceSettings = Pick<Settings, 'rules' | 'terrain'>;

/** So that the ground is known right up to the greatest range. */
const BEYOND_RANGE_M = 200;

const atAllHeights = (zone: Zone): Zone => ({ ...zone, floorM: null, ceilingM: null, onDatum: undefined });

/** The first drone whose pad a fence of these zones would bar. */
function barredPad(zones: Zone[], drones: Parked[], frame: LocalFrame, marginM: number) {
  const prisms = zones.flatMap((zone) => prismsOf(atAllHeights(zone), frame, 0));
  const map = new ZoneMap(prisms, marginM);
  for (const { sysid, pad } of drones) {
    const place = frame.toLocal(pad);
    const zone = map.barring([atHeight(place, 0), atHeight(place, 1)]);
    if (zone) return { sysid, zone };
  }
  return undefined;
}

function assertPadsAreClear(zones: Zone[], drones: Parked[], frame: LocalFrame, marginM: number): void {
  const inside = barredPad(zones, drones, frame, 0);
  const { sysid, zone } = inside ?? barredPad(zones, drones, frame, marginM) ?? {};
  if (!zone) return;
  const side = zone.keep === 'out' ? `inside ${zone.name}` : `outside ${zone.name}, which it must stay in`;
  const fault = inside
    ? `${side}. Move the pad, or correct the zone`
    : `within the ${marginM} m margin of ${zone.name}. Move the pad, or lower rules.zoneMarginM`;
  throw new HoverlineError('pad-in-zone', `The pad of drone ${sysid} is ${fault}. Nothing was uploaded.`);
}

/** Nothing is higher in the box round a zone, within range of the pads. NaN where any of that is not known. */
function highestUnder({ shapes }: Zone, pads: Vec3[], rangeM: number, ground: Ground, frame: LocalFrame): number {
  const points = shapes.flatMap((shape) => {
    const radiusM = shape.kind === 'circle' ? shape.radiusM : 0;
    return ringsOf(shape)[0]!.map((corner) => ({ ...frame.toLocal(corner), radiusM }));
  });
  const end = (axis: 'x' | 'y', sign: number): number => {
    const ofZone = Math.max(...points.map((point) => sign * point[axis] + point.radiusM));
    return sign * Math.min(ofZone, Math.max(...pads.map((pad) => sign * pad[axis])) + rangeM);
  };
  const [south, north] = [end('y', -1), end('y', 1)];
  const [west, east] = [-1, 1].map((sign) => ({ x: end('x', sign), y: (south + north) / 2, z: 0 }));
  const { highM, unknownAt } = ground.profile(west!, east!, Math.abs(north - south) / 2);
  return unknownAt ? NaN : Math.max(...highM);
}

/** Out to the greatest range, where the data is not too large for that. */
async function terrainRound(drones: Parked[], { terrain: paths, rules }: FenceSettings) {
  if (paths.length === 0) return undefined;
  const pads = drones.map(({ pad }) => pad);
  return readTerrain(paths, pads, rules.maxRangeM + BEYOND_RANGE_M).catch((error: unknown) => {
    if (error instanceof HoverlineError && error.code === 'terrain-too-large') return readTerrain(paths, pads);
    throw error;
  });
}

/**
 * The fence for these drones, and notes on how the files were read. It refuses one that bars the pad of any of
 * `takers`, which are those that will be given it.
 */
export async function fenceFrom(
  files: ZoneFile[],
  drones: Parked[],
  settings: FenceSettings,
  takers = drones,
): Promise<{ fence: FenceUpload; notes: string[] }> {
  const { maxRangeM: rangeM, zoneMarginM: marginM = DEFAULT_ZONE_MARGIN_M } = settings.rules;
  const places = drones.map(({ pad }) => pad);
  const frame = new LocalFrame(places[0]!);
  const pads = places.map((place) => frame.toLocal(place));
  const terrain = await terrainRound(drones, settings);
  const ground = new Ground(terrain, frame);
  const warnings = terrain ? checkPadElevations(terrain, drones) : [];
  const site = { places, rangeM, padElevationsM: drones.flatMap(({ padElevationM }) => padElevationM ?? []) };
  // Only so placed do zones tell which of their limits are above sea level.
  const onSea = placeZones(files, { ...site, terrainMisfitsM: terrain ? padMisfitsM(terrain, drones) : [] });
  const placed = terrain ? onSea : placeZones(files, site);

  const doubts: string[] = [];
  const zones = placed.zones.flatMap((zone, index) => {
    const { name, keep, floorM } = zone;
    if (keep === 'in' || floorM === null || !onSea.zones[index]!.onDatum?.includes('floor')) return zone;
    const highestM = terrain ? highestUnder(zone, pads, rangeM, ground, frame) : NaN;
    if (floorM > highestM) return zone;
    const unknown = `the ground under it is not known (give ${terrain ? 'more ' : ''}--terrain)`;
    const cause = Number.isNaN(highestM) ? unknown : `the ground there rises to about ${highestM.toFixed(0)} m`;
    const doubt = `${name} has a floor that may reach the ground, since ${cause}.`;
    const isOverPads = pads.every((pad) => floorM > ground.elevationAt(pad));
    if (isOverPads && barredPad([zone], takers, frame, marginM)) {
      doubts.push(`Warning: ${doubt} It is left out of the fence, which would otherwise bar the pads beneath it.`);
      return [];
    }
    doubts.push(`${doubt} So it is in the fence, at every height.`);
    return atAllHeights(zone);
  });
  const fenced = zones.filter(({ keep, floorM }) => keep === 'in' || floorM === null);
  assertPadsAreClear(fenced, takers, frame, marginM);
  if (fenced.length === 0 && doubts.length > 0) {
    throw new HoverlineError('not-a-fence', `${doubts[0]!.replace('Warning: ', '')} Nothing was uploaded.`);
  }
  const fence = fenceOf(zones);
  return { fence: { ...fence, notes: [...fence.notes, ...doubts, ...warnings] }, notes: placed.notes };
}
