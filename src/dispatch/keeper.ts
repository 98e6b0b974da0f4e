// Keeps the line covered: finds what is dark or soon will be, and has the planner fill it.
import { messageOf } from '../errors.js';
import { totalLengthM } from '../site/line.js';
import type { Amendment, Drone } from '../planning/types.js';
import type { Context } from './context.js';
import { darkWithM, describeStretches, isServing } from './coverage.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';
import type { Proposals } from './proposals.js';
import { markTired } from './relief.js';
import { droneAloft, trafficOf } from './traffic.js';

interface Need {
  kind: 'heal' | 'relief';
  /** Those that the planner may count on. */
  serving: Flight[];
  spares: Drone[];
  movable: Flight[];
}

const SLIVER_M = 0.01;

export class Keeper {
  /** After a restart, nothing launches until the operator has said so again. */
  mayLaunch = true;
  private needs: Need[] = [];
  private situation = '';
  private searched = { situation: '', atMs: -Infinity };
  private declinedSituation = '';
  private approved: Set<number> | null = null;
  private lastShortfall = '';

  constructor(
    private readonly context: Context,
    private readonly proposals: Proposals,
  ) {}

  /** There is something to mend that has not been tried as things now stand. */
  get hasWork(): boolean {
    return this.needs.length > 0 && (this.situation !== this.searched.situation || this.approved !== null);
  }

  get wantsToPlan(): boolean {
    if (this.needs.length === 0 || this.context.ledger.paused || this.situation === this.declinedSituation)
      return false;
    return this.hasWork || this.context.now() - this.searched.atMs >= LIMITS.replanMs;
  }

  assess(holdLeftS: number): void {
    this.needs = this.context.ledger.recalled || holdLeftS < LIMITS.worthHealingS ? [] : this.findNeeds(holdLeftS);
    this.situation = JSON.stringify(
      this.needs.map(({ kind, serving, spares, movable }) => [
        kind,
        ...[serving, spares, movable].map((drones) => drones.map(({ sysid }) => sysid)),
      ]),
    );
    if (this.needs.length > 0) return;
    this.proposals.withdraw('heal', 'relief');
    this.approved = null;
    this.lastShortfall = '';
  }

  private findNeeds(holdLeftS: number): Need[] {
    const { context } = this;
    const serving = [...context.flights.values()].filter((flight) => isServing(context, flight));
    const spares = this.readySpares();
    markTired(context, serving, spares, holdLeftS);
    const rested = serving.filter((flight) => !flight.tired);
    const acceptedM = totalLengthM(context.ledger.dispatched.plan.dark) + SLIVER_M;
    const darkM = darkWithM(context, serving);

    const needs: Need[] = [];
    if (darkM > acceptedM) {
      const movable = rested.filter((flight) => flight.arrived && flight.verified && !flight.entry.paused);
      needs.push({ kind: 'heal', serving, spares, movable });
    }
    if (spares.length > 0 && darkWithM(context, rested) > Math.max(darkM + SLIVER_M, acceptedM)) {
      needs.push({ kind: 'relief', serving: rested, spares, movable: [] });
    }
    return needs;
  }

  private readySpares(): Drone[] {
    const { ledger, roster, isRecording } = this.context;
    if (!this.mayLaunch || !isRecording()) return [];
    return [...ledger.grounded].flatMap(([sysid, phase]) => (phase === 'idle' && roster.readyDrone(sysid)) || []);
  }

  async plan(): Promise<void> {
    const { situation, needs, approved } = this;
    this.approved = null;
    let shortfall = '';
    for (const wanted of needs) {
      const allowed = ({ sysid }: { sysid: number }) => approved?.has(sysid) ?? true;
      const need = { ...wanted, spares: wanted.spares.filter(allowed), movable: wanted.movable.filter(allowed) };
      const amendment = await this.search(need).catch(messageOf);
      if (typeof amendment === 'string') {
        shortfall ||= amendment;
      } else if (amendment.sorties.length === 0) {
        shortfall ||= `no drone can take ${describeStretches(amendment.dark)}. Release a charged spare.`;
      } else {
        // Overtaken by events: the next assessment asks again.
        if (!this.stillStands(need, amendment)) return;
        if (approved || this.context.ledger.dispatched.authority === 'automatic') this.adopt(need, amendment);
        else this.propose(need, amendment);
        shortfall = '';
        break;
      }
    }
    this.searched = { situation, atMs: this.context.now() };
    if (shortfall) this.proposals.withdraw('heal', 'relief');
    if (shortfall && shortfall !== this.lastShortfall && !this.context.ledger.recalled) {
      this.context.announce('healing', 'alert', `The line cannot be kept covered: ${shortfall}`);
    }
    this.lastShortfall = shortfall;
  }

  private search({ serving, spares, movable }: Need): Promise<Amendment> {
    const { context } = this;
    const { line, rules, solver, dark, stations } = context.ledger.dispatched.plan;
    const options = { ...context.settings.planning, objective: solver.objective, partial: dark.length > 0 };
    if (!context.ledger.anyArmed && context.flights.size === 0 && spares.length > 0) {
      return context.planner.plan({ line, rules, options, drones: spares });
    }
    return context.planner.amend({
      line,
      rules,
      options,
      spares,
      movable: movable.flatMap((flight) => droneAloft(context, flight) ?? []),
      traffic: trafficOf(context, serving),
      planned: stations,
    });
  }

  private stillStands({ movable }: Need, { sorties }: Amendment): boolean {
    const { context } = this;
    if (context.ledger.recalled || context.ledger.outcome) return false;
    return sorties.every(({ sysid, drone }) => {
      const flight = context.flights.get(sysid);
      if (!drone.airborne) return context.ledger.grounded.get(sysid) === 'idle';
      return flight !== undefined && movable.includes(flight) && flight.holding && isServing(context, flight);
    });
  }

  private adopt({ kind, serving }: Need, amendment: Amendment): void {
    const { decide, announce, flights } = this.context;
    this.proposals.withdraw('heal', 'relief');
    const displaced = [...flights.values()].filter(
      (flight) => !serving.includes(flight) && !flight.homebound && !flight.entry.replaced,
    );
    for (const sortie of amendment.sorties) decide({ type: 'assigned', sortie });
    for (const { sysid } of displaced) decide({ type: 'replaced', sysid });
    const data = { sysids: amendment.sorties.map(({ sysid }) => sysid), dark: amendment.dark };
    const level = amendment.dark.length > 0 ? 'alert' : 'info';
    const heading = kind === 'heal' ? 'Healing' : 'Relief';
    announce(kind === 'heal' ? 'healing' : 'relief', level, `${heading}: ${describe(amendment)}`, { data });
  }

  private propose({ kind }: Need, amendment: Amendment): void {
    const sysids = amendment.sorties.map(({ sysid }) => sysid);
    this.proposals.withdraw(kind === 'heal' ? 'relief' : 'heal');
    this.proposals.offer({ kind, message: describe(amendment), sysids, dark: amendment.dark }, (accepted) => {
      // The swarm has moved since the offer, so the routes are planned afresh, for the named drones alone.
      if (accepted) this.approved = new Set(sysids);
      else this.declinedSituation = this.situation;
    });
  }
}

function describe({ sorties, dark }: Amendment): string {
  const moves = sorties.map(({ sysid, drone, station }) =>
    station
      ? `${drone.airborne ? 'move' : 'launch'} drone ${sysid} to the ${station.alongM.toFixed(0)} m mark`
      : `land drone ${sysid}`,
  );
  return `${moves.join(', ')}.${dark.length > 0 ? ` Still dark: ${describeStretches(dark)}.` : ''}`;
}
