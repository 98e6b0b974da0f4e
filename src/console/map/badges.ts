import * as L from 'leaflet';
import { textIcon } from './shapes.js';

export interface Badge {
  sysid: number;
  latLng: L.LatLng;
  className: string;
  /** Its look where there is no room for its number. */
  dot: L.PathOptions;
}

/** The least distance between two numbers. A large fleet gets more, or its numbers would hide the line. */
const roomPx = (count: number) => (count > 40 ? 60 : 26);
const DOT_RADIUS_PX = 4;

/** Numbered markers where there is room, and dots on a canvas for the rest: hundreds of elements would be slow. */
export class Badges {
  private readonly shown = new Map<number, L.Marker | L.CircleMarker>();

  constructor(
    private readonly map: L.Map,
    private readonly renderer: L.Renderer,
    private readonly zIndexOffset: number,
    private readonly onSelect: (sysid: number) => void,
  ) {}

  /** The first have the first claim to a number. */
  show(badges: Badge[]): void {
    const room = roomPx(badges.length);
    const inView = this.map.getBounds().pad(0.1);
    const numbered: L.Point[] = [];
    for (const badge of badges) {
      const pixel = this.map.latLngToLayerPoint(badge.latLng);
      const crowds = ({ x, y }: L.Point) => Math.max(Math.abs(x - pixel.x), Math.abs(y - pixel.y)) < room;
      if (inView.contains(badge.latLng) && !numbered.some(crowds)) {
        numbered.push(pixel);
        this.showNumber(badge);
      } else this.showDot(badge);
    }

    const wanted = new Set(badges.map(({ sysid }) => sysid));
    for (const [sysid, layer] of this.shown) {
      if (wanted.has(sysid)) continue;
      layer.remove();
      this.shown.delete(sysid);
    }
  }

  private showNumber({ sysid, latLng, className }: Badge): void {
    const known = this.shown.get(sysid);
    const marker = known instanceof L.Marker ? known : this.newMarker(sysid, latLng);
    const element = marker.getElement()!.firstElementChild!;
    const classes = sysid > 99 ? `${className} long` : className;
    if (element.className !== classes) element.className = classes;
    marker.setLatLng(latLng);
  }

  private showDot({ sysid, latLng, dot }: Badge): void {
    const known = this.shown.get(sysid);
    const options = { renderer: this.renderer, radius: DOT_RADIUS_PX, weight: 1.5, fillOpacity: 1 };
    const marker = known instanceof L.CircleMarker ? known : this.replace(sysid, L.circleMarker(latLng, options));
    marker.setLatLng(latLng).setStyle(dot).bringToFront();
  }

  private newMarker(sysid: number, latLng: L.LatLng): L.Marker {
    const options = { icon: textIcon('', String(sysid)), keyboard: false, zIndexOffset: this.zIndexOffset };
    return this.replace(sysid, L.marker(latLng, options));
  }

  private replace<Layer extends L.Marker | L.CircleMarker>(sysid: number, layer: Layer): Layer {
    this.shown.get(sysid)?.remove();
    this.shown.set(sysid, layer);
    layer.addTo(this.map).on('click', () => this.onSelect(sysid));
    return layer;
  }
}
