// Compares what a drone is doing with what has been decided, and sends the one command that is missing.
// Nothing here remembers what was sent, so a lost command and a restart mend themselves in the same way.
import { checkMission } from '../checker/check.js';
import { HoverlineError, messageOf } from '../errors.js';
import type { CommandedMode, Vehicle } from '../autopilot/types.js';
import type { Context } from './context.js';
import type { ExchangeKind } from './exchanges.js';
import type { Flight } from './flight.js';
import { dropOut, handOver } from './handover.js';
import { LIMITS } from './limits.js';

export function steer(context: Context, flight: Flight): void {
  const vehicle = context.fleet.vehicle(flight.sysid);
  // Without a fresh heartbeat we cannot know that the pilot has not taken over.
  if (!vehicle || !flight.seen.heartbeat || !flight.exchanges.mayStart) return;
  // It is down, and only its position is still awaited.
  if (flight.aloft && !flight.seen.heartbeat.value.armed) return;
  new Helm(context, flight, vehicle).steer(flight.seen.heartbeat.value.mode, flight.seen.heartbeat.atMs);
}

class Helm {
  constructor(
    private readonly context: Context,
    private readonly flight: Flight,
    private readonly vehicle: Vehicle,
  ) {}

  steer(mode: string, heardAtMs: number): void {
    const { flight } = this;
    const { entry } = flight;
    if (entry.handedOver || flight.needsYes) return;
    if (!flight.aloft) return flight.unarmed ? this.steerOnPad() : undefined;

    const wanted = this.wantedMode();
    if (mode !== wanted || entry.modes.at(-1) !== wanted) {
      const justAsked = entry.modes.at(-1) === wanted && flight.exchanges.last?.succeeded;
      if (justAsked && !flight.exchanges.settledBy(heardAtMs)) return;
      return this.exchange('mode', `switch to ${wanted}`, (signal) => this.setMode(wanted, signal));
    }
    if (entry.stopping) return;
    if (entry.startedBootMs === null) return this.retask();
    if (!flight.verified) return this.verifyAfterRestart();
    if (mode === 'AUTO') this.workGate();
  }

  private wantedMode(): CommandedMode {
    const { flight } = this;
    const { entry } = flight;
    // An upload in AUTO sends a drone straight for the new item of the same number. In GUIDED it stays put.
    if (entry.stopping || entry.startedBootMs === null) return 'GUIDED';
    return flight.held ? 'BRAKE' : 'AUTO';
  }

  private steerOnPad(): void {
    const { flight } = this;
    if (!flight.verified) {
      const uploading = [...this.context.flights.values()].filter(({ exchanges }) => exchanges.running === 'upload');
      if (uploading.length >= LIMITS.uploadsQueued) return;
      this.exchange('upload', 'take its mission', (signal) => this.upload(signal));
    } else if (flight.released && !flight.entry.paused && flight.lasted('unready', this.context.now()) < 0) {
      this.exchange('launch', 'launch', (signal) => this.launch(signal));
    }
  }

  private async upload(signal: AbortSignal): Promise<void> {
    const { context, flight } = this;
    const { sysid, sortie, course } = flight;
    const [problem] = checkMission(sortie, course.mission.items);
    if (problem) throw new HoverlineError('unsafe-mission', `the checker refused it: ${problem}`);
    await this.vehicle.uploadMission(course.mission.items, signal);
    await this.vehicle.setCurrentItem(1, signal);
    signal.throwIfAborted();
    flight.verified = true;
    flight.seqValidFromMs = context.now();
    context.announce('verified', 'info', `${context.roster.label(sysid)} has its mission, read back.`, { sysid });
  }

  private async launch(signal: AbortSignal): Promise<void> {
    const { context, flight, vehicle } = this;
    const { sysid } = flight;
    await this.setMode('GUIDED', signal);
    // It may have waited long since its upload, and a mission resumes at whichever item is current.
    if (vehicle.state.missionSeq?.value !== 1) await vehicle.setCurrentItem(1, signal);
    signal.throwIfAborted();
    if (flight.entry.paused) return;
    context.decide({ type: 'launching', sysid });
    // Losing that record to a power cut could repeat a launch.
    await context.synced();
    signal.throwIfAborted();
    if (!context.isRecording()) return dropOut(context, flight, 'its launch could not be recorded');
    await vehicle.arm(signal);
    signal.throwIfAborted();
    context.decide({ type: 'modes', sysid, modes: ['GUIDED', 'AUTO'] });
    await vehicle.startMission(signal);
  }

  private retask(): void {
    const { context, flight } = this;
    this.exchange('upload', 'take its new mission', async (signal) => {
      await this.upload(signal);
      const bootMs = this.vehicle.state.position?.value.bootMs ?? 0;
      flight.gateSinceBootMs = bootMs;
      context.decide({ type: 'retasked', sysid: flight.sysid, bootMs });
    });
  }

  private verifyAfterRestart(): void {
    const { context, flight } = this;
    this.exchange('verify', 'read its mission back', async (signal) => {
      if (await this.vehicle.hasMission(flight.course.mission.items, signal)) flight.verified = true;
      else handOver(context, flight, 'its mission is not the one in the journal');
    });
  }

  /** Cuts a hold short once the leg is released, and until then keeps the gate from running out. */
  private workGate(): void {
    const { flight, vehicle } = this;
    const { leg } = flight;
    const { seq, position, heartbeat } = flight.seen;
    if (seq === undefined || !position || !heartbeat || seq >= leg.firstSeq) return;
    if (flight.released && !flight.entry.paused) {
      const { last } = flight.exchanges;
      // The report of the item lags its acknowledgement. A second release would send the drone back a waypoint.
      const justSent = last?.kind === 'release' && last.succeeded;
      if (justSent && !flight.exchanges.settledBy(vehicle.state.missionSeq?.atMs ?? 0)) return;
      return this.exchange('release', 'start its leg', (signal) => vehicle.setCurrentItem(leg.firstSeq, signal));
    }
    const waitedMs = position.bootMs - (flight.gateSinceBootMs ?? -Infinity);
    if (seq !== leg.gateSeq || waitedMs < flight.sortie.gateS * 1000 * LIMITS.gateRenewalFraction) return;
    this.exchange('gate', 'go on waiting', async (signal) => {
      await vehicle.setCurrentItem(seq, signal);
      flight.gateSinceBootMs = position.bootMs;
    });
  }

  private async setMode(mode: CommandedMode, signal: AbortSignal): Promise<void> {
    const { sysid, entry } = this.flight;
    if (entry.modes.at(-1) !== mode) {
      this.context.decide({ type: 'modes', sysid, modes: [...entry.modes.filter((other) => other !== mode), mode] });
    }
    await this.vehicle.setMode(mode, signal);
  }

  private exchange(kind: ExchangeKind, purpose: string, work: (signal: AbortSignal) => Promise<void>): void {
    const { context, flight } = this;
    const { sysid, exchanges } = flight;
    exchanges.start(kind, work, (error) => {
      const cause = `failed to ${purpose}: ${messageOf(error)}`;
      if (flight.unarmed && exchanges.failures >= LIMITS.groundTries) return dropOut(context, flight, `it ${cause}`);
      if (exchanges.failures > 1 && kind !== 'launch') return;
      context.announce('command-failed', 'warning', `${context.roster.label(sysid)} ${cause}`, { sysid });
    });
  }
}
