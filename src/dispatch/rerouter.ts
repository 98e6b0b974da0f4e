// Finds a new route for a drone that has been stopped in the air, or whose route is blocked.
import { messageOf } from '../errors.js';
import type { Drone, Sortie } from '../planning/types.js';
import type { Context } from './context.js';
import { isServing } from './coverage.js';
import { isExhausted, isUrgent } from './endurance.js';
import type { Flight } from './flight.js';
import { orderMode, standDown } from './handover.js';
import { LIMITS } from './limits.js';
import { named } from './named.js';
import { hasStopped } from './presence.js';
import { droneAloft, trafficOf } from './traffic.js';

export class Rerouter {
  private readonly failedAtMs = new WeakMap<Flight, number>();
  private readonly warnedAtMs = new WeakMap<Flight, number>();

  constructor(private readonly context: Context) {}

  tick(): void {
    const { context } = this;
    for (const flight of [...context.flights.values()]) {
      const { sysid, entry } = flight;
      if (flight.unarmed && this.isBlocked(flight)) {
        const message = `${context.roster.label(sysid)} is blocked by drone ${flight.waitsFor.join()}, so it will be planned again.`;
        context.announce('separation', 'warning', message, { sysid });
        standDown(context, flight);
      }
      const withoutRoute = flight.aloft && !entry.handedOver && (entry.stopping || entry.startedBootMs === null);
      if (withoutRoute && isUrgent(flight) && (this.failedAtMs.has(flight) || flight.exchanges.failures > 1)) {
        orderMode(context, flight, 'RTL', 'It is short of charge and could not be given a route');
      } else {
        this.watchStarving(flight);
      }
    }
  }

  /** RTL would fly it at whatever is in its way, so the last resort for a drone that is kept waiting is to land. */
  private watchStarving(flight: Flight): void {
    const { context } = this;
    const { sysid } = flight;
    const waiting = flight.running && flight.entry.recalled && (flight.held || !flight.released);
    const starvingMs = flight.track('starving', waiting && isUrgent(flight), context.now());
    if (starvingMs < 0) return;
    if (starvingMs > LIMITS.blockedMs && isExhausted(flight)) {
      return orderMode(context, flight, 'LAND', 'Its way home is still blocked and its battery is nearly empty');
    }
    if (starvingMs < LIMITS.blockedMs || context.now() - (this.warnedAtMs.get(flight) ?? -Infinity) < LIMITS.blockedMs)
      return;
    this.warnedAtMs.set(flight, context.now());
    const obstacle = flight.waitsFor.length > 0 ? named('drone', flight.waitsFor) : 'its pad';
    const message = `${context.roster.label(sysid)} is spending its reserve, waiting for ${obstacle}. Clear its way, or it will land where it is.`;
    context.announce('battery', 'alert', message, { sysid });
  }

  next(): Flight | undefined {
    const nowMs = this.context.now();
    return [...this.context.flights.values()].find(
      (flight) => this.needsRoute(flight) && nowMs - (this.failedAtMs.get(flight) ?? -Infinity) > 5 * LIMITS.retryMs,
    );
  }

  async plan(flight: Flight): Promise<void> {
    const { context } = this;
    const { sysid } = flight;
    const drone = droneAloft(context, flight);
    if (!drone) return;
    try {
      const { recalled } = flight.entry;
      const sortie = await this.search(flight, drone);
      if (context.flights.get(sysid) !== flight || !this.needsRoute(flight) || flight.entry.recalled !== recalled)
        return;
      context.decide({ type: 'assigned', sortie });
    } catch (error) {
      if (!this.failedAtMs.has(flight)) {
        const message = `${context.roster.label(sysid)} is waiting in the air for a clear route: ${messageOf(error)}`;
        context.announce('separation', 'alert', message, { sysid });
      }
      this.failedAtMs.set(flight, context.now());
    }
  }

  private isBlocked(flight: Flight): boolean {
    return flight.lasted('blocked', this.context.now()) > LIMITS.blockedMs;
  }

  private needsRoute(flight: Flight): boolean {
    const { entry } = flight;
    if (!flight.aloft || !flight.seen.at || entry.handedOver || entry.paused) return false;
    return entry.stopping ? hasStopped(flight, this.context.now()) : this.isBlocked(flight);
  }

  private async search(flight: Flight, drone: Drone): Promise<Sortie> {
    const { context } = this;
    const { line, rules, stations: planned } = context.ledger.dispatched.plan;
    const serving = [...context.flights.values()].filter((other) => other !== flight && isServing(context, other));
    const traffic = trafficOf(context, serving);
    if (!flight.entry.recalled) {
      const options = context.settings.planning;
      const request = { line, rules, options, spares: [], movable: [drone], traffic, planned };
      const [sortie] = (await context.planner.amend(request).catch(() => undefined))?.sorties ?? [];
      if (sortie) return sortie;
    }
    return context.planner.planReturn({
      line,
      rules,
      drone,
      traffic: traffic.filter(({ sysid }) => sysid !== drone.sysid),
    });
  }
}
