// Who may move now. Every drone that is ready to move asks for the path that it would fly, and none moves unasked.
import { straightHomePath } from '../../separation/failsafes.js';
import { landing, latestEndMs } from '../../separation/reach.js';
import { groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { shouldTurnRound } from '../vehicle/aim.js';
import { isAloft, isHolding, isHomebound } from '../vehicle/conduct.js';
import { spareS } from '../vehicle/endurance.js';
import { leaveToAutopilot } from '../vehicle/handover.js';
import type { Member } from '../vehicle/member.js';
import { heedsOf, type Occupant } from './airspace.js';
import { arbitrate, type Applicant } from './interlock.js';
import { squatterOn } from './landing.js';
import { isInZone, nearsZone } from './zones.js';

interface Wish {
  member: Member;
  to: 'launch' | 'fly-leg' | 'rejoin' | 'land' | 'straight-home';
  path: Vec3[];
}

/** A drone that has only just been told to give way is at rest because it has not yet begun to. */
const GIVING_WAY_STARTS_MS = 3000;

export function clearanceM({ swarm: { job } }: Context): number {
  return apartM(job, 1) - Math.min(LIMITS.clearanceToleranceM, job.rules.trackingMarginM / 2);
}

export function applicantFor(member: Member, path: Vec3[], nowMs: number): Applicant {
  const byMs = latestEndMs(path, nowMs, member.course.flyer);
  return { sysid: member.sysid, path, byMs, heeds: heedsOf(member, nowMs), airborne: isAloft(member.state) };
}

export class Clearances {
  /** Time zero of each sortie's timetable, on the vehicle's clock like the holds. */
  private readonly zeroBootMs = new WeakMap<object, number>();

  constructor(private readonly context: Context) {}

  /** For a sortie whose planned time has passed, as after a restart. */
  waiveTimetable({ sortie }: Member): void {
    this.zeroBootMs.set(sortie, -Infinity);
  }

  tick(occupants: Occupant[]): void {
    const { context } = this;
    const nowMs = context.now();
    const members = [...context.members.values()];
    // The first launch waits for every upload, so that a drone that fails its own finds the rest still on the ground.
    const mayLaunch = context.swarm.anyArmed || members.every(({ flight }) => flight.onBoard);
    for (const { sortie, track } of mayLaunch ? members : []) {
      if (track.report && !this.zeroBootMs.has(sortie)) this.zeroBootMs.set(sortie, track.report.bootMs);
    }

    // Those in the air are spending charge, so they go first, the shortest of it ahead. The rest keep the plan's order.
    const asked = members.flatMap((member) => this.wishOf(member) ?? []);
    const wishes = asked.filter((wish) => !this.isBarred(wish));
    const barred = new Set(asked.filter((wish) => !wishes.includes(wish)).map(({ member }) => member));
    const turns = new Map(
      wishes.map(({ member }) => [member, isAloft(member.state) ? (spareS(member, nowMs) ?? 0) : Number.MAX_VALUE]),
    );
    wishes.sort((a, b) => turns.get(a.member)! - turns.get(b.member)!);
    const queue = wishes.map(({ member, to, path }) => ({
      ...applicantFor(member, path, nowMs),
      ...(to === 'land' && { heeds: 'sure' as const }),
    }));
    const rulings = arbitrate(occupants, queue, clearanceM(context), nowMs);

    const refusals = new Map(
      wishes.flatMap(({ member }, index) => (rulings[index]!.cleared ? [] : [[member, rulings[index]!] as const])),
    );
    for (const member of members) {
      const refusal = refusals.get(member);
      const refused = refusal && !refusal.cleared ? refusal : undefined;
      member.waitsFor = refused?.waitsFor === undefined ? [] : [refused.waitsFor];
      member.spells.note('blocked', barred.has(member) || (refused?.lasting ?? false));
    }
    for (const wish of wishes) if (!refusals.has(wish.member)) this.grant(wish);
  }

  private wishOf(member: Member): Wish | undefined {
    const { context } = this;
    const { state, flight, track, course, progress } = member;
    const wish = (to: Wish['to'], path: Vec3[]) => ({ member, to, path });
    const fix = track.report;
    if (!fix || !track.heartbeat) return undefined;
    if (state.is === 'queued') {
      const isReady = !flight.paused && track.seen && member.spells.lastedMs('unready') < 0 && this.isDue(member);
      return isReady ? wish('launch', course.legs[0]!.points) : undefined;
    }
    const headsHome = member.returnsByOrder || (state.is === 'en-route' && isHomebound(state));
    const isLandingAtHome =
      headsHome && groundDistance(fix.at, member.returnsByOrder ? course.pad : course.touchdown) < LIMITS.padRadiusM;
    if (member.faults[0]?.action === 'land' && !isLandingAtHome && (member.commandable || member.returnsByOrder))
      return wish('land', landing(fix, course.flyer).path);
    if (!member.commandable || flight.paused || squatterOn(context, member) !== undefined) return undefined;
    const at = member.nominalPlace(fix.at, context.swarm.job.rules.trackingMarginM);
    const { points } = course.legs[progress.leg]!;

    switch (state.is) {
      case 'waiting':
      case 'settling':
      case 'on-station': {
        const wants =
          flight.aim === 'home'
            ? !shouldTurnRound(member) || !member.manoeuvrable
            : !isHolding(state) && this.isDue(member);
        const isReady = member.helm!.verified && member.helm!.progress && flight.outsideSinceMs === null;
        return wants && isReady
          ? wish('fly-leg', [
              at,
              ...(track.isAtRest ? points.slice(1) : points),
              ...(points.length === 1 ? points : []),
            ])
          : undefined;
      }
      case 'giving-way':
      case 'stopped': {
        const isOutOfTheWay =
          state.is === 'stopped' || (track.isAtRest && context.now() - state.sinceMs > GIVING_WAY_STARTS_MS);
        if (!isOutOfTheWay || member.helm!.control !== 'guided') return undefined;
        if (!flight.onBoard)
          return flight.noRoute
            ? wish('straight-home', straightHomePath(fix.at, course.pad, course.flyer.failsafes))
            : undefined;
        if (shouldTurnRound(member)) return undefined;
        return wish('rejoin', progress.stage === 'flying' ? member.legFrom(at) : [at, points[0]!]);
      }
      default:
        return undefined;
    }
  }

  /** A drone whose way back a zone bars counts as blocked, and so gets a new route. One in a zone needs a way out. */
  private isBarred({ member, to, path }: Wish): boolean {
    // Asked for at a launch too, so that the zones are laid out before anyone has to give way.
    const nears = nearsZone(this.context, member);
    if (to === 'rejoin' && isInZone(this.context, member, path[0]!)) return true;
    return (to === 'rejoin' || to === 'straight-home') && nears(path);
  }

  /** The holds on board are staggered for the timetable, which a drone that left ahead of it would upset. */
  private isDue({ flight, track }: Member): boolean {
    const waitedMs = track.last!.bootMs - (this.zeroBootMs.get(flight.sortie) ?? Infinity);
    return flight.leg > 0 || waitedMs >= flight.sortie.timetable.releaseS * 1000;
  }

  private grant({ member, to }: Wish): void {
    const { context } = this;
    const { sysid, state, progress } = member;
    const label = context.roster.label(sysid);
    if (to === 'land') return leaveToAutopilot(context, member, to, 'Its battery will not bring it home');
    if (to === 'straight-home')
      return leaveToAutopilot(context, member, to, 'It could not be given a route, and its straight way home is clear');
    const flying = to !== 'rejoin' || progress.stage === 'flying';
    const startsHome = to === 'fly-leg' && state.flight.leg === (state.flight.sortie.station ? 1 : 0);
    context.decide({ type: 'cleared', sysid, flying });
    if (state.is === 'giving-way') {
      const outsideMissionS = (context.now() - state.flight.outsideSinceMs!) / 1000;
      const message = `${label} goes back to its mission, after ${outsideMissionS.toFixed(0)} s outside it.`;
      context.announce('rejoined', 'info', message, { sysid, data: { outsideMissionS } });
    }
    if (startsHome) context.announce('returning', 'info', `${label} is on its way home.`, { sysid });
  }
}
