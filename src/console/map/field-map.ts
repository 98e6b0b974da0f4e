import * as L from 'leaflet';
import type { LatLon, Stretch } from '../../site/types.js';
import { hasFlight, isTrouble } from '../data/drone-state.js';
import { lonNear, type LinePath } from '../data/line-path.js';
import type { Scene, SceneDrone } from '../data/scene.js';
import { Badges, type Badge } from './badges.js';
import { MAX_ZOOM } from './base-layer.js';
import { LineLayers } from './line-layers.js';
import { BLUE, GREEN, INK, KeyedLayers, RED, TONE_COLOURS, WHITE } from './shapes.js';
import { Sketch } from './sketch.js';
import { zoneLayer } from './zone-layer.js';

/** Clear of the buttons and the legend. */
const FIT_PADDING: L.FitBoundsOptions = { paddingTopLeft: [36, 20], paddingBottomRight: [68, 52] };
/** Drones alone are shown with room around them in which to draw a line. */
const ZOOM_WITHOUT_LINE = 17;

export interface MapHandlers {
  onSelect: (sysid: number) => void;
  onSketch: (points: LatLon[]) => void;
}

/** To about a metre, so that a hovering drone's jitter redraws nothing. */
const look = (points: LatLon[]) => points.map(({ lat, lon }) => `${lat.toFixed(5)},${lon.toFixed(5)}`).join(' ');
const stretchLook = (stretches: Stretch[]) =>
  stretches.map(({ fromM, toM }) => `${fromM.toFixed(0)}-${toM.toFixed(0)}`).join(' ');

/** Once there is a fleet table, a stranger far away does not shrink the picture. */
function framedPlaces({ drones }: Scene): LatLon[] {
  const listed = drones.filter(({ view }) => view.listed);
  return (listed.length > 0 ? listed : drones).flatMap(({ view }) => view.position ?? []);
}

/** The Leaflet map, and all that is drawn on it. */
export class FieldMap {
  readonly map: L.Map;
  readonly sketch: Sketch;
  private readonly shapes: KeyedLayers;
  private readonly droneBadges: Badges;
  private readonly stationBadges: Badges;
  private readonly lineLayers: LineLayers;
  private shown?: { scene: Scene; selected: number | null };
  private pathCount = 0;
  private fitted = '';
  /** Until the operator moves the map, it keeps everything in view. */
  private following = true;

  constructor(container: HTMLElement, handlers: MapHandlers) {
    this.map = L.map(container, {
      renderer: L.canvas({ padding: 0.1 }),
      center: [20, 0],
      zoom: 2,
      maxZoom: MAX_ZOOM,
      zoomSnap: 0.1,
      zoomControl: false,
      attributionControl: false,
      fadeAnimation: false,
    });
    this.lineLayers = new LineLayers(this.map, this.place);
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(this.map);
    this.shapes = new KeyedLayers(this.map);
    this.stationBadges = new Badges(this.map, this.lineLayers.renderer, 0, handlers.onSelect);
    this.droneBadges = new Badges(this.map, this.lineLayers.renderer, 10_000, handlers.onSelect);
    this.sketch = new Sketch(this.map, handlers.onSketch);
    this.map.on('moveend', () => this.shown && this.show(this.shown.scene, this.shown.selected));
    for (const type of ['pointerdown', 'wheel', 'keydown']) {
      container.addEventListener(type, () => (this.following = false), { passive: true });
    }
  }

  show(scene: Scene, selected: number | null): void {
    if (scene.path !== this.shown?.scene.path) {
      this.pathCount++;
      this.following = true;
    }
    this.shown = { scene, selected };
    const subjects = `${this.pathCount} ${scene.preview} ${framedPlaces(scene).length}`;
    const changed = subjects !== this.fitted;
    this.fitted = subjects;
    if (changed && this.following) this.fit();

    const { plan } = scene;
    if (plan) this.shapes.want('zones', plan.id, () => zoneLayer(plan, this.place));
    for (const drone of scene.drones) this.showDrone(drone, scene.preview, drone.view.sysid === selected);
    if (scene.path) this.showLine(scene.path, scene);
    this.shapes.sweep();
    this.showBadges(scene, selected);
  }

  fit(): void {
    this.following = true;
    if (!this.shown) return;
    const { path, drones } = this.shown.scene;
    const bounds = L.latLngBounds([...(path?.points ?? []), ...framedPlaces(this.shown.scene)].map(this.place));
    for (const { station } of drones) {
      if (station) bounds.extend(this.place(station).toBounds(2 * station.radiusM));
    }
    if (!bounds.isValid()) return;
    const maxZoom = path ? MAX_ZOOM : ZOOM_WITHOUT_LINE;
    this.map.fitBounds(bounds, { ...FIT_PADDING, maxZoom, animate: false });
  }

  zoomBy(levels: number): void {
    this.following = false;
    this.map.setZoom(this.map.getZoom() + levels);
  }

  resized(): void {
    this.map.invalidateSize();
    if (this.following) this.fit();
  }

  private readonly place = ({ lat, lon }: LatLon): L.LatLng => {
    const { path, drones } = this.shown!.scene;
    const anchor = path?.points[0] ?? drones.find(({ view }) => view.position)?.view.position;
    return L.latLng(lat, lonNear(lon, anchor?.lon ?? lon));
  };

  private showDrone({ view, state, station, route }: SceneDrone, preview: boolean, selected: boolean): void {
    const { sysid, position, radiusM, covers } = view;
    const want = (name: string, points: LatLon[], build: () => L.Layer, style = '') =>
      this.shapes.want(`${name} ${sysid}`, `${this.pathCount} ${selected} ${style} ${look(points)}`, build);
    const circle = (centre: LatLon, radius: number, style: L.PathOptions) =>
      L.circle(this.place(centre), { radius, weight: selected ? 4 : 2, interactive: false, ...style });

    if (position && radiusM !== null && covers.length > 0) {
      want('footprint', [position], () => circle(position, radiusM, { color: GREEN, fillOpacity: 0.13 }));
    }
    if (station && (preview || (state.tone !== 'good' && view.phase !== 'homebound'))) {
      const style = { color: BLUE, dashArray: '4 7', fill: preview, fillOpacity: 0.07 };
      want('station', [station], () => circle(station, station.radiusM, style), `${preview} ${station.radiusM}`);
    }
    // On station, what is left of a route is the way home, which would only clutter the map.
    if (route.length > 1 && (view.phase !== 'on-station' || selected)) {
      const style = { color: BLUE, weight: selected ? 4 : 1.5, interactive: false };
      want('route', route, () => L.polyline(route.map(this.place), style));
    }
  }

  private showBadges({ drones, preview }: Scene, selected: number | null): void {
    const urgency = ({ view, state }: SceneDrone) =>
      4 * Number(view.sysid === selected) + 2 * Number(hasFlight(view)) + Number(isTrouble(state));
    const urgentFirst = drones.toSorted((a, b) => urgency(b) - urgency(a));
    const stationBadge = ({ view: { sysid }, station, state: { tone } }: SceneDrone): Badge[] => {
      const dot = { color: tone === 'alert' ? RED : BLUE, fillColor: WHITE };
      return station ? [{ sysid, latLng: this.place(station), className: `station ${tone}`, dot }] : [];
    };
    this.stationBadges.show(preview ? urgentFirst.flatMap(stationBadge) : []);
    this.droneBadges.show(
      urgentFirst.flatMap((drone) => {
        const [{ sysid, position }, { tone }] = [drone.view, drone.state];
        // A drone whose position is stale is never shown where it last was. Its empty station stands for it.
        if (!position) return preview ? [] : stationBadge(drone);
        const className = `drone ${tone}${sysid === selected ? ' selected' : ''}`;
        const dot = { color: tone === 'good' ? GREEN : INK, fillColor: TONE_COLOURS[tone] };
        return { sysid, latLng: this.place(position), className, dot };
      }),
    );
  }

  private showLine(path: LinePath, scene: Scene): void {
    const coverage = `${scene.filling} ${this.map.getZoom()} ${stretchLook(scene.covered)} / ${stretchLook(scene.dark)}`;
    this.shapes.want('line', `${this.pathCount}`, () => this.lineLayers.line(path));
    this.shapes.want('coverage', `${this.pathCount} ${coverage}`, () => this.lineLayers.coverage(path, scene));
  }
}
