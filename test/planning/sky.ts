// A swarm that flies its timetables exactly, seen at any moment as the dispatcher would describe it to the planner.
import { checkMission, checkSorties } from '../../src/checker/check.js';
import { amend } from '../../src/planning/amend.js';
import { hoverWh } from '../../src/planning/energy.js';
import { Line } from '../../src/planning/line.js';
import { buildMission } from '../../src/planning/mission.js';
import { planReturn } from '../../src/planning/return.js';
import { trackOf } from '../../src/planning/track.js';
import type { Plan, Sortie } from '../../src/planning/types.js';
import { options } from './fixtures.js';

export class Sky {
  nowS = 0;
  /** By sysid. Each timetable counts from its `startS`. */
  readonly flights = new Map();
  readonly line;

  constructor(readonly plan: Plan) {
    this.line = new Line(plan.line);
    for (const sortie of plan.sorties) this.assign(sortie);
  }

  assign(sortie: Sortie) {
    this.flights.set(sortie.sysid, { sortie, startS: this.nowS, serving: sortie.station !== null, silent: false });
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

  /** Where it is, and the points still ahead of it. */
  progress(flight, nowS = this.nowS) {
    const { frame } = this.line;
    const { outbound, homebound, drone, gateS } = flight.sortie;
    const movesOf = (legs, fromS) =>
      trackOf(
        legs.map((leg) => leg.map((point) => frame.toLocal(point))),
        drone.airframe,
        gateS,
      ).moves.map((move) => ({ move, sinceS: nowS - fromS }));
    flight.startedAt ??= [this.timeOf(flight, 'releaseS'), this.timeOf(flight, 'leaveS')];
    const moves = [
      ...(outbound.length > 0 ? movesOf([outbound], flight.startedAt[0]) : []),
      ...movesOf(homebound, flight.startedAt[1]),
    ].filter(({ move, sinceS }) => sinceS < move.endS);
    const [{ move, sinceS }] = moves;
    return {
      at: frame.toGeo(move.at(sinceS)),
      ahead: moves.map((each) => frame.toGeo(each.move.to)),
      moving: sinceS > move.startS,
    };
  }

  aloft(sysid) {
    const flight = this.flights.get(sysid);
    const { drone } = flight.sortie;
    const spentWh = hoverWh(Math.max(0, this.nowS - this.timeOf(flight, 'releaseS')), drone.airframe);
    return { ...drone, position: this.progress(flight).at, airborne: true, chargeWh: drone.chargeWh - spentWh };
  }

  traffic() {
    return [...this.flights.values()].map((flight) => {
      const { sortie, serving, silent } = flight;
      const { at, ahead, moving } = this.progress(flight);
      const gatesAhead = sortie.homebound
        .map((leg) => leg[0])
        .filter((gate) => ahead.some((point) => this.apartM(point, gate) < 1e-3));
      const leavesInS = this.timeOf(flight, 'leaveS') - this.nowS;
      const isDue = sortie.station !== null && leavesInS > 0;
      return {
        sysid: sortie.sysid,
        parksAt: [...(moving || at.altitudeM === 0 ? [] : [at]), ...gatesAhead],
        route: [at, ...ahead],
        silent,
        ...(isDue && serving && { serves: sortie.station }),
        ...(isDue && { due: { sortie, leavesInS } }),
      };
    });
  }

  apartM(a, b) {
    const [from, to] = [a, b].map((point) => this.line.frame.toLocal(point));
    return Math.hypot(from.x - to.x, from.y - to.y, from.z - to.z);
  }

  /** Plans, checks and adopts an amendment. With `shift`, every drone that serves a station may be moved. */
  amend(spares, { shift = false } = {}) {
    const { line, rules } = this.plan;
    const movable = [...this.flights.values()]
      .filter((flight) => shift && flight.serving && this.isHolding(flight))
      .map(({ sortie }) => this.aloft(sortie.sysid));
    const traffic = this.traffic();
    const amendment = amend({ line, rules, options, spares, movable, traffic, planned: this.plan.stations });
    this.adopt(amendment.sorties, traffic);
    return amendment;
  }

  /** Stops a drone where it is and gives it a way home. */
  recall(sysid) {
    const { line, rules } = this.plan;
    const traffic = this.traffic().filter((other) => other.sysid !== sysid);
    const sortie = planReturn({ line, rules, drone: this.aloft(sysid), traffic });
    this.adopt([sortie], traffic);
    return sortie;
  }

  private adopt(sorties, traffic) {
    const problems = [
      ...checkSorties(sorties, traffic, this.plan.rules),
      ...sorties.flatMap((sortie) => checkMission(sortie, buildMission(sortie).items)),
    ];
    if (problems.length > 0) throw new Error(problems.join('\n'));
    for (const sortie of sorties) this.assign(sortie);
  }
}
