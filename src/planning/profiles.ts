import { between, groundDistance, groundLength, type Vec3 } from '../site/geometry.js';
import type { Ground } from '../site/ground.js';
import type { Line } from '../site/line.js';
import type { Flight } from './routing/flights.js';
import type { Profiles, SideView } from './types.js';

/** How many samples of the ground each is drawn from. */
const SAMPLES = { line: 300, route: 50 };

const pair = (alongM: number, z: number): [number, number] => [Math.round(10 * alongM) / 10, Math.round(10 * z) / 10];

function sideViewOf(path: Vec3[], ground: Ground): SideView {
  const spacingM = groundLength(path) / SAMPLES.route;
  const view: SideView = { ground: [pair(0, ground.elevationAt(path[0]!))], path: [pair(0, path[0]!.z)] };
  let doneM = 0;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path[i - 1]!, path[i]!];
    const lengthM = groundDistance(from, to);
    const steps = lengthM > 0 ? Math.ceil(lengthM / spacingM) : 0;
    for (let step = 1; step <= steps; step++) {
      view.ground.push(pair(doneM + (lengthM * step) / steps, ground.elevationAt(between(from, to, step / steps))));
    }
    doneM += lengthM;
    view.path.push(pair(doneM, to.z));
  }
  return view;
}

export function profilesOf(flights: Flight[], line: Line, ground: Ground): Profiles {
  const stations = flights.map(({ placement }) => placement!).sort((a, b) => a.alongM - b.alongM);
  const alongsM = Array.from({ length: SAMPLES.line + 1 }, (_, step) => (line.lengthM * step) / SAMPLES.line);
  return {
    line: {
      ground: alongsM.map((alongM) => pair(alongM, ground.elevationAt(line.pointAt(alongM)))),
      path: stations.map(({ alongM, point }) => pair(alongM, point.z)),
    },
    routes: flights.map(({ aircraft, outbound, homebound }) => ({
      sysid: aircraft.sysid,
      outbound: sideViewOf(outbound, ground),
      homebound: sideViewOf(
        homebound.flatMap((leg, index) => leg.slice(Math.min(index, 1))),
        ground,
      ),
    })),
  };
}
