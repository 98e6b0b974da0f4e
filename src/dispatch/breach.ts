// The second line of defence, for what the interlock cannot rule out: a pilot, a drift, a gate that ran out.
import { between, distance, pathDistance, type Vec3 } from '../site/geometry.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';
import { coast } from './presence.js';

interface Forecast {
  flight: Flight;
  /** From where it is to where it could come to rest if it were held now. */
  path: Vec3[];
  reachM: number;
  holdable: boolean;
}

/** Less than this is noise in two positions. */
const CLOSING_M = 0.3;

export class BreachGuard {
  private readonly alertedAtMs = new Map<string, number>();

  constructor(private readonly context: Context) {}

  tick(): void {
    const { separationM } = this.context.ledger.dispatched.plan.rules;
    const forecasts = [...this.context.flights.values()].flatMap((flight) => forecast(flight) ?? []);
    // A sweep along the wider side of the swarm keeps the cost in step with its size.
    const axis = extent(forecasts, 'x') >= extent(forecasts, 'y') ? 'x' : 'y';
    const start = ({ path, reachM }: Forecast) => path[0]![axis] - reachM;
    forecasts.sort((a, b) => start(a) - start(b));
    for (const [index, a] of forecasts.entries()) {
      const end = a.path[0]![axis] + a.reachM + separationM;
      for (let next = index + 1; next < forecasts.length && start(forecasts[next]!) < end; next++) {
        const b = forecasts[next]!;
        if (distance(a.path[0]!, b.path[0]!) > a.reachM + b.reachM + separationM) continue;
        const nearestM = pathDistance(a.path, b.path);
        if (nearestM < separationM) this.resolve(a, b, nearestM, separationM);
      }
    }
  }

  private resolve(a: Forecast, b: Forecast, nearestM: number, separationM: number): void {
    const apartM = distance(a.path[0]!, b.path[0]!);
    const toward = (one: Forecast, other: Forecast) => pathDistance(one.path, other.path.slice(0, 1));
    const runsInto = (one: Forecast, other: Forecast) => toward(one, other) < Math.min(separationM, apartM - CLOSING_M);
    let yielding = [runsInto(a, b) && a, runsInto(b, a) && b].filter((one) => one !== false);
    if (yielding.length === 0 && nearestM < apartM - CLOSING_M) {
      // Their paths cross. Whoever is further from the other's path has more room in which to stop.
      const ordered = toward(b, a) >= toward(a, b) ? [a, b] : [b, a];
      yielding = ordered.some(({ flight }) => flight.held) ? [] : ordered.filter((one) => one.holdable).slice(0, 1);
    }
    const held = yielding.filter((one) => one.holdable && !one.flight.held).map(({ flight }) => flight);
    for (const flight of held) hold(flight);
    this.alert([a.flight.sysid, b.flight.sysid], held, apartM, nearestM);
  }

  private alert(pair: number[], held: Flight[], apartM: number, nearestM: number): void {
    const { announce, now, roster } = this.context;
    const sysids = pair.toSorted((a, b) => a - b);
    const key = sysids.join();
    if (held.length === 0 && now() - (this.alertedAtMs.get(key) ?? -Infinity) < LIMITS.repeatAlertMs) return;
    this.alertedAtMs.set(key, now());
    const action = held.map(({ sysid }) => ` ${roster.label(sysid)} is being held.`).join('');
    announce(
      'separation',
      'alert',
      `Drones ${sysids.join(' and ')} are ${apartM.toFixed(1)} m apart and may come within ${nearestM.toFixed(1)} m.${action}`,
      { sysid: held[0]?.sysid, data: { sysids, apartM, nearestM } },
    );
  }
}

export function hold(flight: Flight): void {
  flight.held = true;
  if (flight.exchanges.running === 'release') flight.exchanges.abort();
}

/** Near the ground it is safer to let a take-off or a landing finish. */
export function isHoldable(flight: Flight): boolean {
  return flight.running && flight.released && (flight.seen.at?.z ?? Infinity) > LIMITS.stoppableAboveM;
}

function forecast(flight: Flight): Forecast | undefined {
  const { at, heartbeat } = flight.seen;
  if (!at || !heartbeat?.value.armed || at.z < LIMITS.airborneAboveM) return undefined;
  const speedMps = flight.speedMps ?? 0;
  const holdable = isHoldable(flight);
  const brakingS = speedMps / (2 * flight.sortie.drone.airframe.accelerationMps2);
  if (flight.running && flight.released && !flight.held) {
    const reachM = speedMps * (LIMITS.lookAheadS + brakingS);
    return { flight, path: firstMetres([at, ...flight.course.ahead(flight.last.seq)], reachM), reachM, holdable };
  }
  // One of ours that is stopping or settling goes no further than its braking distance.
  const aheadS = flight.entry.handedOver ? LIMITS.lookAheadS + brakingS : brakingS;
  return { flight, path: [at, coast(flight, at, aheadS)], reachM: speedMps * aheadS, holdable };
}

function firstMetres(path: Vec3[], lengthM: number): Vec3[] {
  let leftM = lengthM;
  for (let index = 1; index < path.length; index++) {
    const stepM = distance(path[index - 1]!, path[index]!);
    if (stepM > leftM) return [...path.slice(0, index), between(path[index - 1]!, path[index]!, leftM / stepM)];
    leftM -= stepM;
  }
  return path;
}

function extent(forecasts: Forecast[], axis: 'x' | 'y'): number {
  const values = forecasts.map(({ path }) => path[0]![axis]);
  return Math.max(...values) - Math.min(...values);
}
