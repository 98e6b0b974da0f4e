import { fresh } from '../../autopilot/telemetry/fresh.js';
import type { Drone } from '../../planning/types.js';
import { groundDistance } from '../../site/geometry.js';
import { crowderOf, isWander, parkedDrones, plannedDrones } from '../clearance/parked.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isAloft } from '../vehicle/conduct.js';
import { Spells } from '../vehicle/spells.js';

/** The spares that could launch now: those that are ready, and that stand far enough from the others. */
export class Spares {
  private readonly crowded: Spells<string>;
  private readonly said = new Set<number>();

  constructor(private readonly context: Context) {
    this.crowded = new Spells(context.now);
  }

  ready(): Drone[] {
    const { context } = this;
    const { swarm, roster, line, fleet, members } = context;
    const spares = [...swarm.drones].flatMap(([sysid, { is }]) => (is === 'spare' && roster.readyDrone(sysid)) || []);
    if (spares.length === 0) return [];
    // One that is switched off may have been carried away, unless it came down during this deployment.
    const parked = parkedDrones(context).filter(({ sysid }) => {
      const state = fleet.vehicle(sysid)?.state;
      return swarm.drones.get(sysid)?.is === 'down' || (state && fresh(state, 'position', context.now()));
    });
    const landing = [...members.values()]
      .filter(({ state }) => isAloft(state))
      .map(({ sysid, course, track }) => ({ sysid, at: course.touchdown, accuracyM: track.errors.accuracyM }));
    const [others, planned] = [[...parked, ...landing], plannedDrones(context)];

    return spares.flatMap((spare) => {
      const { sysid, accuracyM = 0 } = spare;
      const crowderAt = ({ pad }: Drone) =>
        crowderOf(swarm.job.site, { sysid, at: line.frame.toLocal(pad), accuracyM }, others);
      const crowder = crowderAt(spare);
      // A fix that has only wandered towards a neighbour gives way to the one that the plan took.
      const { pad } = planned.get(sysid) ?? spare;
      const asPlanned = { ...spare, pad, position: { ...pad, altitudeM: 0 } };
      const offM = groundDistance(line.frame.toLocal(pad), line.frame.toLocal(spare.pad));
      const roomy = crowder ? isWander(offM, accuracyM) && !crowderAt(asPlanned) && asPlanned : spare;
      this.note(sysid, roomy ? undefined : crowder);
      return roomy || [];
    });
  }

  private note(sysid: number, crowder: ReturnType<typeof crowderOf>): void {
    const { announce, roster } = this.context;
    const lastedMs = this.crowded.note(String(sysid), crowder !== undefined);
    if (!crowder) this.said.delete(sysid);
    if (!crowder || lastedMs < LIMITS.repeatAlertMs || this.said.has(sysid)) return;
    this.said.add(sysid);
    const message = `${roster.label(sysid)} is no spare while it stands so near drone ${crowder.sysid} or its pad. At the accuracy that they report, keep them ${Math.ceil(crowder.spacingM)} m apart.`;
    announce('separation', 'warning', message, { sysid });
  }
}
