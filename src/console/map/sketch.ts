import * as L from 'leaflet';
import type { LatLon } from '../../site/types.js';
import { lonNear } from '../data/line-path.js';
import { BLUE, textIcon } from './shapes.js';

const asLatLon = ({ lat, lng }: L.LatLng): LatLon => ({ lat, lon: lonNear(lng, 0) });

/** A line that is being drawn: a tap adds a point, and points can be dragged. */
export class Sketch {
  private readonly layers: L.LayerGroup;
  private points: LatLon[] | null = null;

  constructor(
    private readonly map: L.Map,
    private readonly onChange: (points: LatLon[]) => void,
  ) {
    this.layers = L.layerGroup().addTo(map);
    map.on('click', ({ latlng }) => this.points && onChange([...this.points, asLatLon(latlng)]));
  }

  show(points: LatLon[] | null): void {
    if (points === this.points) return;
    this.points = points;
    this.layers.clearLayers();
    this.map.getContainer().classList.toggle('drawing', points !== null);
    if (points) this.map.doubleClickZoom.disable();
    else this.map.doubleClickZoom.enable();
    if (!points) return;

    const latLngs = points.map(({ lat, lon }) => L.latLng(lat, lonNear(lon, this.map.getCenter().lng)));
    const line = L.polyline(latLngs, { color: BLUE, weight: 5, interactive: false }).addTo(this.layers);
    latLngs.forEach((latLng, index) => {
      const handle = L.marker(latLng, { icon: textIcon('handle', ''), draggable: true, zIndexOffset: 30_000 });
      handle.on('drag', () => line.setLatLngs(latLngs.with(index, handle.getLatLng())));
      handle.on('dragend', () => this.onChange(points.with(index, asLatLon(handle.getLatLng()))));
      handle.addTo(this.layers);
    });
  }
}
