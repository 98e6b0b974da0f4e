import type { SideView, Station } from '../../planning/types.js';
import { elevationRange, partBetween } from '../../side-view.js';
import type { Stretch } from '../../site/types.js';
import { isTrouble } from '../data/drone-state.js';
import { roughDistanceM, type LinePath } from '../data/line-path.js';
import type { Scene, SceneDrone } from '../data/scene.js';
import { metres } from '../data/words.js';
import { BLUE, GREEN, INK, RED, TONE_COLOURS, WHITE, YELLOW } from '../map/shapes.js';

const MARGIN = { left: 62, right: 32, top: 16, bottom: 34 };
const GROUND_PX = 11;
const BADGE_PX = 11;
const LEAST_DARK_PX = 8;
const AT_STATION_M = 3;
const EARTH = { fill: '#e4dccb', edge: '#6b5b3e' };

export interface PaintedDrone {
  sysid: number;
  x: number;
  y: number;
}

/** 1, 2 or 5 times a power of ten, and no less than `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least)!;
}

const stationHeightM = ({ altitudeM, aboveGroundM = altitudeM, groundElevationM = 0 }: Station): number =>
  groundElevationM + aboveGroundM;

/** Drones on their pads are not on the line. */
const isUp = ({ view, state }: SceneDrone): boolean => state.tone !== 'ground' && view.armed !== false;

/** The line from the side: distance along it, against height. Over terrain, heights are above sea level. */
export class SideViewPainter {
  private readonly terrain: SideView['ground'] | undefined;
  private readonly bottomM: number;
  private readonly topM: number;
  private readonly groundY: number;
  /** Too many drones for each to have its number and its outline. */
  private readonly dense: boolean;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly size: { width: number; height: number },
    private readonly scene: Scene,
    private readonly path: LinePath,
  ) {
    this.terrain = scene.plan?.profiles?.line.ground;
    const heights = [
      ...(this.terrain ? elevationRange(this.terrain) : [0]),
      ...scene.drones.flatMap(({ station }) => (station ? stationHeightM(station) : [])),
      ...scene.drones.filter(isUp).flatMap((drone) => this.heightM(drone) ?? []),
    ];
    this.bottomM = Math.floor(Math.min(...heights) / 10 + (this.terrain ? 0 : 0.5)) * 10;
    this.topM = Math.ceil(Math.max(this.bottomM + 20, ...heights) / 10 - 0.1) * 10;
    this.groundY = size.height - MARGIN.bottom;
    this.dense = size.width / scene.drones.length < 2 * BADGE_PX;
  }

  paint(selected: number | null): PaintedDrone[] {
    this.pen.font = '600 13px system-ui, sans-serif';
    this.pen.textBaseline = 'middle';
    this.axes();
    if (this.terrain) this.hills(this.terrain);
    const placed = this.scene.drones.flatMap((drone) => this.drone(drone));
    this.ground();

    const urgent = ({ view, state }: SceneDrone) => Number(view.sysid === selected) * 2 + Number(isTrouble(state));
    const labelled: typeof placed = [];
    for (const mark of placed.toSorted((a, b) => urgent(b.drone) - urgent(a.drone))) {
      const crowded = labelled.some(
        ({ x, y }) => Math.hypot(x - mark.x, y - mark.y) < (this.dense ? 6 : 2.2) * BADGE_PX,
      );
      if (crowded) this.badge(mark, 3, false);
      else labelled.push(mark);
    }
    for (const mark of labelled) this.badge(mark, BADGE_PX, mark.sysid === selected);
    return placed;
  }

  private heightM({ view }: SceneDrone): number | undefined {
    return this.terrain ? (view.elevationM ?? undefined) : view.position?.altitudeM;
  }

  private x(alongM: number): number {
    return MARGIN.left + (alongM / this.path.lengthM) * (this.size.width - MARGIN.left - MARGIN.right);
  }

  private y(heightM: number): number {
    return (
      this.groundY - (Math.max(0, heightM - this.bottomM) / (this.topM - this.bottomM)) * (this.groundY - MARGIN.top)
    );
  }

  private axes(): void {
    const { pen, path, size } = this;
    pen.textAlign = 'right';
    for (const heightM of [this.bottomM, (this.bottomM + this.topM) / 2, this.topM]) {
      pen.fillStyle = '#c9d0d6';
      pen.fillRect(MARGIN.left, Math.round(this.y(heightM)), this.x(path.lengthM) - MARGIN.left, 1);
      pen.fillStyle = INK;
      pen.fillText(metres(heightM), MARGIN.left - 10, this.y(heightM), MARGIN.left - 12);
    }
    if (this.terrain) {
      pen.textAlign = 'left';
      pen.fillText('above sea level', MARGIN.left, MARGIN.top - 8);
    }
    pen.textAlign = 'center';
    const stepM = Math.max(1, roundStep((path.lengthM * 90) / size.width));
    for (let alongM = 0; alongM <= path.lengthM; alongM += stepM) {
      pen.fillText(alongM === 0 ? 'Start' : metres(alongM), this.x(alongM), this.groundY + GROUND_PX + 12);
    }
  }

  private hills(terrain: SideView['ground']): void {
    const { pen } = this;
    pen.beginPath();
    for (const [alongM, elevationM] of terrain) pen.lineTo(this.x(alongM), this.y(elevationM));
    pen.strokeStyle = EARTH.edge;
    pen.lineWidth = 3;
    pen.stroke();
    pen.lineTo(this.x(this.path.lengthM), this.groundY);
    pen.lineTo(this.x(0), this.groundY);
    pen.fillStyle = EARTH.fill;
    pen.fill();
  }

  /** As on the map, a dashed circle is a station with no drone on it. */
  private emptyStation(station: Station): void {
    const { pen } = this;
    pen.beginPath();
    pen.arc(this.x(station.alongM), this.y(stationHeightM(station)), this.dense ? 2 : 7, 0, 2 * Math.PI);
    pen.strokeStyle = BLUE;
    pen.lineWidth = 1.5;
    pen.setLineDash([3, 2]);
    pen.stroke();
    pen.setLineDash([]);
  }

  private drone(drone: SceneDrone): (PaintedDrone & { drone: SceneDrone })[] {
    const { view, station } = drone;
    const { sysid, position } = view;
    if (station && this.scene.preview) {
      const [x, y] = [this.x(station.alongM), this.y(stationHeightM(station))];
      this.beam(x, y, station.covers, BLUE);
      return [{ sysid, x, y, drone }];
    }
    if (station && view.covers.length === 0) this.emptyStation(station);
    const heightM = this.heightM(drone);
    if (!position || heightM === undefined || this.scene.preview) return [];
    // Where a line doubles back, the nearest point may be on the wrong arm.
    const atStation = station && roughDistanceM(position, station) < AT_STATION_M;
    const [x, y] = [this.x(atStation ? station.alongM : this.path.nearestM(position)), this.y(heightM)];
    for (const stretch of view.covers) this.beam(x, y, stretch, GREEN);
    return isUp(drone) ? [{ sysid, x, y, drone }] : [];
  }

  private beam(x: number, y: number, { fromM, toM }: Stretch, colour: string): void {
    const { pen } = this;
    pen.beginPath();
    pen.moveTo(x, y);
    const lit = partBetween(this.terrain ?? [[0, 0]], Math.max(0, fromM), Math.min(this.path.lengthM, toM));
    for (const [alongM, elevationM] of lit) pen.lineTo(this.x(alongM), this.y(elevationM));
    pen.closePath();
    pen.fillStyle = `${colour}26`;
    pen.strokeStyle = colour;
    pen.lineWidth = 1;
    pen.fill();
    if (!this.dense) pen.stroke();
  }

  private ground(): void {
    const { pen, groundY } = this;
    const band = ({ fromM, toM }: Stretch, colour: string, height: number) => {
      pen.fillStyle = colour;
      pen.fillRect(this.x(fromM), groundY, this.x(toM) - this.x(fromM), height);
    };
    band({ fromM: 0, toM: this.path.lengthM }, INK, 3);
    for (const stretch of this.scene.covered) band(stretch, GREEN, GROUND_PX);
    for (const { fromM, toM } of this.scene.dark) {
      const width = Math.max(LEAST_DARK_PX, this.x(toM) - this.x(fromM));
      const left = this.x((fromM + toM) / 2) - width / 2;
      pen.fillStyle = `${RED}24`;
      pen.fillRect(left, MARGIN.top, width, groundY - MARGIN.top);
      pen.fillStyle = YELLOW;
      pen.fillRect(left, groundY, width, GROUND_PX);
      pen.fillStyle = INK;
      for (let at = 4; at < width; at += 14) pen.fillRect(left + at, groundY, Math.min(7, width - at), GROUND_PX);
      pen.strokeStyle = RED;
      pen.lineWidth = 2;
      pen.strokeRect(left, groundY, width, GROUND_PX);
    }
  }

  /** The same shapes as on the map. */
  private badge({ sysid, x, y, drone }: PaintedDrone & { drone: SceneDrone }, radius: number, selected: boolean): void {
    const { pen } = this;
    const { tone } = drone.state;
    const solid = tone === 'good' || tone === 'alert';
    pen.beginPath();
    if (isTrouble(drone.state)) {
      const reach = radius * 1.35;
      pen.moveTo(x, y - reach);
      pen.lineTo(x + reach, y);
      pen.lineTo(x, y + reach);
      pen.lineTo(x - reach, y);
      pen.closePath();
    } else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = tone === 'moving' ? WHITE : TONE_COLOURS[tone];
    pen.fill();
    if (solid && radius < BADGE_PX) return;
    pen.strokeStyle = selected || isTrouble(drone.state) ? INK : solid ? WHITE : BLUE;
    pen.lineWidth = selected ? 4 : 2;
    pen.stroke();
    if (radius < BADGE_PX) return;
    pen.fillStyle = solid ? WHITE : INK;
    pen.fillText(String(sysid), x, y + 1, 2 * radius - 3);
  }
}
