// What the operator is told about the ground, in a plan or in a refusal.
import { HoverlineError } from '../errors.js';
import type { Vec3 } from '../site/geometry.js';
import type { Line } from '../site/line.js';
import { tileNameOf } from '../site/terrain.js';
import type { LatLon } from '../site/types.js';
import { transitOverTerrainM, type Aircraft } from './aircraft.js';
import { allowanceOf, type Job } from './job.js';
import type { FleetJob } from './layout.js';
import { listed } from './listed.js';
import { misfitOf, stretchesWhere, type Misfit } from './placement/footing.js';
import type { Hindrance } from './routing/corridor.js';
import type { Flight } from './routing/flights.js';
import type { LowRtl } from './types.js';

/** With no more than this between the transit height and the ceiling, any slope is in the way. */
const LEAST_ROOM_M = 2;

const placed = ({ lat, lon }: LatLon): string => `${lat.toFixed(5)}, ${lon.toFixed(5)}`;

function voidRefusal(subject: string, at: Vec3, { frame }: Line): HoverlineError {
  const place = frame.toGeo(at);
  return new HoverlineError(
    'terrain-void',
    `The terrain has no height at ${placed(place)}, in tile ${tileNameOf(place)}, ${subject}. Give data that covers that place.`,
  );
}

export function groundRefusal(sysid: number, { cause, at }: Hindrance, { line, rules }: Job): HoverlineError {
  if (cause === 'unknown-ground') return voidRefusal(`on the way of drone ${sysid}`, at, line);
  if (rules.ceilingM <= transitOverTerrainM(rules) + LEAST_ROOM_M) {
    return new HoverlineError(
      'terrain-blocks-route',
      `The ceiling of ${rules.ceilingM} m leaves no room for routes, which keep ${transitOverTerrainM(rules)} m above the terrain. Raise it, or lower rules.minTransitAltitudeM or rules.terrainAllowanceM.`,
    );
  }
  return new HoverlineError(
    'terrain-blocks-route',
    `Drone ${sysid} has no way over the ground at ${placed(line.frame.toGeo(at))} that keeps ${transitOverTerrainM(rules)} m above it (the transit height and rules.terrainAllowanceM) and stays under the ceiling of ${rules.ceilingM} m and its own fence. Raise the ceiling or FENCE_ALT_MAX, which counts from the pad, or move the pads.`,
  );
}

export function assertPadsAreOnKnownGround({ fleet, line }: FleetJob): void {
  const lost = fleet.find(({ ground, pad }) => !ground.isKnownAt(pad));
  if (lost) throw voidRefusal(`under the pad of drone ${lost.sysid}`, lost.pad, line);
}

/** For the longest stretch over which the ground keeps some drone from working. Undefined where there is none. */
export function unfootedLineRefusal(fleet: Aircraft[], line: Line): HoverlineError | undefined {
  const misfits: Misfit[] = ['unknown-ground', 'above-fence', 'near-ground'];
  const [worst] = fleet
    .filter(({ ground }) => !ground.isLevel)
    .flatMap((aircraft) =>
      misfits.flatMap((misfit) =>
        stretchesWhere(aircraft, line, (spot) => misfitOf(aircraft, spot) === misfit).map((stretch) => ({
          ...stretch,
          aircraft,
          misfit,
        })),
      ),
    )
    .sort((a, b) => b.toM - b.fromM - (a.toM - a.fromM));
  if (!worst || worst.toM - worst.fromM < worst.aircraft.halfWidthM / 2) return undefined;

  const { fromM, toM, aircraft, misfit } = worst;
  const where = `from ${Math.floor(fromM)} to ${Math.ceil(toM - 0.1)} m along the line`;
  const { sysid, altitudeM, ceilingM } = aircraft.drone;
  switch (misfit) {
    case 'unknown-ground':
      return voidRefusal(where, line.pointAt((fromM + toM) / 2), line);
    case 'above-fence':
      return new HoverlineError(
        'above-ceiling',
        `At ${altitudeM} m above the ground ${where}, drone ${sysid} would be above its fence, which is ${ceilingM} m above its pad. Raise FENCE_ALT_MAX, or move the pads up the hill.`,
      );
    case 'near-ground':
      return new HoverlineError(
        'terrain-blocks-line',
        `At ${altitudeM} m above the ground ${where}, drone ${sysid} would be too near the higher ground beside it. Raise altitude_m.`,
      );
  }
}

export function notesOnGround({ rules, site }: Job, flights: Flight[], lowRtls: LowRtl[]): string[] {
  if (site.ground.kind === 'level') {
    return ['Heights are above each pad and assume level ground: nothing is known of terrain or obstacles.'];
  }
  const allowanceM = allowanceOf(rules);
  const low = flights.map(({ aircraft }) => aircraft).filter(({ drone }) => drone.altitudeM <= allowanceM);
  const notes = [
    `Working heights and the ceiling are above the ground. Routes keep ${transitOverTerrainM(rules)} m over it, of which ${allowanceM} m is for the data's error and for trees. Masts and wires are not known.`,
    ...(low.length > 0 ? [`Works within that allowance, so check the ground under its station: ${listed(low)}.`] : []),
  ];
  if (lowRtls.length === 0) return notes;
  const worst = lowRtls.reduce((a, b) => (b.heightM < a.heightM ? b : a));
  const clearsAtM = Math.max(...lowRtls.map((each) => each.clearsAtM));
  const hitting = lowRtls.filter(({ heightM }) => heightM < 0);
  const grazing = lowRtls.filter(({ heightM }) => heightM >= 0);
  const fates = [
    ...(hitting.length > 0 ? [`would hit the ground for ${listed(hitting)}`] : []),
    ...(grazing.length > 0 ? [`would pass less than ${allowanceM} m over the ground for ${listed(grazing)}`] : []),
  ];
  const highestM = Math.max(
    ...flights.map(
      ({ aircraft: { frame, ground }, placement }) =>
        frame.elevationM + clearsAtM - ground.elevationAt(placement!.point),
    ),
  );
  const highest =
    highestM > rules.ceilingM
      ? ` That is up to ${Math.ceil(highestM)} m above the ground, which is over the ceiling. Failsafes that follow the return path stay under it.`
      : '';
  const fenced = flights.some(({ aircraft: { drone } }) => (drone.ceilingM ?? Infinity) < clearsAtM);
  return [
    ...notes,
    `An RTL flies straight home at one height, and ${fates.join(', and ')}. It is lowest at ${placed(worst.place)}. An RTL height of ${clearsAtM} m clears it (RTL_ALT ${100 * clearsAtM}, or RTL_ALT_M ${clearsAtM})${fenced ? ', if FENCE_ALT_MAX is raised above that too' : ''}.${highest}`,
  ];
}
