import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { useConsole } from '../context.js';
import { isFlying } from '../data/drone-state.js';
import { baseLayer } from './base-layer.js';
import { FieldMap } from './field-map.js';
import { addGrid } from './grid.js';

export function MapView({ children }: { children: ComponentChildren }) {
  const { scene, selected, select, sketch, setSketch, attempt, status, staleS } = useConsole();
  const container = useRef<HTMLDivElement>(null);
  const field = useRef<FieldMap>(null);

  useLayoutEffect(() => {
    const map = (field.current = new FieldMap(container.current!, { onSelect: select, onSketch: setSketch }));
    const observer = new ResizeObserver(() => map.resized());
    observer.observe(container.current!);
    void attempt(async () => {
      const tiles = await baseLayer();
      if (tiles) tiles.addTo(map.map);
      else addGrid(map.map);
    });
    return () => {
      observer.disconnect();
      map.map.remove();
    };
  }, []);
  useEffect(() => field.current!.show(scene, selected), [scene, selected]);
  useEffect(() => field.current!.sketch.show(sketch), [sketch]);

  return (
    <section class="map-panel" aria-label="Map">
      <div class="map live-data" ref={container} />
      {!scene.path && !sketch && <p class="map-hint">Drop a line file here, or draw the line</p>}
      {staleS !== null && (
        <p class="not-live">
          <b>NOT LIVE</b>
          {isFlying(status.stage) && 'If the daemon is down, each drone that is not paused flies its own mission home.'}
        </p>
      )}
      <div class="map-tools">
        <button aria-label="Zoom in" onClick={() => field.current!.zoomBy(1)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => field.current!.zoomBy(-1)}>
          −
        </button>
        <button class="fit" title="Show the line and every drone" onClick={() => field.current!.fit()}>
          Fit
        </button>
      </div>
      <p class="legend">
        <span class="key planned" /> planned <span class="key ground" /> down <span class="key moving" /> flying{' '}
        <span class="key good" /> on station <span class="key alert" /> trouble <span class="key dark" /> dark{' '}
        <b>↑ N</b>
      </p>
      {children}
    </section>
  );
}
