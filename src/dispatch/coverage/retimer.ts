// A hold runs from its drone's real arrival, so a late launch can undo the stagger that a dead station relies on, and
// so can a wind that changes the speeds home. A wind can also make a hold too long for its battery. A drone that has
// given way has lost its hold altogether, and would leave within a gate's time.
import { messageOf } from '../../errors.js';
import { maxAirspeedOf } from '../../performance/airspeed.js';
import type { Sortie, Traffic } from '../../planning/types.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { named } from '../named.js';
import { batteryLeftS, slotLeftS, unattendedLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { CALM_MPS } from '../wind/air.js';
import { ownPerformance } from '../wind/own-wind.js';
import { isServing } from './cover.js';
import type { Task } from './planning-desk.js';
import { droneAloft, stillAsNow, trafficOf } from './planning-view.js';

/** A hold counts as too long once it has been so for this long, by when a new wind's estimate has nearly settled. */
const OVERLONG_AFTER_MS = 15_000;
/** A new hold is for this many times the doubt in the estimate, less this time, so that gusts do not undo it. */
const NEW_HOLD = { doubts: 1.5, slackS: 25 };
/** One that its battery is about to send home would only be held up by a new mission. */
const LEAST_STAY_S = 30;
/** A top airspeed that differs by less than this share from the sortie's may be only the estimate's error. */
const OTHER_AIRSPEED = 0.15;

/** Gives a new hold to each drone whose own would bring it home beside another, or without its reserve. */
export class Retimer {
  private checkedHolds = '';
  private lastWarning = '';
  private overlongSinceMs = new Map<Member, number>();

  constructor(private readonly context: Context) {}

  next(): Task | undefined {
    const { context } = this;
    const nowMs = context.now();
    const members = [...context.members.values()];
    const overlong = this.findOverlong(members);
    const all = members.filter((it) => isServing(context, it) && (it.flight.aim === 'serve' || overlong.has(it)));
    // One whose hold has simply run out is at its gate too.
    const lapsed = (member: Member) =>
      member.progress.stage === 'gate' && slotLeftS(member, nowMs) > 2 * member.sortie.gateS;
    const serving = all.filter(isAtRest);
    // One that has lost its hold does not wait for the others to arrive, and one whose hold is too long waits only
    // until those before it have their missions again.
    const isPressing = serving.some(lapsed) || (overlong.size > 0 && !all.some(isBeingReloaded));
    if (!isPressing && (serving.length < 2 || serving.length < all.length)) return undefined;
    const { line, rules, site, planning } = context.swarm.job;
    const holds = JSON.stringify([
      serving.map((it) => [it.sysid, it.flight.holdSince?.atMs, lapsed(it), overlong.has(it)]),
      site.wind,
      overlong.size > 0 && Math.floor(nowMs / LIMITS.replanMs),
    ]);
    if (holds === this.checkedHolds) return undefined;

    const due = serving.map((member) => {
      const { chargeWh } = droneAloft(context, member)!;
      const mustLeaveInS = () =>
        unattendedLeftS(member, chargeWh, ownPerformance(member, NEW_HOLD.doubts)) - NEW_HOLD.slackS;
      return {
        sortie: asFlown(member, member.sortie),
        chargeWh,
        leavesInS: slotLeftS(member, nowMs),
        ...(lapsed(member) && { lapsed: true as const }),
        ...(overlong.has(member) && { mustLeaveInS: mustLeaveInS() }),
      };
    });
    const traffic = trafficOf(context, all).map((other) => this.asObstacle(this.asDue(other)));
    const request = { line, rules, site, due, traffic };
    const checks = serving.map((member) => stillAsNow(context, member));
    return {
      priority: 'retime',
      deadlineS: LIMITS.routeDeadlineS + planning.timeLimitS,
      stands: () => checks.every((check) => check()),
      run: async (signal) => {
        const { sorties, unmended } = await context.planner.retime(request, signal);
        return () => {
          this.checkedHolds = holds;
          const isShort = (sysid: number) => overlong.has(context.members.get(sysid)!);
          const [short, close] = [unmended.filter(isShort), unmended.filter((sysid) => !isShort(sysid))];
          if (short.length > 0) this.warn(`${named('drone', short)} may not land above the reserve in this wind.`);
          else if (close.length > 0) this.warnClose(`too little is left of the holds of ${close.join(', ')}.`);
          for (const sortie of sorties) {
            const { sysid } = sortie;
            const aim = isShort(sysid) ? 'against the wind with its reserve' : 'clear of the others';
            context.assign(sortie);
            const message = `${context.roster.label(sysid)} gets a new hold, to come home ${aim} without a station.`;
            context.announce('retimed', 'info', message, { sysid });
          }
        };
      },
      failed: (error) => {
        this.checkedHolds = holds;
        if (overlong.size === 0) this.warnClose(messageOf(error));
        else this.warn(`the drones may not land above the reserve in this wind: ${messageOf(error)}`);
      },
    };
  }

  private findOverlong(members: Member[]): Set<Member> {
    const { context } = this;
    const nowMs = context.now();
    const found = members.filter((member) => {
      if (!isAtRest(member) || member.flight.aim === 'home') return false;
      const performance = ownPerformance(member);
      if ((performance.wind?.speedMps ?? 0) < CALM_MPS || batteryLeftS(member, nowMs)! < LEAST_STAY_S) return false;
      const nowWh = member.track.chargeFraction! * performance.capacityWh;
      return slotLeftS(member, nowMs) > unattendedLeftS(member, nowWh, performance);
    });
    const before = this.overlongSinceMs;
    this.overlongSinceMs = new Map(found.map((member) => [member, before.get(member) ?? nowMs]));
    return new Set(found.filter((member) => nowMs - this.overlongSinceMs.get(member)! >= OVERLONG_AFTER_MS));
  }

  /** A new hold that is on board has still to wait for its release. */
  private asDue(other: Traffic): Traffic {
    const member = this.context.members.get(other.sysid);
    if (!member || !other.due) return other;
    const { state, flight, sortie } = member;
    const awaitsRelease = sortie.drone.airborne && state.is === 'waiting' && flight.leg === 0;
    const waitS = awaitsRelease ? sortie.timetable.releaseS - (this.context.now() - flight.startedAtMs) / 1000 : 0;
    const due = { sortie: asFlown(member, other.due.sortie), leavesInS: other.due.leavesInS + Math.max(0, waitS) };
    return { ...other, due };
  }

  /** One that hovers outside its mission is where no way home expected it, so those that pass it are routed again. */
  private asObstacle(other: Traffic): Traffic {
    const is = this.context.members.get(other.sysid)?.state.is;
    if (other.occupies || (is !== 'stopped' && is !== 'giving-way')) return other;
    return { ...other, occupies: other.parksAt.map((place) => [place]) };
  }

  private warnClose(cause: string): void {
    this.warn(`the drones may not come home separated: ${cause}`, 'separation');
  }

  private warn(risk: string, type: 'separation' | 'wind' = 'wind'): void {
    if (risk === this.lastWarning || this.context.swarm.recalled) return;
    this.lastWarning = risk;
    this.context.announce(type, 'warning', `Should the station stop now, ${risk}`);
  }
}

/** In a wind, the stagger must be for the airspeed that the drone has shown that it makes. */
function asFlown(member: Member, sortie: Sortie): Sortie {
  const { drone } = sortie;
  const maxAirspeedMps = maxAirspeedOf(ownPerformance(member));
  const isOther = Math.abs(maxAirspeedMps / maxAirspeedOf(drone.airframe) - 1) > OTHER_AIRSPEED;
  if (!isOther || !member.job.site.wind) return sortie;
  return { ...sortie, drone: { ...drone, airframe: { ...drone.airframe, maxAirspeedMps } } };
}

function isBeingReloaded({ state }: Member): boolean {
  return state.is === 'reloading' || (state.is === 'stopping' && state.next !== undefined);
}

function isAtRest({ state, manoeuvrable, helm, track }: Member): boolean {
  const isFree = !state.flight.paused && state.flight.outsideSinceMs === null;
  return state.is === 'on-station' && manoeuvrable && helm!.verified && isFree && track.chargeFraction !== undefined;
}
