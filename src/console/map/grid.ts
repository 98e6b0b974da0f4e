import * as L from 'leaflet';

const SQUARE_PX = 64;

/** Rules a bare map into squares, so that it still shows motion. Tiles would cost far more to draw without a GPU. */
export function addGrid(map: L.Map): void {
  const grid = L.polyline([], { color: '#dedccf', weight: 1, interactive: false }).addTo(map);
  const rule = () => {
    const view = map.getPixelBounds();
    const [from, to] = [view.min!.subtract(map.getSize()), view.max!.add(map.getSize())];
    const steps = (least: number, most: number) =>
      Array.from(
        { length: (most - least) / SQUARE_PX },
        (_, step) => (Math.ceil(least / SQUARE_PX) + step) * SQUARE_PX,
      );
    const at = (x: number, y: number) => map.unproject([x, y]);
    grid
      .bringToBack()
      .setLatLngs([
        ...steps(from.x, to.x).map((x) => [at(x, from.y), at(x, to.y)]),
        ...steps(from.y, to.y).map((y) => [at(from.x, y), at(to.x, y)]),
      ]);
  };
  map.on('moveend', rule);
  rule();
}
