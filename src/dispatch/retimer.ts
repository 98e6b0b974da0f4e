// A hold runs from its drone's real arrival, so a late launch can undo the stagger that a dead station relies on.
import { messageOf } from '../errors.js';
import type { Context } from './context.js';
import { isServing } from './coverage.js';
import { slotLeftS } from './endurance.js';
import type { Flight } from './flight.js';
import { droneAloft, trafficOf } from './traffic.js';

/** Once everyone has arrived, shortens the holds on board that would now bring two drones home together. */
export class Retimer {
  private checkedHolds = '';
  private lastWarning = '';

  constructor(private readonly context: Context) {}

  get wantsToPlan(): boolean {
    const serving = this.serving();
    return serving.length > 1 && serving.every(isAtRest) && holdsOf(serving) !== this.checkedHolds;
  }

  async plan(): Promise<void> {
    const { context } = this;
    const serving = this.serving();
    this.checkedHolds = holdsOf(serving);
    const due = serving.map((flight) => ({
      sortie: flight.sortie,
      chargeWh: droneAloft(context, flight)!.chargeWh,
      leavesInS: slotLeftS(flight, context.now()),
    }));
    const request = { rules: context.ledger.dispatched.plan.rules, due, traffic: trafficOf(context, serving) };
    const retiming = await context.planner.retime(request).catch(messageOf);
    if (typeof retiming === 'string') return this.warn(retiming);
    if (retiming.unmended.length > 0) this.warn(`too little is left of the holds of ${retiming.unmended.join(', ')}.`);

    if (!serving.every((flight) => context.flights.get(flight.sysid) === flight && isAtRest(flight))) {
      this.checkedHolds = '';
      return;
    }
    for (const sortie of retiming.sorties) {
      const { sysid } = sortie;
      context.decide({ type: 'assigned', sortie });
      const message = `${context.roster.label(sysid)} gets a shorter hold, to come home clear of the others without a station.`;
      context.announce('retimed', 'info', message, { sysid });
    }
  }

  private serving(): Flight[] {
    const { context } = this;
    return [...context.flights.values()].filter((flight) => isServing(context, flight) && !flight.entry.replaced);
  }

  private warn(cause: string): void {
    if (cause === this.lastWarning || this.context.ledger.recalled) return;
    this.lastWarning = cause;
    const message = `Should the station stop now, the drones may not come home separated: ${cause}`;
    this.context.announce('separation', 'warning', message);
  }
}

function isAtRest({ arrived, holding, verified, entry, seen }: Flight): boolean {
  const free = !entry.paused && !entry.recalled;
  return arrived && holding && verified && free && seen.at !== undefined && seen.chargeFraction !== undefined;
}

function holdsOf(flights: Flight[]): string {
  return flights.map(({ sysid, entry }) => `${sysid} ${entry.holdSince?.atMs}`).join();
}
