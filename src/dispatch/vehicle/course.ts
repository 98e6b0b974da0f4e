import { performanceOf } from '../../performance/types.js';
import type { Site } from '../../site/site.js';
import type { Progress } from '../../autopilot/mission.js';
import { flightCost } from '../../performance/energy.js';
import type { Sortie } from '../../planning/types.js';
import { STOCK_FAILSAFES } from '../../separation/failsafes.js';
import type { Flyer } from '../../separation/reach.js';
import { atHeight, between, clamp, distance, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Ground } from '../../site/ground.js';
import type { LocalFrame } from '../../site/local-frame.js';
import { PadFrame } from '../../site/pad-frame.js';
import type { GeoPoint, LatLon } from '../../site/types.js';

export interface Leg {
  kind: 'outbound' | 'homebound';
  points: Vec3[];
  nominalS: number;
}

/** Nearer than this to the line of a take-off or a landing, a drone is on it. */
const ON_COLUMN_M = 1;

/** A sortie laid out in metres on the site's datum, so that a drone's progress says where it is headed. */
export class Course {
  readonly legs: Leg[];
  readonly station: Vec3 | null;
  readonly pad: Vec3;
  /** Where it is to land, which is its pad unless that is taken. */
  readonly touchdown: Vec3;
  readonly flyer: Flyer;
  readonly ground: Ground;
  /** For all that is sent to the drone, heard from it or said of it. */
  readonly padFrame: PadFrame;

  constructor(
    readonly sortie: Sortie,
    readonly site: Site,
    frame: LocalFrame,
    pad: LatLon = sortie.drone.takeoffPad ?? sortie.drone.pad,
  ) {
    const { station, drone, outbound, homebound } = sortie;
    const airframe = performanceOf(drone.airframe, site, frame);
    const ground = (this.ground = airframe.ground);
    const padFrame = (this.padFrame = new PadFrame(site, frame, { pad }));
    const leg = (kind: Leg['kind'], path: typeof outbound): Leg => {
      const points = path.map((point) => padFrame.toLocal(point));
      return { kind, points, nominalS: flightCost(points, airframe).timeS };
    };
    this.legs = [...(station ? [leg('outbound', outbound)] : []), ...homebound.map((path) => leg('homebound', path))];
    this.station = station && padFrame.toLocal(station);
    this.pad = ground.under(frame.toLocal(pad));
    this.touchdown = ground.under(frame.toLocal(drone.pad));
    this.flyer = { airframe, pad: this.pad, failsafes: drone.failsafes ?? STOCK_FAILSAFES };
  }

  /** Where a position that the drone reports is on the datum, and how high that is above the ground. */
  locate(geo: GeoPoint, accuracyM: number | null): { at: Vec3; heightM: number } {
    const at = this.padFrame.toLocal(geo);
    // Its pad's height is known exactly, whereas on a slope a fix that wanders finds other ground under it.
    const isOverPad = groundDistance(at, this.pad) <= ON_COLUMN_M + 2 * (accuracyM ?? 0);
    return { at, heightM: isOverPad ? geo.altitudeM : this.ground.heightOf(at) };
  }

  /** The points of the present leg that are still to be reached from `at`, as the autopilot would fly them. */
  ahead({ leg, toward }: Progress, at: Vec3): Vec3[] {
    const { points } = this.legs[leg]!;
    const rest = points.slice(toward);
    const target = rest[0]!;
    if (groundDistance(at, target) <= ON_COLUMN_M) return rest;
    // A take-off climbs wherever the drone is, and a landing first flies level to its pad.
    if (leg === 0 && toward <= 1 && !this.sortie.drone.airborne)
      return [atHeight(at, Math.max(at.z, points[1]!.z)), ...points.slice(2)];
    const lands = leg === this.legs.length - 1 && toward === points.length - 1;
    return lands ? [atHeight(target, at.z), target] : rest;
  }

  /** Where it belongs: the nearest point of the present segment, or the place where it waits. */
  onTrack({ leg, toward }: Progress, at: Vec3): Vec3 {
    const { points } = this.legs[leg]!;
    const [from, to] = [points[Math.max(0, toward - 1)]!, points[toward]!];
    const lengthM = distance(from, to);
    const alongM = (lengthM ** 2 + distance(from, at) ** 2 - distance(to, at) ** 2) / (2 * lengthM);
    return lengthM > 0 ? between(from, to, clamp(alongM / lengthM, 0, 1)) : to;
  }

  /** The points of every leg after this one. */
  after(leg: number): Vec3[] {
    return this.legs.slice(leg + 1).flatMap(({ points }) => points.slice(1));
  }

  get wayHome(): Vec3[] {
    const first = this.station ? 1 : 0;
    return [...this.legs[first]!.points, ...this.after(first)];
  }
}
