import * as L from 'leaflet';
import type { Tone } from '../data/drone-state.js';

/** The style sheet's colours, which a canvas cannot read. */
export const INK = '#101820';
export const WHITE = '#ffffff';
export const GREEN = '#00753a';
export const BLUE = '#0b4fc4';
export const RED = '#c4101c';
export const YELLOW = '#ffd400';
export const TONE_COLOURS: Record<Tone, string> = {
  good: GREEN,
  moving: BLUE,
  ground: WHITE,
  warning: YELLOW,
  alert: RED,
};

/** Leaflet takes a string as HTML, so all text goes in by this. */
export function textIcon(className: string, text: string): L.DivIcon {
  const html = Object.assign(document.createElement('span'), { className, textContent: text });
  return L.divIcon({ html, className: 'map-icon', iconSize: [0, 0] });
}

/** Layers by key, each built again only when what it shows has changed. */
export class KeyedLayers {
  private readonly layers = new Map<string, { look: string; layer: L.Layer }>();
  private readonly wanted = new Set<string>();

  constructor(private readonly map: L.Map) {}

  want(key: string, look: string, build: () => L.Layer): void {
    this.wanted.add(key);
    const known = this.layers.get(key);
    if (known?.look === look) return;
    known?.layer.remove();
    this.layers.set(key, { look, layer: build().addTo(this.map) });
  }

  /** Removes whatever has not been wanted since the last sweep. */
  sweep(): void {
    for (const [key, { layer }] of this.layers) {
      if (this.wanted.has(key)) continue;
      layer.remove();
      this.layers.delete(key);
    }
    this.wanted.clear();
  }
}
