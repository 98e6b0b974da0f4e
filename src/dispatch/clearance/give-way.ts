// The second line of defence, for what clearances cannot rule out: a failsafe, a pilot, a stranger, a gust, or a drone
// that no longer hears. Those that we can command get out of the way. They go back by a clearance like any other.
import { chooseRefuge, LOOK_AHEAD_S, worstHazard, type Hazard, type Situation } from '../../separation/avoidance.js';
import { boxesNear, boxOf, conflictWith, occupancyOf } from '../../separation/occupancy.js';
import { restingPlace, type Fix } from '../../separation/reach.js';
import { distance, pathDistance, type Vec3 } from '../../site/geometry.js';
import { extraAcrossM } from '../../site/margins.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isAloft, isOurs } from '../vehicle/conduct.js';
import type { Member } from '../vehicle/member.js';
import { wideningM } from '../vehicle/uncertainty.js';
import { heedsOf, type Occupant } from './airspace.js';
import { refugeTest } from './refuge.js';
import { coasting, isBlownOff, whereabouts } from './whereabouts.js';

/** As shares of the tracking margin: how near one of ours may come, and how near one that we cannot command. */
const OURS_SHARE = 0.25;
const TRAFFIC_SHARE = 0.65;
/** The plan keeps four sigma between routes. A fix that wanders off its route may use up one before anyone moves. */
const JITTER_SHARE = 0.25;
/** When a link comes back, the others are heard within this time, and need not be dodged meanwhile. */
const FIRST_NEWS_MS = 2500;
/** One that has not begun to stop this long after it was told to is not counted on to. */
const STOPS_WITHIN_MS = 2000;
/** A refuge is given this long to prove itself. */
const RECONSIDER_MS = 750;

type Threat = Hazard & { occupant: Occupant };

const widerM = ({ job, track, makesDo }: Member, { uncertainty }: Occupant): number =>
  makesDo ? 0 : wideningM(job, track.errors, uncertainty);

export class GiveWay {
  private readonly alertedAtMs = new Map<string, number>();

  constructor(private readonly context: Context) {}

  /** Keeps `occupants` up to date with what it decides. */
  tick(occupants: Occupant[]): void {
    // Whoever is moving yields first, so that one who hovers need not move for a drone that can simply stop.
    const moves = ({ member }: Occupant) => Number(CONDUCT[member!.state.is].occupies === 'leg');
    for (const own of occupants.filter(({ member }) => member?.track.seen).sort((a, b) => moves(b) - moves(a))) {
      if (this.watch(own.member!, occupants)) own.occupancy = whereabouts(this.context, own.member!) ?? occupancyOf([]);
    }
  }

  /** True where it changed the drone's state. */
  private watch(member: Member, occupants: Occupant[]): boolean {
    const { context } = this;
    const { sysid, state, track } = member;
    const nowMs = context.now();
    const fix = track.last!;
    const course = this.courseOf(member, fix, occupants);
    const heeds = isOurs(state) && track.spells.lastedMs('seen') < FIRST_NEWS_MS ? 'sure' : heedsOf(member, nowMs);
    const situation: Situation = { fix, airframe: member.course.flyer.airframe, course, nowMs, heeds };
    const path = [fix.at, ...course];
    const box = boxOf(path);
    const isNear = ({ occupancy, apartM }: Hazard) =>
      conflictWith(occupancy, { path, apartM, nowMs, byMs: nowMs + 1000 * (LOOK_AHEAD_S + 2), heeds }, box) !==
      undefined;
    // This runs for every pair four times a second, so the cheapest test comes first.
    const widestM = apartM(context.swarm.job, TRAFFIC_SHARE);
    const around = occupants.filter(
      (other) =>
        boxesNear(box, other.occupancy.box, widestM + other.occupancy.marginM + widerM(member, other)) &&
        other.member !== member,
    );
    if (around.length === 0) return false;
    const hovers = CONDUCT[state.is].occupies !== 'leg';
    const near = around.map((other) => this.threatOf(member, other)).filter(isNear);
    const threat = worstHazard(situation, hovers ? near.map((it) => this.unavoidable(it)) : near);
    if (!threat) return false;

    if (!isAloft(state)) {
      if (
        state.is === 'aborting' ||
        threat.occupant.member?.manoeuvrable ||
        !(threat.occupant.member?.track.seen ?? true)
      )
        return false;
      context.decide({ type: state.is === 'cleared' ? 'clearance-lapsed' : 'abort', sysid });
      this.alert(member, threat, ' Its launch is held back.', true);
      return true;
    }
    const hasJustChosen = state.is === 'giving-way' && nowMs - state.sinceMs < RECONSIDER_MS;
    const others = occupants.filter((other) => other.member !== member);
    const refuge = member.manoeuvrable && !hasJustChosen && this.refugeFor(member, situation, others, threat);
    if (!refuge) {
      if (state.is !== 'giving-way') this.alert(member, threat, '', false);
      return false;
    }
    context.decide({ type: 'give-way', sysid, refuge: member.course.padFrame.toGeo(refuge.at) });
    if (state.is === 'giving-way') return true;
    const label = context.roster.label(sysid);
    this.alert(member, threat, ` ${label} ${refuge.stops ? 'is being held' : 'gives way'}.`, true);
    const message = `${label} leaves its mission to keep clear of ${this.nameOf(threat.occupant)}. It goes back once its way is clear.`;
    context.announce('giving-way', 'warning', message, { sysid, data: { to: threat.occupant.sysid ?? null } });
    return true;
  }

  /** The points that it is making for. */
  private courseOf(member: Member, fix: Fix, occupants: Occupant[]): Vec3[] {
    const { state, course, progress } = member;
    if (state.is === 'giving-way') return [course.padFrame.toLocal(state.refuge)];
    switch (CONDUCT[state.is].occupies) {
      case 'leg':
        return course.ahead(progress, fix.at);
      case 'gate':
        return [course.legs[progress.leg]!.points[0]!];
      case 'foretold': {
        const { ways } = occupants.find((it) => it.member === member)!.occupancy;
        const path = ways.findLast(({ certainty }) => certainty === 'sure')?.path ?? [];
        return path.length > 1 ? path.slice(1) : [fix.at];
      }
      default:
        return [member.track.isAtRest ? fix.at : restingPlace(fix, course.flyer.airframe)];
    }
  }

  private threatOf(member: Member, occupant: Occupant): Threat {
    const share =
      occupant.member && (occupant.member.commandable || !isAloft(occupant.member.state)) ? OURS_SHARE : TRAFFIC_SHARE;
    const { job } = this.context.swarm;
    const wideM = widerM(member, occupant);
    const jitterM = JITTER_SHARE * (extraAcrossM(job.site) + wideM);
    return { occupant, occupancy: occupant.occupancy, apartM: apartM(job, share) + wideM - jitterM };
  }

  /** Of one that we can stop, only what it would fly before it had stopped. */
  private unavoidable(threat: Threat): Threat {
    const { member } = threat.occupant;
    if (!member?.manoeuvrable || member.faults[0]?.action === 'land' || isBlownOff(member, member.track.last!))
      return threat;
    const ignoresUs =
      CONDUCT[member.state.is].occupies === 'spot' && member.spells.lastedMs('unobeyed') > STOPS_WITHIN_MS;
    return ignoresUs ? threat : { ...threat, occupancy: occupancyOf(coasting(member, member.track.last!)) };
  }

  private refugeFor(member: Member, situation: Situation, others: Occupant[], threat: Threat) {
    const { job } = this.context.swarm;
    const hazards = others.map((other) => this.threatOf(member, other));
    return chooseRefuge(situation, hazards, threat.apartM + threat.occupancy.marginM, {
      clearanceM: apartM(job, 1.25) + widerM(member, threat.occupant),
      allows: refugeTest(this.context, member, situation.fix),
    });
  }

  private nameOf(occupant: Occupant): string {
    return occupant.member ? `drone ${occupant.sysid}` : occupant.label.replace(/^./, (first) => first.toLowerCase());
  }

  private alert(member: Member, { occupant, occupancy }: Threat, action: string, always: boolean): void {
    const { announce, now, roster } = this.context;
    const sysids = [member.sysid, ...(occupant.sysid === undefined ? [] : [occupant.sysid])].sort((a, b) => a - b);
    const key = sysids.join();
    if (!always && now() - (this.alertedAtMs.get(key) ?? -Infinity) < LIMITS.repeatAlertMs) return;
    this.alertedAtMs.set(key, now());
    const other = occupant.member ? occupant.member.track.fix : occupant.fix;
    const { at } = member.track.last!;
    const apartM = other ? distance(at, other.at) : null;
    const nearestM = Math.min(...occupancy.ways.map(({ path }) => pathDistance(member.legFrom(at), path)));
    const pair = `${roster.label(member.sysid)} and ${this.nameOf(occupant)}`;
    const danger =
      apartM === null
        ? `${pair}, which is not seen, may meet.`
        : `${pair} are ${apartM.toFixed(1)} m apart, on paths that come too near.`;
    announce('separation', 'alert', danger + action, {
      sysid: always ? member.sysid : undefined,
      data: { sysids, apartM, nearestM },
    });
  }
}
