import type { GeoPoint, Stretch } from '../../site/types.js';
import type { Plan, Station } from '../../planning/types.js';
import type { DroneView } from '../../station/types.js';
import { droneState, isFlying, type DroneState } from './drone-state.js';
import type { Status } from './feed.js';
import type { LinePath } from './line-path.js';

export interface SceneDrone {
  view: DroneView;
  state: DroneState;
  /** As it is being flown, or as the waiting plan has it. */
  station: Station | null;
  route: GeoPoint[];
}

/** What the map, the side view and the table show. */
export interface Scene {
  path: LinePath | null;
  /** It holds the zones and the profiles. */
  plan: Plan | null;
  drones: SceneDrone[];
  /** The drones' heights above the ground are known, and may differ from those above their pads. */
  overTerrain: boolean;
  /** Only where the line is meant to be covered. */
  dark: Stretch[];
  covered: Stretch[];
  /** The swarm is still on its way out. */
  filling: boolean;
  /** The stations and routes are those of a plan that has yet to be confirmed. */
  preview: boolean;
}

function complement(dark: Stretch[], lengthM: number): Stretch[] {
  const edges = [0, ...dark.flatMap(({ fromM, toM }) => [fromM, toM]), lengthM];
  return Array.from({ length: dark.length + 1 }, (_, index) => ({
    fromM: edges[2 * index]!,
    toM: edges[2 * index + 1]!,
  })).filter(({ fromM, toM }) => toM - fromM > 0.01);
}

export function sceneOf(status: Status, plan: Plan | null, path: LinePath | null): Scene {
  const { stage } = status;
  const preview = stage === 'planned' && plan !== null;
  const sorties = new Map(preview ? plan.sorties.map((sortie) => [sortie.sysid, sortie]) : []);
  return {
    path,
    plan,
    preview,
    overTerrain: status.drones.some(({ aboveGroundM }) => aboveGroundM !== undefined),
    filling: stage === 'launching',
    dark: preview ? plan.dark : stage === 'launching' || stage === 'holding' ? status.dark : [],
    covered: path && isFlying(stage) && status.coveredM > 0 ? complement(status.dark, path.lengthM) : [],
    drones: status.drones
      .toSorted((a, b) => a.sysid - b.sysid)
      .map((view) => ({
        view,
        state: droneState(view, stage),
        station: sorties.get(view.sysid)?.station ?? view.station,
        route: sorties.get(view.sysid)?.outbound ?? view.route,
      })),
  };
}
