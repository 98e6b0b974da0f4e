import * as L from 'leaflet';
import type { LatLon, Stretch } from '../../site/types.js';
import type { LinePath } from '../data/line-path.js';
import type { Scene } from '../data/scene.js';
import { darkMetres } from '../data/words.js';
import { GREEN, INK, RED, textIcon, WHITE, YELLOW } from './shapes.js';

const MOST_LABELS = 6;
const LABEL_ROOM_PX = { x: 130, y: 32 };

/** The line on the map, and which of it is covered. */
export class LineLayers {
  readonly renderer: L.Renderer;
  /** Above the drones' dots, which in a large fleet would hide a short gap. */
  private readonly darkRenderer: L.Renderer;

  constructor(
    private readonly map: L.Map,
    private readonly place: (point: LatLon) => L.LatLng,
  ) {
    map.createPane('line').style.zIndex = '450';
    map.createPane('dark').style.zIndex = '460';
    this.renderer = L.canvas({ pane: 'line', padding: 0.1 });
    this.darkRenderer = L.svg({ pane: 'dark' });
  }

  line(path: LinePath): L.Layer {
    const whole = [{ fromM: 0, toM: path.lengthM }];
    return L.layerGroup([
      this.stroke(path, whole, { color: WHITE, weight: 9 }),
      this.stroke(path, whole, { color: INK, weight: 4 }),
      label(this.place(path.pointAt(0)), 'line-start', 'Start', 0),
    ]);
  }

  /** While the line is still being filled, darkness is no news, and must not hide the drones that fly along it. */
  coverage(path: LinePath, { covered, dark, filling }: Scene): L.Layer {
    const renderer = filling ? this.renderer : this.darkRenderer;
    const [edge, weight] = filling ? [10, 6] : [20, 11];
    return L.layerGroup([
      this.stroke(path, covered, { color: GREEN, weight: 7, lineCap: 'butt' }),
      // Round ends keep the shortest gap visible at any zoom.
      this.stroke(path, dark, { renderer, color: RED, weight: edge }),
      this.stroke(path, dark, { renderer, color: YELLOW, weight, lineCap: 'butt' }),
      this.stroke(path, dark, { renderer, color: INK, weight, lineCap: 'butt', dashArray: '9 9' }),
      ...(filling ? [] : this.darkLabels(path, dark)),
    ]);
  }

  /** The longest first, and none on top of another. */
  private darkLabels(path: LinePath, dark: Stretch[]): L.Marker[] {
    const pixelAt = (alongM: number) => this.map.project(this.place(path.pointAt(alongM)));
    const labels: { pixel: L.Point; marker: L.Marker }[] = [];
    for (const gap of dark.toSorted((a, b) => b.toM - b.fromM - (a.toM - a.fromM))) {
      const middleM = (gap.fromM + gap.toM) / 2;
      const pixel = pixelAt(middleM);
      const crowds = ({ x, y }: L.Point) =>
        Math.abs(x - pixel.x) < LABEL_ROOM_PX.x && Math.abs(y - pixel.y) < LABEL_ROOM_PX.y;
      if (labels.some((other) => crowds(other.pixel))) continue;
      const heading = pixelAt(middleM + 0.5).subtract(pixel);
      const className = Math.abs(heading.y) > Math.abs(heading.x) ? 'dark-label beside' : 'dark-label';
      labels.push({ pixel, marker: label(this.map.unproject(pixel), className, `DARK ${darkMetres([gap])}`, 20_000) });
      if (labels.length === MOST_LABELS) break;
    }
    return labels.map(({ marker }) => marker);
  }

  private stroke(path: LinePath, stretches: Stretch[], style: L.PathOptions): L.Polyline {
    const points = stretches.map((stretch) => path.slice(stretch).map(this.place));
    return L.polyline(points, { renderer: this.renderer, interactive: false, ...style });
  }
}

function label(at: L.LatLng, className: string, text: string, zIndexOffset: number): L.Marker {
  return L.marker(at, { icon: textIcon(className, text), interactive: false, keyboard: false, zIndexOffset });
}
