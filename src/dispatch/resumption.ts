// What a restarted station does before it treats a deployment as its own again. The wall clock may have been set
// meanwhile, so it is the vehicles' clocks that say how long the station was away, and whether this is the same flight.
import type { Clearances } from './clearance/clearances.js';
import { surelyDownAtMs } from './clearance/whereabouts.js';
import type { Context } from './context.js';
import type { Healing } from './coverage/healing.js';
import { LIMITS } from './limits.js';
import { named } from './named.js';
import type { Proposals } from './proposals.js';
import { isOnPad } from './vehicle/conduct.js';
import { flatAtMs } from './vehicle/endurance.js';
import { handOver } from './vehicle/handover.js';
import type { Member } from './vehicle/member.js';

/** No flight lasts this many times what its battery was planned to give. */
const LONGEST_FLIGHT_FACTOR = 2;

export class Resumption {
  /** No drone has yet been found on its flight, so the deployment may be over already. */
  pending = true;
  private readonly launched: Member[];
  private readonly unidentified: Set<Member>;
  private readonly lastRecordMs: number;

  constructor(
    private readonly context: Context,
    private readonly parts: { healing: Healing; proposals: Proposals; clearances: Clearances },
  ) {
    this.lastRecordMs = context.swarm.lastRecordMs;
    this.launched = [...context.members.values()].filter(({ state }) => !isOnPad(state));
    this.unidentified = new Set(this.launched);
    parts.healing.mayLaunch = false;
    context.decide({ type: 'restarted' });
    const sysids = this.launched.map(({ sysid }) => sysid);
    const out = sysids.length > 0 ? `Looking for ${named('drone', sysids)}.` : 'No drone was in the air.';
    context.announce('resumed', 'warning', `Resuming an unfinished deployment from its journal. ${out}`, {
      data: { sysids },
    });
  }

  /** Before anything else is decided about a drone that has just been heard. */
  tick(): void {
    const { context } = this;
    for (const member of this.unidentified) {
      const heard = context.fleet.vehicle(member.sysid)?.state;
      if (context.members.get(member.sysid) !== member) this.unidentified.delete(member);
      else if (heard?.heartbeat?.value.armed && heard.position) {
        this.unidentified.delete(member);
        this.identify(member, heard.position.value.bootMs, heard.position.atMs - heard.position.value.lateMs);
      }
    }
  }

  private identify(member: Member, bootMs: number, atMs: number): void {
    const { context } = this;
    const anchor = context.swarm.sighted.get(member.sysid);
    const longestMs = LONGEST_FLIGHT_FACTOR * (flatAtMs(member) - member.flight.startedAtMs);
    // Of one that had only been told to arm the journal has no clock, and its mission alone tells.
    const awayMs = anchor ? bootMs - anchor.bootMs : 0;
    if (awayMs < 0 || awayMs > longestMs) {
      return handOver(context, member, 'station', 'it is on another flight than the one in the journal');
    }
    if (!this.pending) return;
    this.pending = false;
    const byMs = anchor ? Math.round(atMs - anchor.atMs - awayMs) : 0;
    if (Math.abs(byMs) > LIMITS.clockStepMs) {
      context.decide({ type: 'clock-stepped', byMs });
      const message = `This computer's clock is ${Math.abs(byMs / 1000).toFixed(0)} s ${byMs > 0 ? 'ahead of' : 'behind'} the journal's. The drones' own clocks are used.`;
      context.announce('resumed', 'warning', message, { data: { clockStepS: byMs / 1000 } });
    }
    this.askToLaunch();
  }

  private askToLaunch(): void {
    const { swarm } = this.context;
    const those = (name: string) => [...swarm.drones].flatMap(([sysid, { is }]) => (is === name ? sysid : []));
    const [queued, spares] = [those('unconfirmed'), those('spare')];
    if (swarm.recalled || queued.length + spares.length === 0) {
      this.parts.healing.mayLaunch = true;
      return;
    }
    const wishes = [
      queued.length > 0 && `launch ${named('drone', queued)}, which had not left`,
      spares.length > 0 && `let ${named('spare', spares)} launch when needed`,
    ];
    const sysids = [...queued, ...spares];
    const message = `${wishes.filter(Boolean).join(', and ')}.`;
    this.parts.proposals.offer({ kind: 'resume-launch', message, sysids, dark: [] }, (accepted) =>
      this.answer(sysids, accepted),
    );
  }

  private answer(sysids: number[], accepted: boolean): void {
    const { context, parts } = this;
    parts.healing.mayLaunch = true;
    for (const sysid of sysids) {
      const member = context.members.get(sysid);
      const is = context.swarm.drones.get(sysid)?.is;
      if (!accepted && (is === 'unconfirmed' || is === 'spare')) context.decide({ type: 'dropped-out', sysid });
      else if (accepted && is === 'unconfirmed') {
        parts.clearances.waiveTimetable(member!);
        context.assign(member!.sortie);
      }
    }
  }

  /** Every drone that had left is found on the ground, or has long been due there. */
  get foundOver(): boolean {
    const { context } = this;
    const longGone = (member: Member) =>
      member.track.spells.lastedMs('silent') > context.settings.flight.healAfterS * 1000 &&
      surelyDownAtMs(member) < context.now();
    return this.pending && [...context.members.values()].every((member) => isOnPad(member.state) || longGone(member));
  }

  /** Whether the drones have only just flown this deployment, so that flying it now would be a repeat. */
  async wasJustFlown(signal: AbortSignal): Promise<boolean> {
    const { fleet, now, swarm } = this.context;
    const member = this.launched.find(
      ({ sysid }) => fleet.vehicle(sysid) && swarm.landings.some((it) => it.sysid === sysid),
    );
    if (now() - this.lastRecordMs > LIMITS.earlierOutingMs) return false;
    if (!member) return swarm.anyArmed;
    return fleet
      .vehicle(member.sysid)!
      .hasMission(member.flight.mission.items, signal)
      .catch(() => true);
  }
}
