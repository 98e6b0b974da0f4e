import type { Network } from '../../mavlink/types.js';
import type { Allowance, Copter } from '../copter.js';
import { isSilent } from '../telemetry/fresh.js';
import { budgetRates } from './rate-budget.js';

export const TICK_MS = 250;

/** A request for a rate, on the wire. */
const REQUEST_BYTES = 45;
/** The share of a thin link that requests may take. */
const REQUEST_SHARE = 0.25;
/** More at once would overflow a socket's buffer with their answers. */
const MOST_REQUESTS_PER_TICK = 200;
/** One vehicle's parameter read wants about this much of a link. */
const PARAMETER_READ_BYTES_PER_S = 2000;
const MOST_PARAMETER_READS = { inAll: 64, startedPerTick: 8 };
/** A drone that has gone keeps its share of the link this long, so that a dropout does not change everyone's rates. */
const SHARE_KEPT_MS = 60_000;

/** Shares each link among its drones, and gives each its turn to ask for what it lacks. */
export class Housekeeping {
  /** Requests that a link has sent beyond its allowance. */
  private readonly debts = new Map<string, number>();
  private turn = 0;

  constructor(
    private readonly network: Network,
    private readonly telemetryHz: number,
  ) {}

  tick(copters: Iterable<Copter>, nowMs: number): void {
    const links = new Map<string, { bytesPerS: number | undefined; copters: Copter[] }>();
    for (const copter of copters) {
      copter.tick(nowMs, TICK_MS);
      const status = this.network.system(copter.sysid);
      if (!status) continue;
      const { link: name, lossFraction, latencyMs, bytesPerS } = status;
      const { link, lastHeardMs } = copter.state;
      if (link.name !== name || link.lossFraction !== lossFraction || link.latencyMs !== latencyMs) {
        copter.telemetry.update({ link: { name, lossFraction, latencyMs } });
      }
      if (nowMs - lastHeardMs > SHARE_KEPT_MS) continue;
      const sharers = links.get(name) ?? { bytesPerS, copters: [] };
      links.set(name, sharers);
      sharers.copters.push(copter);
    }
    this.turn++;
    for (const [name, link] of links) this.tendLink(name, link.bytesPerS, link.copters, nowMs);
  }

  private tendLink(name: string, bytesPerS: number | undefined, copters: Copter[], nowMs: number): void {
    const capacity = bytesPerS ?? Infinity;
    const signed = copters.some(({ telemetry }) => telemetry.signed);
    const requests = Math.min(MOST_REQUESTS_PER_TICK, (capacity * REQUEST_SHARE * TICK_MS) / 1000 / REQUEST_BYTES);
    const reads = Math.min(MOST_PARAMETER_READS.inAll, Math.ceil(capacity / PARAMETER_READ_BYTES_PER_S));
    const reading = copters.filter(({ parameters, fence }) => parameters.busy || fence.busy).length;
    const allowance: Allowance = {
      ...budgetRates(this.telemetryHz, { bytesPerS, drones: copters.length, signed }),
      requests: requests - (this.debts.get(name) ?? 0),
      parameterReads: Math.min(MOST_PARAMETER_READS.startedPerTick, reads - reading),
    };
    for (let index = 0; index < copters.length; index++) {
      const copter = copters[(index + this.turn) % copters.length]!;
      if (!copter.state.unsupported && !isSilent(copter.state, nowMs)) copter.tend(nowMs, allowance);
    }
    this.debts.set(name, Math.max(0, -allowance.requests));
  }
}
