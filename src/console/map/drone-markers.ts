import * as L from 'leaflet';
import type { LatLon } from '../../planning/types.js';
import { hasFlight, isTrouble } from '../data/drone-state.js';
import type { SceneDrone } from '../data/scene.js';
import { textIcon } from './shapes.js';

/** A marker nearer than this to one that shows its number shrinks to a dot. */
const labelRoomPx = (droneCount: number) => (droneCount > 40 ? 60 : 26);

export class DroneMarkers {
  private readonly markers = new Map<number, { marker: L.Marker; badge: HTMLElement; zIndex: number }>();

  constructor(
    private readonly map: L.Map,
    private readonly onSelect: (sysid: number) => void,
  ) {}

  show(drones: SceneDrone[], selected: number | null, place: (point: LatLon) => L.LatLng): void {
    const urgency = ({ view, state }: SceneDrone) =>
      4 * Number(view.sysid === selected) + 2 * Number(hasFlight(view)) + Number(isTrouble(state));
    const placed = drones.filter(({ view }) => view.position).sort((a, b) => urgency(b) - urgency(a));
    const labelled: L.Point[] = [];
    for (const drone of placed) {
      const { sysid, position } = drone.view;
      const latLng = place(position!);
      const pixel = this.map.latLngToLayerPoint(latLng);
      const crowded = labelled.some(
        ({ x, y }) => Math.max(Math.abs(x - pixel.x), Math.abs(y - pixel.y)) < labelRoomPx(placed.length),
      );
      if (!crowded) labelled.push(pixel);

      const entry = this.markers.get(sysid) ?? this.add(sysid, latLng);
      if (!this.map.latLngToLayerPoint(entry.marker.getLatLng()).equals(pixel)) entry.marker.setLatLng(latLng);
      const zIndex = crowded ? 0 : 10_000;
      if (zIndex !== entry.zIndex) entry.marker.setZIndexOffset((entry.zIndex = zIndex));
      const size = crowded ? ' dot' : sysid > 99 ? ' long' : '';
      const className = `drone ${drone.state.tone}${size}${sysid === selected ? ' selected' : ''}`;
      if (entry.badge.className !== className) entry.badge.className = className;
    }

    // A drone whose position is stale is nowhere on the map, and never where it last was.
    const shown = new Set(placed.map(({ view }) => view.sysid));
    for (const [sysid, { marker }] of this.markers) {
      if (shown.has(sysid)) continue;
      marker.remove();
      this.markers.delete(sysid);
    }
  }

  private add(sysid: number, latLng: L.LatLng) {
    const icon = textIcon('drone', String(sysid));
    const marker = L.marker(latLng, { icon, keyboard: false }).addTo(this.map);
    marker.on('click', () => this.onSelect(sysid));
    const entry = { marker, badge: icon.options.html as HTMLElement, zIndex: 0 };
    this.markers.set(sysid, entry);
    return entry;
  }
}
