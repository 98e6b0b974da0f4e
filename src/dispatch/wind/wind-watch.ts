// Brings the job's site to the wind that the drones show. Courses, forecasts and plans all read it from there.
import { maxAirspeedOf } from '../../performance/airspeed.js';
import { canHover } from '../../performance/wind.js';
import type { Wind } from '../../site/site.js';
import type { Context } from '../context.js';
import { isAloft } from '../vehicle/conduct.js';
import { keepsReserveFromPad } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { describeWind, differenceMps } from './air.js';
import { estimateOf, METERS, ownPerformance } from './own-wind.js';
import { Readings } from './readings.js';
import { estimateAmong, WindHysteresis } from './site-wind.js';
import { WindMeter } from './wind-meter.js';

/** A wind that differs by this much from the plan's is news. */
const UNEXPECTED_MPS = 2.5;
/** As shares of an airframe's top airspeed: where the wind nears it, and where it no longer does. */
const NEAR_LIMIT = { from: 0.75, until: 0.6 };
/** One gust is not worth an alert. */
const NEAR_LIMIT_AFTER_MS = 6000;
/** Once in the air, a drone would add about this much to the wind for doubt. */
const LAUNCH_MARGIN_MPS = 0.5;
/** A drag is journalled again once it has been revised by this share. */
const REVISED_DRAG = 0.05;

export class WindWatch {
  /** The swarm's, while any drone shows one. */
  estimate: Wind | undefined;
  private readonly readings = new WeakMap<Member, Readings>();
  private readonly hysteresis = new WindHysteresis();
  private saidUnexpected: boolean;
  private saidNearLimit = false;
  private nearLimitSinceMs: number | undefined;

  constructor(private readonly context: Context) {
    this.saidUnexpected = this.isUnexpected;
  }

  /** At least as often as attitudes arrive. */
  tick(): void {
    const { context } = this;
    const flying = [...context.members.values()].filter(({ state }) => isAloft(state));
    for (const member of flying) this.measure(member);
    const estimate = estimateAmong(flying.flatMap((member) => estimateOf(member) ?? []));
    this.estimate = estimate?.wind;
    const wind = this.hysteresis.next(estimate, context.swarm.job.site.wind, context.now());
    if (wind) this.adopt(wind);
    this.watchLimit(flying);
  }

  private measure(member: Member): void {
    const { context } = this;
    const { sysid } = member;
    const heard = context.fleet.vehicle(sysid)?.state;
    if (!heard) return;
    const knownMps = context.swarm.topAirspeedsMps.get(sysid);
    if (!this.readings.has(member)) {
      METERS.set(member, new WindMeter(member.sortie.drone.airframe, knownMps));
      this.readings.set(member, new Readings(member, METERS.get(member)!));
    }
    const readings = this.readings.get(member)!;
    readings.take(heard, context.now());
    // A hover does not tell the drag, so a station that restarted without it would read another wind.
    const topMps = member.track.isAtRest ? readings.meter.measuredTopMps : undefined;
    if (topMps === undefined || Math.abs(topMps - (knownMps ?? 0)) <= REVISED_DRAG * topMps) return;
    context.decide({ type: 'drag-measured', sysid, topAirspeedMps: Math.round(100 * topMps) / 100 });
  }

  private get isUnexpected(): boolean {
    const { job, plan } = this.context.swarm;
    return differenceMps(job.site.wind, plan.site?.wind) >= UNEXPECTED_MPS;
  }

  private adopt(mean: Wind): void {
    const { context } = this;
    const expected = context.swarm.plan.site?.wind;
    // A few samples a minute miss the gusts, so those that were expected stay.
    const gustsMps = expected?.gustMps === undefined ? undefined : expected.gustMps - expected.speedMps;
    const wind = { ...mean, ...(gustsMps !== undefined && { gustMps: mean.speedMps + gustsMps }) };
    context.decide({ type: 'wind-estimated', wind });

    const isNews = this.isUnexpected && !this.saidUnexpected;
    this.saidUnexpected ||= isNews;
    const news = `The wind is ${describeWind(mean)}, and the plan expected ${describeWind(expected)}. Each drone's time to leave now follows the estimate.`;
    const message = isNews ? news : `The wind is now taken to be ${describeWind(mean)}.`;
    context.announce('wind', isNews ? 'warning' : 'info', message, { data: { wind } });
    this.standDownUnfit({ ...wind, speedMps: wind.speedMps + LAUNCH_MARGIN_MPS });
  }

  /** A launch that this wind would only turn back is cancelled, and planned again with whatever else is missing. */
  private standDownUnfit(wind: Wind): void {
    const { members, roster, announce, decide } = this.context;
    for (const member of [...members.values()]) {
      const { sysid, state, course } = member;
      if (state.is !== 'loading' && state.is !== 'queued') continue;
      const performance = { ...course.flyer.airframe, wind };
      if (canHover(performance) && keepsReserveFromPad(member, performance)) continue;
      const message = `${roster.label(sysid)} cannot fly its sortie in this wind, so it will be planned again.`;
      announce('wind', 'warning', message, { sysid });
      decide({ type: 'stood-down', sysid });
    }
  }

  private watchLimit(flying: Member[]): void {
    const shares = flying.flatMap((member) => {
      const wind = estimateOf(member)?.wind;
      if (!wind) return [];
      const topMps = maxAirspeedOf(ownPerformance(member));
      return { sysid: member.sysid, wind, topMps, share: wind.speedMps / topMps };
    });
    if (shares.length === 0) return (this.nearLimitSinceMs = undefined);
    const { sysid, wind, topMps, share } = shares.reduce((worst, it) => (it.share > worst.share ? it : worst));
    if (share < NEAR_LIMIT.until) this.saidNearLimit = false;
    const nowMs = this.context.now();
    this.nearLimitSinceMs = share < NEAR_LIMIT.from ? undefined : (this.nearLimitSinceMs ?? nowMs);
    if (nowMs - (this.nearLimitSinceMs ?? nowMs) < NEAR_LIMIT_AFTER_MS || this.saidNearLimit) return;
    this.saidNearLimit = true;
    const message = `The wind nears what the airframe can beat: ${this.context.roster.label(sysid)} meets ${describeWind(wind)}, and makes ${topMps.toFixed(1)} m/s through the air. Consider a recall.`;
    this.context.announce('wind', 'alert', message, { sysid, data: { wind, maxAirspeedMps: topMps } });
  }
}
