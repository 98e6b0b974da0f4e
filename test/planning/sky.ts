// A swarm that flies its timetables exactly, seen at any moment as the dispatcher would describe it to the planner.
import { performanceOf } from '../../src/performance/types.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import { hoverWh } from '../../src/performance/energy.js';
import { distance } from '../../src/site/geometry.js';
import { STOCK_FAILSAFES, straightHomePath } from '../../src/separation/failsafes.js';
import { PadFrame } from '../../src/site/pad-frame.js';
import { Line } from '../../src/site/line.js';
import { trackOf } from '../../src/performance/track.js';
import type { Plan, Sortie } from '../../src/planning/types.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import { flightProblems, options } from './fixtures.js';

export class Sky {
  nowS = 0;
  /** By sysid. Each timetable counts from its `startS`. */
  readonly flights = new Map();
  readonly line;

  constructor(readonly plan: Plan) {
    this.line = new Line(plan.line);
    for (const sortie of plan.sorties) this.assign(sortie);
  }

  private frameOf(drone) {
    return new PadFrame(this.plan.site ?? LEVEL_SITE, this.line.frame, drone);
  }

  private performanceOf({ airframe }) {
    return performanceOf(airframe, this.plan.site ?? LEVEL_SITE, this.line.frame);
  }

  assign(sortie: Sortie) {
    const { outbound, homebound, drone, gateS, timetable } = sortie;
    const own = this.frameOf(drone);
    const movesOf = (legs, fromS) =>
      trackOf(
        legs.map((leg) => leg.map((point) => own.toLocal(point))),
        this.performanceOf(drone),
        gateS,
      ).moves.map(({ startS, endS, to, at }) => ({
        startS: fromS + startS,
        endS: fromS + endS,
        to,
        at: (timeS) => at(timeS - fromS),
      }));
    const moves = [
      ...(sortie.station ? movesOf([outbound], this.nowS + timetable.releaseS) : []),
      ...movesOf(homebound, this.nowS + timetable.leaveS),
    ];
    const serving = sortie.station !== null;
    this.flights.set(sortie.sysid, { sortie, moves, startS: this.nowS, serving, silent: false });
  }

  /** Returns the drones that have landed meanwhile. */
  advanceTo(nowS) {
    this.nowS = nowS;
    const landed = [...this.flights.values()].filter((flight) => this.timeOf(flight, 'landS') <= nowS);
    for (const { sortie } of landed) this.flights.delete(sortie.sysid);
    return landed.map(({ sortie }) => sortie.drone);
  }

  timeOf({ sortie, startS }, event) {
    return startS + sortie.timetable[event];
  }

  lastArrivalS() {
    return Math.max(...[...this.flights.values()].map((flight) => this.timeOf(flight, 'arriveS')));
  }

  isHolding(flight) {
    return this.timeOf(flight, 'arriveS') <= this.nowS && this.nowS < this.timeOf(flight, 'leaveS');
  }

  /** Where it is, and the points still ahead of it, above the datum. */
  progress(flight) {
    const { frame } = this.line;
    const moves = flight.moves.filter(({ endS }) => this.nowS < endS);
    return {
      at: frame.toGeo(moves[0].at(this.nowS)),
      ahead: moves.map(({ to }) => frame.toGeo(to)),
      moving: this.nowS > moves[0].startS,
    };
  }

  /** The closest approach from the last arrival on, with no station to cut a hold short. */
  closestUnattendedM() {
    const flights = [...this.flights.values()];
    const endS = Math.max(...flights.map((flight) => this.timeOf(flight, 'landS')));
    let closestM = Infinity;
    for (let timeS = this.lastArrivalS(); timeS < endS; timeS += 0.5) {
      const places = flights.flatMap(({ moves }) => moves.find((move) => timeS < move.endS)?.at(timeS) ?? []);
      for (const [index, a] of places.entries()) {
        for (const b of places.slice(0, index)) closestM = Math.min(closestM, distance(a, b));
      }
    }
    return closestM;
  }

  /** It answers no more, and flies on by its mission. */
  silence(sysid) {
    Object.assign(this.flights.get(sysid), { serving: false, silent: true });
  }

  /** As `silence`, and it occupies all that its mission or a stock failsafe may take it to. */
  lose(sysid) {
    this.silence(sysid);
    const flight = this.flights.get(sysid);
    const { frame } = this.line;
    const { at, ahead } = this.progress(flight);
    const rtl = straightHomePath(frame.toLocal(at), flight.moves.at(-1).to, STOCK_FAILSAFES);
    flight.occupies = [[at, ...ahead], rtl.map((point) => frame.toGeo(point))];
    return flight.occupies;
  }

  /** It brakes where it is, and waits for a route. */
  stop(sysid) {
    this.flights.get(sysid).stoppedAs = this.aloft(sysid);
  }

  serving() {
    return [...this.flights.values()].filter(({ serving }) => serving).map(({ sortie }) => sortie.station);
  }

  aloft(sysid) {
    const flight = this.flights.get(sysid);
    if (flight.stoppedAs) return flight.stoppedAs;
    const { drone } = flight.sortie;
    const sinceS = drone.airborne ? flight.startS : this.timeOf(flight, 'releaseS');
    const spentWh = hoverWh(Math.max(0, this.nowS - sinceS), this.performanceOf(drone));
    const position = this.frameOf(drone).toGeo(this.line.frame.toLocal(this.progress(flight).at));
    return { ...drone, position, airborne: true, chargeWh: drone.chargeWh - spentWh };
  }

  traffic() {
    return [...this.flights.values()].map((flight) => {
      const { sortie, serving, silent, stoppedAs, occupies } = flight;
      const onDatum = (point) => this.line.frame.toGeo(this.frameOf(sortie.drone).toLocal(point));
      const stoppedAt = stoppedAs && [onDatum(stoppedAs.position)];
      if (stoppedAt) return { sysid: sortie.sysid, parksAt: stoppedAt, route: stoppedAt, silent };
      const { at, ahead, moving } = this.progress(flight);
      const gatesAhead = sortie.homebound
        .map((leg) => onDatum(leg[0]))
        .filter((gate) => ahead.some((point) => this.apartM(point, gate) < 1e-3));
      const leavesInS = this.timeOf(flight, 'leaveS') - this.nowS;
      const isDue = sortie.station !== null && leavesInS > 0;
      return {
        sysid: sortie.sysid,
        parksAt: [
          ...(moving || this.performanceOf(sortie.drone).ground.touches(this.line.frame.toLocal(at)) ? [] : [at]),
          ...gatesAhead,
        ],
        route: [at, ...ahead],
        silent,
        ...(occupies && { occupies }),
        ...(isDue && serving && { serves: sortie.station }),
        ...(isDue && { due: { sortie, leavesInS } }),
      };
    });
  }

  apartM(a, b) {
    return distance(this.line.frame.toLocal(a), this.line.frame.toLocal(b));
  }

  /** Plans, checks and adopts an amendment. Stopped drones may be moved, and with `shift` those on station too. */
  amend(spares, { shift = false } = {}) {
    const { line, rules, site } = this.plan;
    const movable = [...this.flights.values()]
      .filter((flight) => flight.stoppedAs || (shift && flight.serving && this.isHolding(flight)))
      .map(({ sortie }) => this.aloft(sortie.sysid));
    const traffic = this.traffic();
    const amendment = CHECKED.amend({
      line,
      rules,
      site,
      options,
      spares,
      movable,
      traffic,
      planned: this.plan.stations,
    });
    this.adopt(amendment.sorties);
    return amendment;
  }

  /** Gives a drone a way home from where it is. */
  recall(sysid) {
    const { line, rules, site } = this.plan;
    const traffic = this.traffic().filter((other) => other.sysid !== sysid);
    const sortie = CHECKED.planReturn({ line, rules, site, drone: this.aloft(sysid), traffic });
    this.adopt([sortie]);
    return sortie;
  }

  retime(lapsedSysids = []) {
    const traffic = this.traffic();
    const due = traffic.map(({ sysid, due }) => ({
      ...due,
      chargeWh: this.aloft(sysid).chargeWh,
      ...(lapsedSysids.includes(sysid) && { lapsed: true as const }),
    }));
    const retiming = CHECKED.retime({ ...this.plan, due, traffic });
    this.adopt(retiming.sorties);
    return retiming;
  }

  private adopt(sorties) {
    const problems = flightProblems(sorties);
    if (problems.length > 0) throw new Error(problems.join('\n'));
    for (const sortie of sorties) this.assign(sortie);
  }
}
