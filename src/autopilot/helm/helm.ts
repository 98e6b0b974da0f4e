import type { Subscription } from 'rxjs';
import { fresh } from '../telemetry/fresh.js';
import { progressAt, type Mission, type Progress } from '../mission.js';
import type { CommandedMode, Heartbeat, Reading, Vehicle } from '../types.js';
import { controlOf, MODES, type Control } from './control.js';
import { NOTHING, type Directive, type HelmReports } from './directive.js';
import { Exchanges } from './exchanges.js';
import { FailsafeGuard } from './failsafe-guard.js';
import { ModeWatch } from './mode-watch.js';

/** A gate is renewed with two thirds still to run, which outlasts a long burst of loss. */
const GATE_RENEWAL_FRACTION = 1 / 3;
/** A report that was sent before a command took effect can still arrive this long after its acknowledgement. */
const SETTLE_MS = 2000;
/** A request is not repeated before its effect could have shown. */
const LEAST_REPEAT_MS = 200;
/** A target that has not changed is repeated this often. */
const TARGET_REPEAT_MS = 450;

/** What a restarted station knows of a drone that was flying. */
export interface Bequest {
  mission: Mission | undefined;
  controls: Control[] | undefined;
}

/**
 * Flies one ArduCopter by directives. It alone knows modes and mission items. In the air it changes either only at
 * the moment that a heartbeat shows the drone still ours, since a change that came later could cancel a failsafe.
 */
export class Helm {
  private directive: Directive = NOTHING;
  private readonly modes: ModeWatch;
  private readonly guard: FailsafeGuard;
  private readonly exchanges: Exchanges;
  private readonly subscription: Subscription;
  /** `sinceMs` is when its first item became current: earlier reports are of another mission. */
  private onBoard: { mission: Mission; sinceMs: number; check: 'due' | 'matches' | 'differs' } | undefined;
  private gate: { seq: number; sinceBootMs: number } | undefined;
  private wasFlagged = false;
  private targetSentMs = -Infinity;
  /** The last mission for which it was to be armed. */
  private launched: Mission | undefined;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly now: () => number,
    private readonly reports: HelmReports,
    bequest?: Bequest,
  ) {
    this.modes = new ModeWatch(bequest?.controls);
    this.guard = new FailsafeGuard(vehicle);
    this.exchanges = new Exchanges(now, (purpose, error) => reports.failed(purpose, error, this.exchanges.failures));
    if (bequest?.mission) this.onBoard = { mission: bequest.mission, sinceMs: -Infinity, check: 'due' };
    const { heartbeat } = vehicle.state;
    // An old one may be from before the last helm's own change of mode, which would then look like a pilot's.
    if (heartbeat && fresh(vehicle.state, 'heartbeat', now())) this.modes.seen(heartbeat.value.mode, heartbeat.atMs);
    this.subscription = vehicle.heartbeat$.subscribe((reading) => this.heard(reading));
  }

  /** What flew it when it was last heard. */
  get control(): Control | undefined {
    return this.modes.mode === undefined ? undefined : controlOf(this.modes.mode);
  }

  /** That, and whatever we have asked for that it may have obeyed since. */
  get controls(): Control[] {
    return this.modes.controls;
  }

  /** Why it is no longer ours, if it is not. */
  get takeover(): { cause: 'failsafe' | 'pilot' | 'station'; reason: string } | undefined {
    if (this.onBoard?.check === 'differs')
      return { cause: 'station', reason: 'its mission is not the one in the journal' };
    if (!this.modes.taken) return undefined;
    const { heartbeat, noPosition } = this.vehicle.state;
    // ArduCopter raises the flag and changes the mode in one step, and no switch on a transmitter is needed for this one.
    const failsafe = heartbeat?.value.failsafe || noPosition !== undefined || this.control === 'return-path';
    const who = failsafe ? 'a failsafe' : 'its pilot or another station';
    const reason = this.guard.isCrossed ? 'a failsafe has fired' : `${who} switched it to ${this.modes.mode}`;
    return { cause: failsafe ? 'failsafe' : 'pilot', reason };
  }

  /** Null where it reports an item that is no part of its mission, and undefined where it reports none. */
  get progress(): Progress | null | undefined {
    const seq = this.seq;
    return seq === undefined ? undefined : (progressAt(this.onBoard!.mission, seq) ?? null);
  }

  /** The mission on board has been read back by this process. */
  get verified(): boolean {
    return this.onBoard?.check === 'matches';
  }

  /** Whether a report that arrived at this time shows the effect of every exchange. */
  settledBy(atMs: number): boolean {
    return !this.exchanges.running && atMs >= this.exchanges.endedMs + SETTLE_MS;
  }

  /** Whether an order for this is sent at once, even to a drone that is not heard. */
  sendsBlind(order: 'land' | 'straight-home'): boolean {
    return !this.guard.couldUndo(order);
  }

  /** From now on, the mode that it is in is ours to change. */
  takeBack(): void {
    this.modes.takeBack();
    this.guard.overruled();
    if (this.onBoard?.check === 'differs') this.onBoard = undefined;
  }

  steer(directive: Directive): void {
    const changed = !isSame(directive, this.directive);
    this.directive = directive;
    if (changed) {
      this.exchanges.abort();
      this.exchanges.failures = 0;
      this.targetSentMs = -Infinity;
    }
    if (this.modes.taken) return;
    switch (directive.do) {
      case 'load':
        if (!directive.airborne || this.modes.mode === MODES.guided) this.load(directive.mission);
        return;
      case 'launch':
        return this.launch();
      case 'hover':
        if (directive.at && this.now() - this.targetSentMs >= TARGET_REPEAT_MS) this.sendTarget();
        return;
      case 'land':
      case 'straight-home':
        // A drone that is not heard may still hear. Where that is not worth the risk, the order waits for a heartbeat.
        if (changed && this.sendsBlind(directive.do)) this.ask(MODES[directive.do]);
        return;
      default:
    }
  }

  close(): void {
    this.subscription.unsubscribe();
    this.exchanges.abort();
    this.directive = NOTHING;
  }

  private get seq(): number | undefined {
    const { state } = this.vehicle;
    const isOfThisMission = this.onBoard && (state.missionSeq?.atMs ?? -Infinity) > this.onBoard.sinceMs;
    return isOfThisMission ? fresh(state, 'missionSeq', this.now()) : undefined;
  }

  private heard({ value: heartbeat, atMs }: Reading<Heartbeat>): void {
    const { directive } = this;
    const sentMs = atMs - (this.vehicle.state.position?.value.lateMs ?? 0);
    const wasTaken = this.modes.taken;
    this.modes.seen(heartbeat.mode, sentMs, heartbeat.failsafe && !this.wasFlagged);
    this.wasFlagged = heartbeat.failsafe;
    const undone = this.guard.undoneFailsafe(heartbeat, sentMs, this.modes.taken && !wasTaken);
    if (undone) this.vehicle.askMode(undone);
    this.modes.taken ||= this.guard.isCrossed;
    if (this.modes.taken) return this.exchanges.abort();
    if (!heartbeat.armed) return;
    const change = (mode: CommandedMode) => {
      const isDue = sentMs >= this.modes.lastAskedMs(mode) + LEAST_REPEAT_MS;
      if (heartbeat.mode !== mode && isDue) this.ask(mode);
    };
    switch (directive.do) {
      case 'load':
        // An upload in AUTO sends a drone straight for the new item of the same number. In GUIDED it stays put.
        return directive.airborne ? change(MODES.guided) : undefined;
      case 'hover':
        change(MODES.guided);
        return this.sendTarget();
      case 'fly':
        return this.fly(directive, heartbeat.mode, () => change(MODES.mission));
      case 'land':
      case 'straight-home':
        return change(MODES[directive.do]);
      default:
    }
  }

  private ask(mode: CommandedMode): void {
    this.modes.asked(mode, this.now());
    this.guard.commanded(mode, this.now());
    this.vehicle.askMode(mode);
  }

  /** Outside GUIDED a target is ignored, so it can follow the change of mode at once, and be repeated freely. */
  private sendTarget(): void {
    if (this.directive.do !== 'hover' || !this.directive.at) return;
    this.targetSentMs = this.now();
    this.vehicle.sendTarget(this.directive.at);
  }

  private load(mission: Mission): void {
    if (!this.exchanges.mayStart || (this.onBoard?.mission === mission && this.verified)) return;
    this.exchanges.start('take its mission', async (signal) => {
      this.onBoard = undefined;
      await this.vehicle.uploadMission(mission.items, signal);
      await this.vehicle.setCurrentItem(1, signal);
      signal.throwIfAborted();
      this.onBoard = { mission, sinceMs: this.now(), check: 'matches' };
      this.gate = { seq: 1, sinceBootMs: this.vehicle.state.position?.value.bootMs ?? 0 };
      queueMicrotask(() => this.reports.loaded(mission));
    });
  }

  private launch(): void {
    const { vehicle, modes, exchanges } = this;
    // Once it may have been told to arm, nothing is sent again: its telemetry says what came of that.
    if (!exchanges.mayStart || !this.verified || this.launched === this.onBoard?.mission) return;
    exchanges.start('launch', async (signal) => {
      const asking = async (mode: CommandedMode, work: Promise<void>) => {
        modes.asked(mode, Infinity);
        await work.finally(() => modes.asked(mode, this.now()));
        signal.throwIfAborted();
      };
      await asking(MODES.guided, vehicle.setMode(MODES.guided, signal));
      // It may have waited long since its upload, and a mission resumes at whichever item is current.
      if (vehicle.state.missionSeq?.value !== 1) await vehicle.setCurrentItem(1, signal);
      signal.throwIfAborted();
      this.launched = this.onBoard?.mission;
      if (!(await this.reports.mayArm())) return;
      signal.throwIfAborted();
      await vehicle.arm(signal);
      signal.throwIfAborted();
      await asking(MODES.mission, vehicle.startMission(signal));
    });
  }

  private fly({ leg, cleared, gateS }: Extract<Directive, { do: 'fly' }>, mode: string, resume: () => void): void {
    const { onBoard, seq, exchanges, vehicle } = this;
    if (!onBoard || !exchanges.mayStart) return;
    if (onBoard.check === 'due') {
      return exchanges.start('read its mission back', async (signal) => {
        onBoard.check = (await vehicle.hasMission(onBoard.mission.items, signal)) ? 'matches' : 'differs';
      });
    }
    if (seq === undefined || !this.verified) return;
    const { gateSeq, firstSeq } = onBoard.mission.legs[leg]!;
    const bootMs = vehicle.state.position?.value.bootMs ?? 0;
    const goTo = (item: number, purpose: string) => {
      // Naming an item turns AUTO_RTL back into AUTO.
      this.guard.commanded(MODES.mission, this.now());
      exchanges.start(purpose, async (signal) => {
        await vehicle.setCurrentItem(item, signal);
        this.gate = { seq: item, sinceBootMs: bootMs };
      });
    };
    // The report of an item lags its acknowledgement, and naming it again could send the drone back to it.
    const justNamed = (item: number | null) =>
      this.gate?.seq === item && !this.settledBy(vehicle.state.missionSeq!.atMs);

    if (mode !== MODES.mission) {
      // A hold that is resumed starts afresh, and would outlast the battery. The gate after it is at the same place.
      if (seq === onBoard.mission.holdSeq) return justNamed(seq + 1) ? resume() : goTo(seq + 1, 'leave its hold');
      this.gate = { seq, sinceBootMs: bootMs };
      return resume();
    }
    if (gateSeq === null || seq > gateSeq) return;
    if (cleared) return justNamed(firstSeq) ? undefined : goTo(firstSeq, 'start its leg');
    const waitedMs = this.gate?.seq === seq ? bootMs - this.gate.sinceBootMs : Infinity;
    if (seq === gateSeq && waitedMs >= gateS * 1000 * GATE_RENEWAL_FRACTION) goTo(seq, 'go on waiting');
  }
}

function isSame(a: Directive, b: Directive): boolean {
  const values = Object.values(b);
  return Object.values(a).every((value, index) => value === values[index]);
}
