import * as L from 'leaflet';
import type { Plan } from '../../planning/types.js';
import type { LatLon } from '../../site/types.js';
import { RED } from './shapes.js';

/** What a zone closes is shaded. The edge of one to stay in is dashed, and so is one that leaves air under or over it. */
export function zoneLayer({ site, sorties, spares }: Plan, place: (point: LatLon) => L.LatLng): L.Layer {
  const drones = [...sorties.map(({ drone }) => drone), ...spares];
  const zones = [...(site?.zones ?? []), ...drones.flatMap(({ fence }) => fence ?? [])];
  // A fleet mostly carries one fence.
  const distinct = new Map(zones.map((zone) => [JSON.stringify(zone), zone]));
  const layers = [...distinct.values()].flatMap(({ keep, shapes, floorM, ceilingM }) => {
    const isWhole = keep === 'out' && floorM === null && ceilingM === null;
    const style = {
      color: RED,
      weight: keep === 'in' ? 3 : 2,
      dashArray: isWhole ? undefined : '10 6',
      fill: keep === 'out',
      fillOpacity: isWhole ? 0.25 : 0.1,
      interactive: false,
    };
    return shapes.map((shape) =>
      shape.kind === 'circle'
        ? L.circle(place(shape.centre), { ...style, radius: shape.radiusM })
        : L.polygon(
            [shape.outline, ...shape.holes].map((ring) => ring.map(place)),
            style,
          ),
    );
  });
  return L.layerGroup(layers);
}
