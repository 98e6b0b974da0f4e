import { useEffect, useRef } from 'preact/hooks';
import { useConsole } from '../context.js';
import { stretchList } from '../data/words.js';
import { SideViewPainter, type PaintedDrone } from './side-view-painter.js';

const TOUCH_PX = 24;

export function SideView() {
  const { scene, selected, select } = useConsole();
  const canvas = useRef<HTMLCanvasElement>(null);
  const painted = useRef<PaintedDrone[]>([]);
  const size = useRef({ width: 0, height: 0 });
  const paint = useRef(() => {});

  paint.current = () => {
    const { width, height } = size.current;
    // Setting the size also clears it.
    Object.assign(canvas.current!, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.current!.getContext('2d')!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    painted.current =
      scene.path && width > 0 ? new SideViewPainter(pen, size.current, scene, scene.path).paint(selected) : [];
  };
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      size.current = entry!.contentRect;
      paint.current();
    });
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, []);
  useEffect(() => paint.current(), [scene, selected]);

  const pick = ({ offsetX, offsetY }: MouseEvent) => {
    const away = ({ x, y }: PaintedDrone) => Math.hypot(x - offsetX, y - offsetY);
    const [nearest] = painted.current.toSorted((a, b) => away(a) - away(b));
    if (nearest && away(nearest) < TOUCH_PX) select(nearest.sysid);
  };
  const label = `Side view of the line${scene.plan?.profiles ? ' and its ground, above sea level' : ''}.${scene.dark.length > 0 ? ` Dark: ${stretchList(scene.dark)}.` : ''}`;
  return (
    <section class="side-view" aria-label="Side view">
      <canvas class="live-data" role="img" aria-label={label} ref={canvas} onClick={pick} />
      {!scene.path && <p class="empty">The line will be shown here from the side.</p>}
    </section>
  );
}
