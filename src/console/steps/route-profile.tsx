import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Profiles, SideView } from '../../planning/types.js';
import { elevationRange, greatestClimb } from '../../side-view.js';
import { useConsole } from '../context.js';
import { metres } from '../data/words.js';

const [WIDTH, HEIGHT] = [356, 124];
const [LEFT, RIGHT, TOP, BOTTOM] = [50, 352, 8, 104];

/** The way out and then the way home, on one axis, with the station between them. */
function Picture({ sysid, outbound, homebound }: Profiles['routes'][number]) {
  const [outM = 0, homeM = 0] = [outbound, homebound].map(({ ground }) => ground.at(-1)?.[0]);
  const joined = (part: keyof SideView): SideView['path'] => [
    ...outbound[part],
    ...homebound[part].map(([alongM, elevationM]): [number, number] => [outM + alongM, elevationM]),
  ];
  const [ground, path] = [joined('ground'), joined('path')];
  const [lowM, highM] = elevationRange([...ground, ...path]);
  const x = (alongM: number) => LEFT + (alongM / (outM + homeM || 1)) * (RIGHT - LEFT);
  const y = (elevationM: number) => BOTTOM - 4 - ((elevationM - lowM) / (highM - lowM || 1)) * (BOTTOM - 4 - TOP);
  const pixels = (points: SideView['path']) =>
    points.map(([alongM, elevationM]) => `${x(alongM)},${y(elevationM)}`).join(' ');
  const station = outbound.path.at(-1);
  const label = `Drone ${sysid}'s routes over the ground, between ${metres(lowM)} and ${metres(highM)} above sea level`;
  return (
    <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={label}>
      <polygon class="ground" points={`${LEFT},${BOTTOM} ${pixels(ground)} ${RIGHT},${BOTTOM}`} />
      <polyline class="route" points={pixels(path)} />
      {station && <circle cx={x(station[0])} cy={y(station[1])} r="5" />}
      {[lowM, highM].map((elevationM, index) => (
        <text key={index} x={LEFT - 5} y={y(elevationM) + 4} text-anchor="end">
          {metres(elevationM)}
        </text>
      ))}
      <text x={LEFT} y={HEIGHT - 4}>
        Out, {metres(outM)}
      </text>
      <text x={RIGHT} y={HEIGHT - 4} text-anchor="end">
        Home, {metres(homeM)}
      </text>
    </svg>
  );
}

/** One drone's routes from the side: at first the one with most to climb, and then whichever the operator picks. */
export function RouteProfile({ profiles }: { profiles: Profiles }) {
  const { selected } = useConsole();
  const [chosen, choose] = useState(selected);
  useEffect(() => void (selected !== null && choose(selected)), [selected]);

  return useMemo(() => {
    const steepest = greatestClimb(profiles)?.sysid;
    const routeOf = (sysid?: number | null) => profiles.routes.find((route) => route.sysid === sysid);
    const shown = routeOf(chosen) ?? routeOf(steepest);
    if (!shown) return null;
    return (
      <div class="route-profile">
        <label class="inline">
          Routes of
          <select onChange={(event) => choose(Number(event.currentTarget.value))}>
            {profiles.routes
              .toSorted((a, b) => a.sysid - b.sysid)
              .map(({ sysid }) => (
                <option key={sysid} value={sysid} selected={sysid === shown.sysid}>
                  Drone {sysid}
                  {sysid === steepest && ', with most to climb'}
                </option>
              ))}
          </select>
        </label>
        <Picture {...shown} />
      </div>
    );
  }, [profiles, chosen]);
}
