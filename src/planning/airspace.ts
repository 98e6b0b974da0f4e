import { stationedAt, type Stationed } from './exposure.js';
import { aircraftOf, LOWEST_FLIGHT_M, transitOverTerrainM, type Aircraft } from './aircraft.js';
import { atHeight, distance, pointNears, type Vec3 } from '../site/geometry.js';
import type { Line } from '../site/line.js';
import { groundOf, type Ground } from '../site/ground.js';
import { overlapOn, padSpacingM } from '../site/margins.js';
import { clearanceOf, STEP_SLACK_M, stepOf, type Job } from './job.js';
import { Obstacles, type HoverPoint, type Way } from './routing/obstacles.js';
import type { FlightRules, Traffic } from './types.js';
import type { GeoPoint } from '../site/types.js';

/** A station leaves this much headroom over a pad wherever it can. */
const HEADROOM_M = 5;
const RELIEF_POINT_S = { last: 400, oneOfTwo: 3 };

/** What it is worth, in seconds of hovering, to keep a path off the places that reliefs will need. */
export function reliefPointsPriceS(path: Vec3[], reliefPoints: Vec3[][], clearanceM: number): number {
  let priceS = 0;
  for (const points of reliefPoints) {
    const taken = points.filter((point) => pointNears(point, path, clearanceM)).length;
    if (taken > 0) priceS += taken === points.length ? RELIEF_POINT_S.last : RELIEF_POINT_S.oneOfTwo;
  }
  return priceS;
}

/** What new routes and hover points have to reckon with. Nothing here is an obstacle to its own drone. */
export class Airspace {
  readonly line: Line;
  readonly rules: FlightRules;
  readonly clearanceM: number;
  readonly stepM: number;
  readonly overlapM: number;
  readonly padSpacingM: number;
  readonly ground: Ground;
  /** Routes and hover points keep the clearance from these. */
  readonly hoverPoints: HoverPoint[] = [];
  /** The space of drones that we cannot command. Routes keep the clearance from it too. */
  readonly occupied: Way[] = [];
  /** Hover points keep the clearance from these. */
  readonly ways: Way[] = [];
  /** Hover points avoid these where they can. */
  readonly courtesies: Way[] = [];
  /** Routes would rather not cross these, which mean a wait. */
  readonly busy: Way[] = [];
  /** The moves that silent drones may yet make, which routes would go some way round. */
  readonly shunned: Vec3[][] = [];
  /** For each station, the places beside it of which its relief will need one. */
  reliefPoints: Vec3[][] = [];
  /** The traffic that is on station, or on its way there. */
  readonly stationed: Stationed[] = [];
  readonly pads: (HoverPoint & { flies: boolean })[] = [];

  constructor(readonly job: Job) {
    this.line = job.line;
    this.rules = job.rules;
    this.clearanceM = clearanceOf(job);
    this.stepM = stepOf(job);
    this.overlapM = overlapOn(job.site, job.rules);
    this.padSpacingM = padSpacingM(job.site.positionErrorM ?? 0);
    this.ground = groundOf(job.site, job.line.frame);
  }

  addAircraft({ sysid, pad, start, drone }: Aircraft, flies: boolean): void {
    if (drone.airborne) this.hoverPoints.push({ sysid, point: start });
    this.addPad(sysid, pad, flies);
  }

  addTraffic({ sysid, parksAt, route, silent, occupies = [], serves, due }: Traffic): void {
    const local = (point: GeoPoint): Vec3 => this.line.frame.toLocal(point);
    const aircraft = due && aircraftOf(due.sortie.drone, this.job);
    const planned = (path: GeoPoint[]): Vec3[] => path.map((point) => aircraft!.frame.toLocal(point));
    const home = due?.sortie.homebound.map(planned) ?? [];
    const ahead = route.map(local);
    for (const point of [...parksAt.map(local), ...home.map((leg) => leg[0]!)]) this.hoverPoints.push({ sysid, point });
    for (const path of [ahead, ...home]) (silent ? this.courtesies : this.ways).push({ sysid, path });
    // Of one that is on station, only the approach to its pad is worth a detour.
    if (!silent) for (const path of due ? home.slice(1) : [ahead]) this.busy.push({ sysid, path });
    else for (let i = 1; i < route.length; i++) this.shunned.push([ahead[i - 1]!, ahead[i]!]);
    for (const path of occupies) {
      const way = { sysid, path: path.map(local) };
      this.occupied.push(way);
      this.ways.push(way);
    }

    if (due?.sortie.station) {
      const { station, outbound } = due.sortie;
      const routes = { outbound: planned(outbound), homebound: home };
      this.stationed.push(stationedAt(aircraft!, aircraft!.frame.toLocal(station), routes));
    }

    if (serves) this.reserveReliefPoints(serves, serves.aboveGroundM ?? serves.altitudeM);
    const end = home.at(-1)?.at(-1) ?? ahead.at(-1);
    if (end && this.ground.touches(end)) this.addPad(sysid, end, !silent);
  }

  /** A relief goes beside a station that is on the line, and back onto the line from one that is not. */
  reserveReliefPoints({ alongM, offsetM }: { alongM: number; offsetM: number }, heightM: number): void {
    const beside = [offsetM + this.stepM, offsetM - this.stepM].filter((each) => Math.abs(each) <= this.stepM);
    const offsets = Math.abs(offsetM) < this.clearanceM ? beside : [0];
    this.reliefPoints.push(offsets.map((each) => this.ground.above(this.line.pointAt(alongM, each), heightM)));
  }

  /** Gives up the relief points that a path takes. A station that would have none left keeps its claim for later. */
  spendReliefPoints(path: Vec3[]): void {
    this.reliefPoints = this.reliefPoints.map((points) => {
      const free = points.filter((point) => !pointNears(point, path, this.clearanceM));
      return free.length > 0 ? free : points;
    });
  }

  /** What is in one drone's way. `matters` leaves out the hover points that are too far off to count. */
  obstaclesTo(sysid: number, matters: (point: Vec3) => boolean = () => true): Obstacles {
    return new Obstacles(
      this.hoverPoints.filter((hoverPoint) => hoverPoint.sysid !== sysid && matters(hoverPoint.point)),
      this.occupied.filter((way) => way.sysid !== sysid),
      // Nothing flies low enough to near a parked drone that is known this well.
      this.padSpacingM <= LOWEST_FLIGHT_M ? [] : this.pads.filter((pad) => pad.sysid !== sysid && matters(pad.point)),
      this,
    );
  }

  /** Whether the air just over a pad is taken, so that no route can start or end there. */
  isPadBlocked({ sysid, pad, floorM }: Aircraft): boolean {
    const neededM = this.ground.isLevel ? Math.min(LOWEST_FLIGHT_M, floorM) : floorM;
    const isNear = (point: Vec3): boolean => point.z < pad.z + neededM + this.stepM;
    return this.obstaclesTo(sysid, isNear).headroomM(pad, neededM) < neededM;
  }

  /** Who rules out hovering at a point, if anyone. */
  hoverBlocker(sysid: number, point: Vec3): number | undefined {
    const hoverPoint = this.hoverPoints.find(
      (other) => other.sysid !== sysid && distance(other.point, point) < this.clearanceM,
    );
    return (hoverPoint ?? this.ways.find((way) => this.crowds(sysid, point, way)))?.sysid;
  }

  isCourteous(sysid: number, point: Vec3): boolean {
    return !this.courtesies.some((way) => this.crowds(sysid, point, way));
  }

  private crowds(sysid: number, point: Vec3, way: Way): boolean {
    return way.sysid !== sysid && pointNears(point, way.path, this.clearanceM);
  }

  private addPad(sysid: number, point: Vec3, flies: boolean): void {
    if (this.pads.some((pad) => pad.sysid === sysid)) return;
    this.pads.push({ sysid, point, flies });
    this.courtesies.push({ sysid, path: [point, atHeight(point, point.z + Math.max(HEADROOM_M, this.padSpacingM))] });
    // Over terrain no route slips out from under a station, so the whole climb must be free.
    const climbM = this.ground.isLevel ? LOWEST_FLIGHT_M : transitOverTerrainM(this.rules);
    if (flies) this.ways.push({ sysid, path: [point, atHeight(point, point.z + climbM + STEP_SLACK_M)] });
  }
}
