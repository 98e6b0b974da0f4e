import { common, standard } from '../../mavlink/codec.js';
import type { Network } from '../../mavlink/types.js';
import { MAV_CMD } from '../arducopter.js';
import { fresh } from '../telemetry/fresh.js';
import { homeOffsetM } from '../preflight/home.js';
import { errand } from './request.js';
import { STREAMS, WIND_MSGIDS, type Budget, type Rates, type Stream } from './rate-budget.js';
import type { Telemetry } from '../telemetry/telemetry.js';

/** Between requests for the same thing, beyond the round trip. */
const ROUND_MS = 1000;
/** Long enough for the first report to show that it was heard. */
const ATTITUDE_ROUND_MS = 3000;
/** An acknowledgement does not say which stream it is for. Six tries all go missing once in 1,400 at 30% loss. */
const ROUNDS = 6;
/** A stream has stopped when this many of its reports in a row are missing, and for at least this long. */
const STOPPED = { reports: 5, leastMs: 2500 };
/** Another station may have changed the rates. */
const REFRESH_MS = 60_000;
/** For what may never come, or only explains. */
const OCCASIONAL_MS = 10_000;
const VERSION_TRIES = 12;
/** So many unanswered requests are no accident of a lossy link. */
const IGNORED_REQUESTS = 40;

/** Asks one vehicle for its telemetry, and goes on asking for whatever is missing. */
export class StreamKeeper {
  private rates: Rates | undefined;
  private attitude = { askedMs: 0, tries: 0 };
  private link = '';
  private roundsLeft = 0;
  private awaitedAcks = 0;
  private unanswered = 0;
  private versionTries = 0;
  private armedAtMs = -Infinity;
  private wasArmed = false;
  private readonly askedAtMs = new Map<string, number>();
  private sent = 0;

  constructor(
    private readonly network: Network,
    private readonly telemetry: Telemetry,
  ) {}

  get ignored(): boolean {
    return this.unanswered >= IGNORED_REQUESTS;
  }

  acknowledged(command: number): void {
    this.unanswered = 0;
    if (command === MAV_CMD.setMessageInterval && --this.awaitedAcks === 0) this.roundsLeft = 0;
  }

  /** After a reboot. */
  restart(): void {
    this.rates = undefined;
    this.attitude = { askedMs: 0, tries: 0 };
    this.versionTries = 0;
    this.askedAtMs.clear();
  }

  /** Sends what is due, and returns how many messages that took. */
  tend(nowMs: number, { rates, attitudeMs }: Budget, wantsPrearmText: boolean): number {
    this.sent = 0;
    this.keepRates(nowMs, rates);
    this.keepAttitude(nowMs, attitudeMs);
    this.keepHome(nowMs);
    const { firmware, prearmOk } = this.telemetry.state;
    if (!firmware && prearmOk && this.versionTries < VERSION_TRIES && this.isDue('version', nowMs, ROUND_MS)) {
      this.versionTries++;
      this.send(MAV_CMD.requestMessage, standard.AutopilotVersion.MSG_ID);
    }
    // Unasked, it says why only every 30 s.
    if (wantsPrearmText && this.isDue('prearm', nowMs, OCCASIONAL_MS)) this.send(MAV_CMD.runPrearmChecks);
    return this.sent;
  }

  private keepRates(nowMs: number, rates: Rates): void {
    const { link } = this.telemetry.state;
    const changed = STREAMS.some(({ rate }) => rates[rate] !== this.rates?.[rate]);
    // An autopilot keeps separate rates for each of its ports.
    if (changed || link.name !== this.link) {
      this.rates = rates;
      this.link = link.name;
      this.roundsLeft = ROUNDS;
      this.awaitedAcks = 0;
      this.telemetry.update({ slowIntervalMs: rates.slowMs, heartbeatIntervalMs: rates.statusMs });
    }
    if (!this.isDue('rates', nowMs, this.ignored ? 3 * ROUND_MS : ROUND_MS)) return;

    const stopped = STREAMS.filter((stream) => this.hasStopped(stream, rates, nowMs));
    // Without positions it has probably restarted, and forgotten every rate.
    if (stopped[0]?.rate === 'positionMs') this.roundsLeft ||= ROUNDS;
    if (this.isDue('refresh', nowMs, REFRESH_MS)) this.roundsLeft ||= 1;
    const streams = this.roundsLeft > 0 ? STREAMS : stopped;
    if (streams.length === 0) this.askedAtMs.delete('rates');
    this.awaitedAcks = this.roundsLeft > 0 ? STREAMS.length : 0;
    this.roundsLeft = Math.max(0, this.roundsLeft - 1);
    for (const { msgid, rate } of streams) this.send(MAV_CMD.setMessageInterval, msgid, rates[rate] * 1000);
  }

  /** Only in flight, and only where it does not come already: another station's horizon must not be slowed. */
  private keepAttitude(nowMs: number, intervalMs: number): void {
    const { state, leans } = this.telemetry;
    // Its acknowledgements would be counted as those of the other streams.
    if (!state.heartbeat?.value.armed || this.roundsLeft > 0) return;
    const { askedMs, tries } = this.attitude;
    const isComing = nowMs - leans.heardAtMs <= STOPPED.reports * intervalMs;
    if (isComing) this.attitude.tries = 0;
    if (isComing && (askedMs === 0 || askedMs === intervalMs)) return;
    if (!this.isDue('attitude', nowMs, tries < ROUNDS ? ATTITUDE_ROUND_MS : REFRESH_MS)) return;
    this.attitude = { askedMs: intervalMs, tries: this.attitude.tries + 1 };
    for (const msgid of WIND_MSGIDS) this.send(MAV_CMD.setMessageInterval, msgid, intervalMs * 1000);
  }

  private hasStopped({ feeds, rate }: Stream, rates: Rates, nowMs: number): boolean {
    const { state, identity } = this.telemetry;
    const limitMs = Math.max(STOPPED.leastMs, STOPPED.reports * rates[rate]);
    // Positions without a fix count too.
    if (rate === 'positionMs') return nowMs - identity.heardAtMs > limitMs;
    return feeds !== undefined && nowMs - (state[feeds]?.atMs ?? -Infinity) > limitMs;
  }

  /** Arming moves home, and the one message that says so may be lost. */
  private keepHome(nowMs: number): void {
    const { state } = this.telemetry;
    const armed = state.heartbeat?.value.armed ?? false;
    if (armed && !this.wasArmed) this.armedAtMs = nowMs;
    this.wasArmed = armed;
    if (!fresh(state, 'position', nowMs)) return;
    const unknown = !state.home || state.home.atMs < this.armedAtMs;
    if (!unknown && homeOffsetM(state) === undefined) return;
    if (this.isDue('home', nowMs, unknown ? ROUND_MS : OCCASIONAL_MS)) {
      this.send(MAV_CMD.requestMessage, common.HomePosition.MSG_ID);
    }
  }

  private isDue(what: string, nowMs: number, everyMs: number): boolean {
    const waitMs = everyMs + (this.telemetry.state.link.latencyMs ?? 0);
    if (nowMs - (this.askedAtMs.get(what) ?? -Infinity) < waitMs) return false;
    this.askedAtMs.set(what, nowMs);
    return true;
  }

  private send(command: number, param1 = 0, param2 = 0): void {
    const { sysid } = this.telemetry.state;
    this.sent++;
    this.unanswered++;
    this.network.send(sysid, errand(sysid, command, param1, param2), { priority: 'background' });
  }
}
