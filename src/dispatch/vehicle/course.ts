import { performanceOf } from '../../performance/types.js';
import type { Site } from '../../site/site.js';
import type { Progress } from '../../autopilot/mission.js';
import { flightCost } from '../../performance/energy.js';
import type { Sortie } from '../../planning/types.js';
import { STOCK_FAILSAFES } from '../../separation/failsafes.js';
import type { Flyer } from '../../separation/reach.js';
import { atHeight, between, clamp, distance, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { LocalFrame } from '../../site/local-frame.js';
import type { LatLon } from '../../site/types.js';

export interface Leg {
  kind: 'outbound' | 'homebound';
  points: Vec3[];
  nominalS: number;
}

/** Nearer than this to the line of a take-off or a landing, a drone is on it. */
const ON_COLUMN_M = 1;

/** A sortie laid out in metres, so that a drone's progress says where it is headed. */
export class Course {
  readonly legs: Leg[];
  readonly station: Vec3 | null;
  readonly pad: Vec3;
  /** Where it is to land, which is its pad unless that is taken. */
  readonly touchdown: Vec3;
  readonly flyer: Flyer;

  constructor(
    readonly sortie: Sortie,
    site: Site,
    frame: LocalFrame,
    pad: LatLon = sortie.drone.pad,
  ) {
    const { station, drone, outbound, homebound } = sortie;
    const airframe = performanceOf(drone.airframe, site, frame);
    const leg = (kind: Leg['kind'], path: typeof outbound): Leg => {
      const points = path.map((point) => frame.toLocal(point));
      return { kind, points, nominalS: flightCost(points, airframe).timeS };
    };
    this.legs = [...(station ? [leg('outbound', outbound)] : []), ...homebound.map((path) => leg('homebound', path))];
    this.station = station && frame.toLocal(station);
    this.pad = frame.toLocal(pad);
    this.touchdown = frame.toLocal(drone.pad);
    this.flyer = { airframe, pad: this.pad, failsafes: drone.failsafes ?? STOCK_FAILSAFES };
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
