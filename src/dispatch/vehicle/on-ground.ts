// Drones with no flight: spares that someone has laid hands on, and ends that come to light late.
import { fresh } from '../../autopilot/telemetry/fresh.js';
import { sightingFrom } from '../clearance/strangers.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isOnPad } from './conduct.js';
import { dropOut } from './handover.js';
import { announceEnd, endAt, endFlight } from './touchdown.js';

export class GroundWatch {
  /** Counted from when a spare is first ready: its release may come before the restart of a battery swap is noticed. */
  private readonly ready = new Set<number>();

  constructor(private readonly context: Context) {}

  tick(): void {
    const { context } = this;
    for (const [sysid, state] of context.swarm.drones) {
      const heard = context.fleet.vehicle(sysid)?.state;
      const armed = heard && fresh(heard, 'heartbeat', context.now())?.armed;
      if (state.is !== 'spare') this.ready.delete(sysid);
      else if (armed) this.ground(sysid, 'was armed by someone else');
      else if (!this.ready.has(sysid) && context.roster.readyDrone(sysid)) this.ready.add(sysid);

      const landing =
        state.is === 'down' && state.end === 'unknown' && context.swarm.landings.findLast((it) => it.sysid === sysid);
      if (!landing || armed !== false || !fresh(heard!, 'position', context.now())) continue;
      const [sighting, pad] = [sightingFrom(context, heard!, landing.pad)!, context.line.frame.toLocal(landing.pad)];
      announceEnd(context, sysid, endAt(sighting, pad), sighting, pad);
    }
  }

  rebooted(sysid: number): void {
    const { context } = this;
    const member = context.members.get(sysid);
    if (!member) return this.ready.has(sysid) ? this.ground(sysid, 'has restarted') : undefined;
    if (isOnPad(member.state))
      return member.state.is === 'unconfirmed' ? undefined : dropOut(context, member, 'it has restarted');
    // An autopilot that restarts in the air has stopped its motors.
    const { last, spells } = member.track;
    const wasFlying = last && last.heightM > LIMITS.stoppableAboveM && member.track.previous !== undefined;
    if (wasFlying && spells.lastedMs('unreported') < (1000 * last.heightM) / member.course.flyer.airframe.descentMps) {
      endFlight(context, member, 'crashed');
    }
  }

  private ground(sysid: number, what: string): void {
    const { decide, announce, roster } = this.context;
    this.ready.delete(sysid);
    decide({ type: 'dropped-out', sysid });
    announce('dropped-out', 'warning', `${roster.label(sysid)} ${what}. It is no spare until you release it.`, {
      sysid,
    });
  }
}
