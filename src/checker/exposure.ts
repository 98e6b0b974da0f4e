// A failsafe can fire at any moment, so no timetable helps: two drones are safe only if their paths never come near.
import type { Drone, Plan, Sortie } from '../planning/types.js';
import type { FailsafeAction, Failsafes } from '../separation/failsafes.js';
import { Chart } from './chart.js';
import { track, tracksComeWithin, type Point, type Track } from './geometry.js';
import { clearanceOf, rulesOn, type Terms } from './terms.js';
import { POSITION_TOLERANCE_M } from './tolerances.js';

export interface ExposedPair {
  /** The lower comes first. */
  sysids: [number, number];
  /** Whether one failsafe can take a drone to where the other hovers, or both must be on their way down. */
  kind: 'hovering' | 'both-returning';
}

/** ArduCopter as it is delivered. */
const STOCK: Failsafes = {
  actions: { radio: 'straight-home', station: 'none', lowBattery: 'none', criticalBattery: 'none', estimator: 'land' },
  returnMark: 'none',
  returnHeightM: 15,
  returnClimbM: 0,
  returnConeSlope: 3,
};
const FLATTEST_CONE = 0.5;

/** Everywhere that a drone on station may go with no ground station. */
interface Reach {
  sysid: number;
  station: Track;
  onFailsafe: Track[];
  /** It flies this when its hold ends. */
  wayHome: Track;
}

/**
 * The pairs that may lose their separation if failsafes fire on station while the ground station is dead. Every other
 * pair keeps the clearance, whichever fire and whenever they do. `plan` must have passed `checkPlan`.
 */
export function exposedPairs({ sorties }: Pick<Plan, 'sorties'>, terms: Terms): ExposedPair[] {
  const stationed = sorties.filter(({ station }) => station).sort((a, b) => a.sysid - b.sysid);
  if (stationed.length === 0) return [];
  const chart = new Chart(stationed[0]!.station!, terms.site);
  const reaches = stationed.map((sortie) => reachOf(sortie, chart));
  const limitM = clearanceOf(rulesOn(terms)) - POSITION_TOLERANCE_M;
  const nears = ({ onFailsafe }: Reach, ...others: Track[]): boolean =>
    onFailsafe.some((path) => others.some((other) => tracksComeWithin(path, other, limitM)));

  return reaches.flatMap((a, index) =>
    reaches.slice(index + 1).flatMap((b): ExposedPair[] => {
      const sysids: [number, number] = [a.sysid, b.sysid];
      if (nears(a, b.station) || nears(b, a.station)) return [{ sysids, kind: 'hovering' }];
      if (nears(a, b.wayHome, ...b.onFailsafe) || nears(b, a.wayHome)) return [{ sysids, kind: 'both-returning' }];
      return [];
    }),
  );
}

function reachOf({ sysid, drone, station, outbound, homebound }: Sortie, chart: Chart): Reach {
  const project = chart.projectFor(drone);
  const [from, pad] = [project(station!), chart.homeOf(drone)];
  const { actions, returnMark } = drone.failsafes ?? STOCK;
  const wayHome = track(homebound.flat().map(project));
  const pathsOf = (action: FailsafeAction): Track[] => {
    switch (action) {
      case 'none':
        return [];
      case 'straight-home':
        return [track(straightHome(from, pad, drone))];
      case 'return-path':
        return returnMark === 'none' ? pathsOf('straight-home') : [wayHome];
      case 'retrace':
        return [track(outbound.map(project))];
      case 'land':
        return [track([from, chart.under(from)])];
    }
  };
  // A drone whose estimator has failed drifts with the wind, so nothing can be proved of that failsafe.
  const foreseen = new Set([actions.radio, actions.station, actions.lowBattery, actions.criticalBattery]);
  return { sysid, station: track([from]), onFailsafe: [...foreseen].flatMap(pathsOf), wayHome };
}

/** RTL climbs to its set height, unless the cone over the pad or the fence is lower. It never descends first. */
export function straightHome(from: Point, pad: Point, { failsafes = STOCK, ceilingM = Infinity }: Drone): Point[] {
  const { returnHeightM, returnClimbM, returnConeSlope } = failsafes;
  const awayM = Math.hypot(from.x - pad.x, from.y - pad.y);
  const coneM = returnConeSlope < FLATTEST_CONE ? Infinity : awayM * returnConeSlope;
  const wantedM = Math.max(from.z + returnClimbM, pad.z + Math.min(returnHeightM, coneM));
  const z = Math.max(from.z, Math.min(wantedM, pad.z + ceilingM));
  return [from, { ...from, z }, { ...pad, z }, pad];
}
