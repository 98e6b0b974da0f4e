// Who may move now. Every drone that is ready to move asks for the path that it would fly, and none moves unasked.
import { straightHomePath } from '../../separation/failsafes.js';
import { landing, latestEndMs } from '../../separation/reach.js';
import { distance, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { shouldTurnRound } from '../vehicle/aim.js';
import { isAloft, isHolding, isHomebound } from '../vehicle/conduct.js';
import { batteryLeftS, spareS } from '../vehicle/endurance.js';
import { leaveToAutopilot } from '../vehicle/handover.js';
import type { Member } from '../vehicle/member.js';
import { slackM, wideningM } from '../vehicle/uncertainty.js';
import { heedsOf, type Occupant } from './airspace.js';
import { arbitrate, rule, type Applicant, type Holder } from './interlock.js';
import { squatterOn } from './landing.js';
import { climbToReturn, detourToLand, forgetDetour, wayOutOfZone } from './last-resort.js';
import { crowderOf, noteObstacle, parkedDrones, parkedFor, parkedInWay, type Parked } from './parked.js';
import { breaksCeiling, lowReturnFrom, nearsGround } from './terrain.js';
import { nearsZone, passesZone } from './zones.js';

interface Wish {
  member: Member;
  /** `move` is a last resort's, to the end of its path. */
  to: 'launch' | 'fly-leg' | 'rejoin' | 'land' | 'straight-home' | 'move';
  path: Vec3[];
}

export function clearanceM({ swarm: { job } }: Context): number {
  return apartM(job, 1) - Math.min(LIMITS.clearanceToleranceM, job.rules.trackingMarginM / 2);
}

export function applicantFor(member: Member, path: Vec3[], nowMs: number): Applicant {
  const byMs = latestEndMs(path, nowMs, member.course.flyer);
  const { sysid, state, job, makesDo, track } = member;
  const hovers = ({ occupancy }: Holder) => occupancy.ways.some(({ lasting }) => lasting);
  return {
    sysid,
    path,
    byMs,
    heeds: heedsOf(member, nowMs),
    airborne: isAloft(state),
    isDue: isAloft(state) && (batteryLeftS(member, nowMs) ?? Infinity) <= 0,
    uncertainty: track.errors,
    // One that makes do still waits for those that will pass.
    wideningM: (holder) => (makesDo && hovers(holder) ? 0 : wideningM(job, track.errors, holder.uncertainty)),
  };
}

export class Clearances {
  /** Time zero of each sortie's timetable, on the vehicle's clock like the holds. */
  private readonly zeroBootMs = new WeakMap<object, number>();

  private readonly soughtExitMs = new WeakMap<Member, number>();
  /** Worked out at most once a tick. */
  private parkedNow: Parked[] | undefined;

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
    this.parkedNow = undefined;
    const asked = members.flatMap((member) => this.wishOf(member, occupants) ?? []);
    const barred = new Map(
      asked.flatMap((wish) => {
        const by = this.barrierTo(wish);
        return by ? [[wish.member, by] as const] : [];
      }),
    );
    const wishes = asked.filter(({ member }) => !barred.has(member));
    const turns = new Map(
      wishes.map(({ member }) => [member, isAloft(member.state) ? (spareS(member, nowMs) ?? 0) : Number.MAX_VALUE]),
    );
    wishes.sort((a, b) => turns.get(a.member)! - turns.get(b.member)!);
    const queue = wishes.map(({ member, to, path }) => ({
      ...applicantFor(member, path, nowMs),
      ...((to === 'land' || (to === 'move' && member.faults[0]?.action === 'land')) && { heeds: 'sure' as const }),
    }));
    const rulings = arbitrate(occupants, queue, clearanceM(context), nowMs);

    const refusals = new Map(
      wishes.flatMap(({ member }, index) => (rulings[index]!.cleared ? [] : [[member, rulings[index]!] as const])),
    );
    for (const member of members) {
      const refusal = refusals.get(member);
      const refused = refusal && !refusal.cleared ? refusal : undefined;
      const waitsFor = refused?.waitsFor ?? barred.get(member)?.sysid;
      member.waitsFor = waitsFor === undefined ? [] : [waitsFor];
      this.noteCrowding(member, refused?.widened ?? false);
      member.spells.note('blocked', barred.has(member) || (refused?.lasting ?? false));
    }
    for (const wish of wishes) if (!refusals.has(wish.member)) this.grant(wish);
  }

  private get parked(): Parked[] {
    return (this.parkedNow ??= parkedDrones(this.context));
  }

  /** The pads and the stations were laid out for the plan's margins, so wider ones could keep everyone waiting for ever. */
  private noteCrowding(member: Member, isRefused: boolean): void {
    const { announce, roster, now } = this.context;
    const { sysid, state, spells } = member;
    const isHeld = isRefused || spells.lastedMs('pad-crowded') >= 0;
    const wasHeld = spells.lastedMs('crowded') >= 0 && state.is !== 'en-route';
    const crowdedMs = spells.note('crowded', state.flight.aim === 'home' && (isHeld || wasHeld));
    if (member.makesDo || !isHeld || crowdedMs < 0) return;
    if (crowdedMs < LIMITS.crowdedMs && heedsOf(member, now()) === 'possible') return;
    member.makesDo = true;
    const message = `${roster.label(sysid)} has no way home with the wider margins that the drones' accuracy now calls for, so it keeps the plan's.`;
    announce('separation', 'warning', message, { sysid });
  }

  private wishOf(member: Member, occupants: Occupant[]): Wish | undefined {
    const { context } = this;
    const { state, flight, track, course, progress } = member;
    const wish = (to: Wish['to'], path: Vec3[]) => ({ member, to, path });
    const fix = track.report;
    if (!fix || !track.heartbeat) return undefined;
    if (state.is === 'queued') {
      const isReady = !flight.paused && track.seen && member.spells.lastedMs('unready') < 0 && this.isDue(member);
      if (!isReady) return undefined;
      // It climbs wherever it finds itself, which by a fix that wanders is metres from its pad.
      const { points } = course.legs[0]!;
      return wish('launch', slackM(track.errors.accuracyM) > 0 ? member.legFrom(fix.at) : points);
    }
    const isClear = (path: Vec3[]) =>
      rule(
        occupants,
        { ...applicantFor(member, path, context.now()), heeds: 'sure' },
        clearanceM(context),
        context.now(),
      ).cleared;
    const headsHome = member.returnsByOrder || (state.is === 'en-route' && isHomebound(state));
    const isLandingAtHome =
      headsHome &&
      groundDistance(fix.at, member.returnsByOrder ? course.pad : course.touchdown) <
        LIMITS.padRadiusM + slackM(track.errors.accuracyM);
    if (member.faults[0]?.action === 'land' && !isLandingAtHome && (member.commandable || member.returnsByOrder)) {
      const place = detourToLand(context, member, isClear);
      if (!place) return wish('land', landing(fix, course.flyer).path);
      const isOnItsWay = state.is === 'giving-way' && distance(course.padFrame.toLocal(state.refuge), place) < 1;
      return isOnItsWay ? undefined : wish('move', [fix.at, place]);
    }
    forgetDetour(member);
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
          state.is === 'stopped' || (track.isAtRest && context.now() - state.sinceMs > LIMITS.givingWayStartsMs);
        if (!isOutOfTheWay || member.helm!.control !== 'guided') return undefined;
        if (!flight.onBoard) return flight.noRoute ? this.withNoRoute(member, isClear) : undefined;
        if (shouldTurnRound(member)) return undefined;
        const rejoin = wish('rejoin', progress.stage === 'flying' ? member.legFrom(at) : [at, points[0]!]);
        return flight.noRoute && this.barrierTo(rejoin) ? this.withNoRoute(member, isClear) : rejoin;
      }
      default:
        return undefined;
    }
  }

  /** RTL, from a height that clears the ground. Where that is barred, it at least waits where it may land. */
  private withNoRoute(member: Member, isClear: (path: Vec3[]) => boolean): Wish {
    const { context } = this;
    const { pad, flyer } = member.course;
    const { at } = member.track.report!;
    const home: Wish = { member, to: 'straight-home', path: straightHomePath(at, pad, flyer.failsafes) };
    if (!this.barrierTo(home)) return home;
    const climb = climbToReturn(member, at);
    const nears = nearsZone(context, member);
    if (climb && !nears([at, ...straightHomePath(climb[1]!, pad, flyer.failsafes)]))
      return { member, to: 'move', path: climb };
    if (context.now() - (this.soughtExitMs.get(member) ?? -Infinity) < LIMITS.rerouteMs) return home;
    this.soughtExitMs.set(member, context.now());
    const exit = wayOutOfZone(context, member, isClear);
    return exit ? { member, to: 'move', path: exit } : home;
  }

  /**
   * A zone, the ground, or a parked drone, which it names. A drone whose way is barred counts as blocked, and so gets a
   * new route. One in a zone needs a way out.
   */
  private barrierTo({ member, to, path }: Wish): { sysid?: number } | undefined {
    // Asked for at a launch too, so that the zones are laid out before anyone has to give way.
    const nears = nearsZone(this.context, member);
    if (to === 'land' || to === 'move') return undefined;
    if (to === 'straight-home' && (nears(path) || lowReturnFrom(member, path[0]!))) return {};
    if (to === 'rejoin') {
      const isInZone = passesZone(this.context, member, [path[0]!], false);
      if (isInZone || nears(path) || nearsGround(member, path) || breaksCeiling(member, path)) return {};
    }
    if (to === 'launch' && member.isLessAccurateThanPlanned) {
      const own = { sysid: member.sysid, at: member.course.pad, accuracyM: member.track.errors.accuracyM };
      const crowder = crowderOf(member.job.site, own, parkedFor(member, this.parked));
      if (crowder) return crowder;
    }
    const obstacle = parkedInWay(member, path, this.parked);
    if (obstacle) noteObstacle(this.context, obstacle);
    return obstacle;
  }

  /** The holds on board are staggered for the timetable, which a drone that left ahead of it would upset. */
  private isDue({ flight, track }: Member): boolean {
    const waitedMs = track.last!.bootMs - (this.zeroBootMs.get(flight.sortie) ?? Infinity);
    return flight.leg > 0 || waitedMs >= flight.sortie.timetable.releaseS * 1000;
  }

  private grant({ member, to, path }: Wish): void {
    const { context } = this;
    const { sysid, state, progress } = member;
    const label = context.roster.label(sysid);
    if (to === 'move')
      return context.decide({ type: 'give-way', sysid, refuge: member.course.padFrame.toGeo(path.at(-1)!) });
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
