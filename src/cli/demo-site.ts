// What `hoverline demo` flies: what it is given, and made-up parts for the rest.
import { join } from 'node:path';
import { writeGroundFile } from '../../firmware-sim/ground-file.js';
import { DEFAULT_HOME, Ground } from '../../firmware-sim/ground.js';
import type { FleetEntry } from '../planning/types.js';
import type { Settings } from '../settings.js';
import { Line } from '../site/line.js';
import type { LatLon } from '../site/types.js';

export interface DemoField {
  line: LatLon[];
  fleet: FleetEntry[];
  /** In the order of the fleet. */
  pads: LatLon[];
}

const NAMES = ['Alpha', 'Bravo', 'Charlie', 'Delta', 'Echo', 'Foxtrot', 'Golf', 'Hotel', 'India', 'Juliett'];
/** The made-up line takes this many of the made-up drones. */
const LINE = { lengthM: 560, bendAtShare: 300 / 560, bendShare: 40 / 560, drones: 8 };
const PADS = { firstM: 90, spacingM: 55, asideM: 30, leastSpacingM: 10 };
/** Of what a given fleet could just span. */
const SPANNED_SHARE = 0.8;
const MOST_DRONES = 250;
const WIND = '250/3';

function place(x: number, y: number, origin: LatLon = DEFAULT_HOME): LatLon {
  const { lat, lon } = new Ground(origin).locate({ x, y, z: 0 });
  return { lat, lon };
}

function madeUpFleet(count: number): FleetEntry[] {
  return Array.from({ length: count }, (_, index) => ({
    sysid: index + 1,
    ...(count <= NAMES.length && { name: NAMES[index] }),
    radiusM: 36 + 4 * (index % 3),
    altitudeM: 20 + 4 * ((index * 3) % 4),
  }));
}

function madeUpLine(lengthM: number, origin?: LatLon): LatLon[] {
  return [
    place(0, 0, origin),
    place(LINE.bendAtShare * lengthM, LINE.bendShare * lengthM, origin),
    place(lengthM, 0, origin),
  ];
}

const padOf = ({ lat, lon }: FleetEntry): LatLon | undefined =>
  lat === undefined || lon === undefined ? undefined : { lat, lon };

/** One that the fleet can cover, beside its first pad. */
function lineFor(fleet: FleetEntry[]): LatLon[] {
  const spanM = SPANNED_SHARE * fleet.reduce((sum, { radiusM }) => sum + 2 * radiusM, 0);
  const pad = fleet.map(padOf).find(Boolean);
  return madeUpLine(spanM, pad && place(0, PADS.asideM, pad));
}

/** `count` is the size of the made-up fleet for the made-up line. Those beyond what the line takes are spares. */
export function demoField(count: number, given: { line?: LatLon[]; fleet?: FleetEntry[] } = {}): DemoField {
  if (!given.line && !given.fleet) {
    const fleet = madeUpFleet(count);
    const pads = fleet.map((_, index) => place(PADS.firstM + index * PADS.spacingM, -PADS.asideM));
    return { line: madeUpLine(LINE.lengthM), fleet, pads };
  }
  const line = new Line(given.line ?? lineFor(given.fleet!));
  const needed = Math.ceil((LINE.drones * line.lengthM) / LINE.lengthM);
  const fleet = given.fleet ?? madeUpFleet(Math.min(MOST_DRONES, needed + count - LINE.drones));
  // Where the line is too short for one row of pads, they stand in more.
  const inRow = Math.min(fleet.length, Math.ceil(line.lengthM / PADS.leastSpacingM));
  const pads = fleet.map((entry, index) => {
    const alongM = (((index % inRow) + 0.5) * line.lengthM) / inRow;
    const asideM = PADS.asideM + PADS.leastSpacingM * Math.floor(index / inRow);
    const { lat, lon } = line.frame.toGeo(line.pointAt(alongM, -asideM));
    return padOf(entry) ?? { lat, lon };
  });
  return { line: line.points, fleet, pads };
}

/** A hill under the line, a hollow beside it, and a gentle slope under both. */
function hillsAt(lat: number, lon: number): number {
  const { x, y } = new Ground(DEFAULT_HOME).toLocal(lat, lon);
  const mound = (east: number, north: number, widthM: number): number =>
    Math.exp(-((x - east) ** 2 + (y - north) ** 2) / widthM ** 2);
  return DEFAULT_HOME.amslM + 0.02 * y + 32 * mound(350, 70, 130) - 12 * mound(90, 30, 110);
}

function mast(): object {
  const { lat, lon } = place(62, -22);
  return {
    type: 'Feature',
    properties: { name: 'Mast', radius: 6 },
    geometry: { type: 'Point', coordinates: [lon, lat] },
  };
}

/** With no line, fleet or terrain given, the site is made up. Its terrain is written to a file in `folder`. */
export function withMadeUpSite(settings: Settings, folder: string): Settings {
  if (settings.line !== undefined || settings.fleet !== undefined || settings.terrain.length > 0) return settings;
  return {
    ...settings,
    terrain: [
      writeGroundFile(join(folder, 'made-up-hills.tif'), place(LINE.lengthM / 2, 0), hillsAt, {
        halfM: 2000,
        cellM: 20,
      }),
    ],
    noFly: settings.noFly.length > 0 ? settings.noFly : [mast()],
    wind: settings.wind ?? WIND,
  };
}
