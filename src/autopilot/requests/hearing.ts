import { minimal } from '../../mavlink/codec.js';
import type { Network } from '../../mavlink/types.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { requestFor } from './request.js';

const DEAF_AFTER_MS = { armed: 5000, parked: 20_000 };
/** Time counts against it only while it is heard this well, since in a fade its answers are lost too. */
const HEARD_WITHIN_MS = 1000;
/** Over the last 2.5 s these make twenty tries, which at 30% loss each way all fail once in 700,000. */
const PRESSING = { forMs: 2500, everyMs: 125 };
const DEAF_PROBE_MS = 1000;

/**
 * Finds out whether a vehicle hears us. Its answers to the network's probes show that at no cost, and only when those
 * stay away is it pressed with requests of its own.
 */
export class Hearing {
  private unansweredMs = 0;
  private tendedAtMs: number | undefined;
  private probedAtMs = -Infinity;

  constructor(
    private readonly network: Network,
    private readonly telemetry: Telemetry,
  ) {}

  answered(): void {
    this.unansweredMs = 0;
    if (this.telemetry.state.deaf) this.telemetry.update({ deaf: false });
  }

  tend(nowMs: number, tickMs: number): void {
    const { lastHeardMs, heartbeat, deaf, link } = this.telemetry.state;
    // A stall of ours is not its fault.
    const stepMs = Math.min(tickMs, nowMs - (this.tendedAtMs ?? nowMs));
    this.tendedAtMs = nowMs;
    if (nowMs - lastHeardMs > HEARD_WITHIN_MS) return;
    const limitMs = DEAF_AFTER_MS[heartbeat?.value.armed ? 'armed' : 'parked'];
    // A parked one that is armed starts afresh with the pressing, which it has not had yet.
    const pressFromMs = limitMs - PRESSING.forMs;
    if (!deaf && nowMs - this.probedAtMs > limitMs) this.unansweredMs = Math.min(this.unansweredMs, pressFromMs);
    this.unansweredMs += stepMs;

    if (deaf) {
      if (nowMs - this.probedAtMs >= DEAF_PROBE_MS) this.probe(nowMs);
    } else if (this.unansweredMs >= limitMs + Math.min(link.latencyMs ?? 0, PRESSING.forMs)) {
      this.telemetry.update({ deaf: true });
    } else if (this.unansweredMs > pressFromMs && this.unansweredMs <= limitMs) {
      for (let ms = 0; ms < stepMs; ms += PRESSING.everyMs) this.probe(nowMs);
    }
  }

  private probe(nowMs: number): void {
    const { sysid } = this.telemetry.state;
    this.network.send(sysid, requestFor(sysid, minimal.Heartbeat.MSG_ID), { priority: 'transfer' });
    this.probedAtMs = nowMs;
  }
}
