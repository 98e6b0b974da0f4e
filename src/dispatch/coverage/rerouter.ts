// Finds a new route for a drone that has none, or whose way stays blocked.
import { messageOf } from '../../errors.js';
import type { Drone, Sortie } from '../../planning/types.js';
import { groundDistance, type Vec3 } from '../../site/geometry.js';
import { airspace } from '../clearance/airspace.js';
import { applicantFor, clearanceM } from '../clearance/clearances.js';
import { rule, waitingWillNotClear } from '../clearance/interlock.js';
import { isTiredOfWaiting, landingSpot } from '../clearance/landing-spot.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { named } from '../named.js';
import { shouldTurnRound } from '../vehicle/aim.js';
import { CONDUCT } from '../vehicle/conduct.js';
import { Course } from '../vehicle/course.js';
import { timeLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { isServing } from './cover.js';
import type { Task } from './planning-desk.js';
import { droneAloft, stillAsNow, trafficOf } from './planning-view.js';
import { widenedTerms, type Terms } from './present-terms.js';

/** A new route that only moves the place of waiting must bring a drone this much nearer home to be worth an upload. */
const WORTH_MOVING_M = 20;

export class Rerouter {
  private readonly notBeforeMs = new WeakMap<Member, number>();

  constructor(private readonly context: Context) {}

  /** A launch that stays blocked is cancelled, and planned again with whatever else is missing. */
  standDownBlocked(): void {
    const { members, roster, announce, decide } = this.context;
    for (const { sysid, waitsFor } of [...members.values()].filter((it) => it.state.is === 'queued' && isBlocked(it))) {
      const blocker = waitsFor.length > 0 ? named('drone', waitsFor) : 'traffic';
      announce(
        'separation',
        'warning',
        `${roster.label(sysid)} is blocked by ${blocker}, so it will be planned again.`,
        { sysid },
      );
      decide({ type: 'stood-down', sysid });
    }
  }

  next(): Task | undefined {
    const { context } = this;
    const nowMs = context.now();
    const [member] = [...context.members.values()]
      .filter((it) => nowMs >= (this.notBeforeMs.get(it) ?? -Infinity) && needsRoute(it, nowMs))
      .sort((a, b) => timeLeftS(a, nowMs) - timeLeftS(b, nowMs));
    if (!member) return undefined;
    const spot = isTiredOfWaiting(member, nowMs) ? landingSpot(context, member) : undefined;
    if (!spot && member.flight.onBoard && member.spells.lastedMs('pad-taken') >= 0) {
      this.notBeforeMs.set(member, nowMs + LIMITS.replanMs);
      return undefined;
    }
    const { lat, lon } = spot ? context.line.frame.toGeo(spot) : member.sortie.drone.pad;
    const drone = {
      ...droneAloft(context, member)!,
      pad: { lat, lon },
      ...(spot && groundDistance(spot, member.course.pad) > 0 && { takeoffPad: member.flight.pad }),
    };
    const planningS = member.flight.aim === 'home' ? 0 : context.swarm.job.planning.timeLimitS;
    return {
      priority: 'route',
      deadlineS: LIMITS.routeDeadlineS + planningS,
      stands: stillAsNow(context, member),
      run: async (signal) => {
        // A way home on the plan's margins is better than none.
        const widened = member.makesDo ? undefined : widenedTerms(context, [member]);
        const wider = widened && (await this.search(member, drone, widened, signal).catch(() => undefined));
        signal.throwIfAborted();
        const sortie = wider ?? (await this.search(member, drone, context.swarm.job, signal));
        return () => this.adopt(member, sortie);
      },
      failed: (error) => this.giveUp(member, error),
    };
  }

  private async search(member: Member, drone: Drone, { site, rules }: Terms, signal: AbortSignal): Promise<Sortie> {
    const { context } = this;
    const { line, planning: options } = context.swarm.job;
    const serving = [...context.members.values()].filter((other) => other !== member && isServing(context, other));
    const traffic = trafficOf(context, serving);
    if (member.flight.aim !== 'home') {
      const request = {
        line,
        rules,
        site,
        options,
        spares: [],
        movable: [drone],
        traffic,
        planned: context.swarm.plan.stations,
      };
      const [sortie] = (await context.planner.amend(request, signal).catch(() => undefined))?.sorties ?? [];
      if (sortie) return sortie;
      signal.throwIfAborted();
    }
    const others = traffic.filter(({ sysid }) => sysid !== drone.sysid);
    return context.planner.planReturn({ line, rules, site, drone, traffic: others }, signal);
  }

  private adopt(member: Member, sortie: Sortie): void {
    const { context } = this;
    const keepsItsMission = CONDUCT[member.state.is].group === 'mission' && !shouldTurnRound(member);
    if (!keepsItsMission || this.helps(member, sortie)) return context.assign(sortie);
    this.notBeforeMs.set(member, context.now() + LIMITS.replanMs);
  }

  /** A drone that is on its mission leaves it only for a route that it can start on, and that gets it somewhere. */
  private helps(member: Member, sortie: Sortie): boolean {
    const { context } = this;
    const { legs, pad, station } = new Course(sortie, context.swarm.job.site, context.line.frame);
    const { points } = legs[0]!;
    const [occupants, nowMs] = [airspace(context), context.now()];
    const isOpen = (path: Vec3[]) =>
      !waitingWillNotClear(rule(occupants, applicantFor(member, path, nowMs), clearanceM(context), nowMs));
    const gainM = groundDistance(points[0]!, pad) - groundDistance(points.at(-1)!, pad);
    if (!isOpen(points)) return false;
    return station !== null || legs.length === 1 || gainM > WORTH_MOVING_M || isOpen(legs[1]!.points);
  }

  private giveUp(member: Member, error: unknown): void {
    const { context } = this;
    const { sysid, state } = member;
    if (!this.notBeforeMs.has(member)) {
      const message = `${context.roster.label(sysid)} could not be given a new route, and takes the first clear way home that it has: ${messageOf(error)}`;
      context.announce('separation', 'alert', message, { sysid });
    }
    this.notBeforeMs.set(member, context.now() + LIMITS.rerouteMs);
    if (!state.flight.noRoute) context.decide({ type: 'no-route', sysid });
  }
}

function isBlocked({ spells }: Member): boolean {
  return spells.lastedMs('blocked') > LIMITS.blockedMs;
}

function needsRoute(member: Member, nowMs: number): boolean {
  const { state, flight, track } = member;
  if (!member.manoeuvrable || flight.paused || member.faults[0]?.action === 'land') return false;
  if (state.is === 'en-route' || state.is === 'stopping' || state.is === 'reloading') return false;
  if (state.is === 'giving-way' && nowMs - state.sinceMs < LIMITS.givingWayStartsMs) return false;
  if (state.is !== 'stopped' && !track.isAtRest) return false;
  return !flight.onBoard || shouldTurnRound(member) || isBlocked(member) || isTiredOfWaiting(member, nowMs);
}
