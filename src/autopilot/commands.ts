import { HoverlineError } from '../errors.js';
import { build, common } from '../mavlink/codec.js';
import { missionDifference } from '../mavlink/exchanges/compare-missions.js';
import { autopilotOf } from '../mavlink/exchanges/exchange.js';
import type { GeoPoint } from '../site/types.js';
import { MAV_CMD, modeNumber } from './arducopter.js';
import { runCommand, type CommandContext } from './confirmed-command.js';
import { fresh } from './telemetry/fresh.js';
import type { CommandedMode, Heartbeat, VehicleMissionItem, VehicleState } from './types.js';

const CUSTOM_MODE_ENABLED = 1;
/** How long a mode that we sent and then withdrew may still be on its way. */
const WITHDRAWN_MODE_MS = 5000;
/** Naming an item that only sets something, such as a speed, makes the next one that flies current. */
const MOST_SKIPPED_ITEMS = 2;

/** A mode or a target is not sent again until the next heartbeat, so each goes out twice against loss. */
const COPIES = 2;
const FRAME_RELATIVE_ALTITUDE_INT = 6;
/** Velocity, acceleration and yaw are left to the autopilot. */
const POSITION_ONLY = 0b1101_1111_1000;

const isFlyingMission = (heartbeat: Heartbeat | undefined): boolean =>
  heartbeat?.armed === true && heartbeat.mode === 'AUTO';

/** What may be asked of one ArduCopter, what shows that it obeyed, and when it is safe to ask again. */
export class Commands {
  private withdrawn: { mode: string; atMs: number } | undefined;

  constructor(private readonly context: CommandContext) {}

  async setMode(mode: CommandedMode, signal: AbortSignal): Promise<void> {
    const before = this.commandable().heartbeat;
    const from = before?.value;
    const { scheduler } = this.context;
    const stray = this.withdrawn && scheduler.now() - this.withdrawn.atMs < WITHDRAWN_MODE_MS && this.withdrawn.mode;
    const action = `change to ${mode}`;
    // Unseen, it may be in a failsafe that any other mode would cancel.
    if (mode !== 'RTL' && mode !== 'LAND') this.heard(action);
    const withdraw = (): void => void (this.withdrawn = { mode, atMs: scheduler.now() });
    let changed = from?.mode !== mode;
    signal.addEventListener('abort', withdraw);
    await runCommand(
      this.context,
      {
        action,
        refusedCode: 'mode-refused',
        command: MAV_CMD.setMode,
        repeatable: true,
        params: [CUSTOM_MODE_ENABLED, modeNumber(mode)],
        witnesses: ({ heartbeat }) => [heartbeat],
        judge: ({ heartbeat }, acceptedAtMs) => {
          if (!heartbeat || heartbeat === before) return undefined;
          const now = heartbeat.value;
          if (now.mode === mode) {
            // A heartbeat that shows no change may have left the vehicle before the call.
            return changed || heartbeat.atMs >= (acceptedAtMs ?? Infinity) ? 'done' : undefined;
          }
          changed = true;
          if (now.mode !== from?.mode && now.mode !== stray) return this.overridden(action, `changed to ${now.mode}`);
          // A failsafe that chooses the mode that the vehicle is already in shows only as a flag.
          const kept = now.failsafe && !from?.failsafe && now.mode !== 'AUTO' && now.mode !== 'GUIDED';
          return kept ? this.overridden(action, `began a failsafe in ${now.mode}`) : undefined;
        },
      },
      signal,
    ).finally(() => signal.removeEventListener('abort', withdraw));
  }

  askMode(mode: CommandedMode): void {
    const { sysid } = this.context.telemetry.state;
    const fields = { command: MAV_CMD.setMode, param1: CUSTOM_MODE_ENABLED, param2: modeNumber(mode) };
    for (let confirmation = 0; confirmation < COPIES; confirmation++) {
      this.context.network.send(sysid, build(common.CommandLong, { ...autopilotOf(sysid), ...fields, confirmation }));
    }
  }

  sendTarget({ lat, lon, altitudeM }: GeoPoint): void {
    const { sysid } = this.context.telemetry.state;
    const place = { latInt: Math.round(lat * 1e7), lonInt: Math.round(lon * 1e7), alt: altitudeM };
    const fields = {
      ...autopilotOf(sysid),
      ...place,
      coordinateFrame: FRAME_RELATIVE_ALTITUDE_INT,
      typeMask: POSITION_ONLY,
    };
    for (let copy = 0; copy < COPIES; copy++)
      this.context.network.send(sysid, build(common.SetPositionTargetGlobalInt, fields));
  }

  async arm(signal: AbortSignal): Promise<void> {
    const { sysid } = this.identified();
    if (this.inGuided('arm').armed) {
      throw new HoverlineError('already-armed', `Drone ${sysid} is already armed: land and disarm it`);
    }
    await runCommand(
      this.context,
      {
        action: 'arm',
        refusedCode: 'arm-refused',
        command: MAV_CMD.arm,
        params: [1],
        witnesses: ({ heartbeat }) => [heartbeat],
        mayRetry: () => !this.identityInDoubt(),
        judge: ({ heartbeat }) => {
          const { mode, armed } = heartbeat!.value;
          if (mode !== 'GUIDED') return this.overridden('arm', `changed to ${mode}`);
          return armed ? 'done' : undefined;
        },
      },
      signal,
    );
  }

  async startMission(signal: AbortSignal): Promise<void> {
    const action = 'start its mission';
    const { sysid } = this.identified();
    const disarmed = (): HoverlineError =>
      new HoverlineError('vehicle-disarmed', `Drone ${sysid} disarmed before its mission started: check it`);
    if (!this.inGuided(action).armed) throw disarmed();
    await runCommand(
      this.context,
      {
        action,
        refusedCode: 'start-refused',
        command: MAV_CMD.missionStart,
        params: [],
        witnesses: ({ heartbeat }) => [heartbeat],
        // The acknowledgement is not enough: a vehicle that has disarmed itself accepts a start too.
        judge: ({ heartbeat }) => {
          const { mode, armed } = heartbeat!.value;
          if (!armed) return disarmed();
          if (mode === 'AUTO') return 'done';
          return mode === 'GUIDED' ? undefined : this.overridden(action, `changed to ${mode}`);
        },
      },
      signal,
    );
  }

  async setCurrentItem(seq: number, signal: AbortSignal): Promise<void> {
    const before = this.commandable();
    const action = `go to mission item ${seq}`;
    const fromMode = before.heartbeat?.value.mode;
    const running = isFlyingMission(before.heartbeat?.value);
    const from = fresh(before, 'missionSeq', this.context.scheduler.now());
    const reported = (): number => this.context.telemetry.state.missionSeq?.value ?? 0;
    await runCommand(
      this.context,
      {
        action,
        refusedCode: 'item-refused',
        command: MAV_CMD.setMissionCurrent,
        repeatable: true,
        params: [seq],
        witnesses: ({ heartbeat, missionSeq }) => [heartbeat, missionSeq],
        mayRetry: () => !running || reported() <= Math.max(seq, from ?? 0),
        judge: ({ heartbeat, missionSeq }, acceptedAtMs) => {
          const mode = heartbeat?.value.mode;
          if (mode !== fromMode) return this.overridden(action, `changed to ${mode}`);
          // Restarting the current item changes nothing that telemetry shows.
          if (acceptedAtMs !== undefined && reported() === seq) return 'done';
          if (!missionSeq || missionSeq === before.missionSeq) return undefined;
          const ahead = missionSeq.value - seq;
          if (from !== undefined && from !== seq && (ahead === 0 || (running && from < seq && ahead > 0)))
            return 'done';
          if (running && from === seq && ahead > 0) {
            const cause = `had already left mission item ${seq}, so it was not restarted`;
            return new HoverlineError('item-passed', `Drone ${before.sysid} ${cause}`);
          }
          const sinceAccepted = missionSeq.atMs > (acceptedAtMs ?? Infinity);
          return sinceAccepted && ahead > 0 && ahead <= MOST_SKIPPED_ITEMS ? 'done' : undefined;
        },
      },
      signal,
    );
  }

  async uploadMission(items: VehicleMissionItem[], signal: AbortSignal): Promise<void> {
    const { sysid, heartbeat } = this.identified();
    if (isFlyingMission(heartbeat?.value)) {
      const cause = 'is flying in AUTO, and would head for a new item before the upload had ended';
      throw new HoverlineError('wrong-mode', `Drone ${sysid} ${cause}: change to GUIDED first`);
    }
    await this.context.network.uploadMission(sysid, items, signal);
  }

  async hasMission(items: VehicleMissionItem[], signal: AbortSignal): Promise<boolean> {
    const onBoard = await this.context.network.downloadMission(this.identified().sysid, signal);
    return missionDifference(items, onBoard) === undefined;
  }

  private commandable(): VehicleState {
    const { state } = this.context.telemetry;
    if (state.unsupported) {
      const cause = `is ${state.unsupported}, and only ArduCopter is commanded`;
      throw new HoverlineError('vehicle-unsupported', `Vehicle ${state.sysid} ${cause}: leave it out`);
    }
    // One that is in the air must still be stopped and brought home.
    if (state.idConflict && !state.heartbeat?.value.armed) throw this.conflict();
    return state;
  }

  /** For what must reach one aircraft and no other. */
  private identified(): VehicleState {
    const state = this.commandable();
    if (this.identityInDoubt()) throw this.conflict();
    return state;
  }

  private identityInDoubt(): boolean {
    const { telemetry, scheduler } = this.context;
    return telemetry.state.idConflict || telemetry.identity.inDoubt(scheduler.now());
  }

  private conflict(): HoverlineError {
    const { sysid } = this.context.telemetry.state;
    return new HoverlineError('id-conflict', `Two aircraft seem to share system id ${sysid}: give each its own`);
  }

  private heard(action: string): Heartbeat {
    const { state } = this.context.telemetry;
    const heartbeat = fresh(state, 'heartbeat', this.context.scheduler.now());
    const subject = `Drone ${state.sysid} was not told to ${action}`;
    if (!heartbeat) throw new HoverlineError('vehicle-silent', `${subject}, as it is silent: check its link`);
    return heartbeat;
  }

  private inGuided(action: string): Heartbeat {
    const heartbeat = this.heard(action);
    if (heartbeat.mode !== 'GUIDED') {
      const subject = `Drone ${this.context.telemetry.state.sysid} was not told to ${action}`;
      throw new HoverlineError('wrong-mode', `${subject}, as it is in ${heartbeat.mode}: change to GUIDED first`);
    }
    return heartbeat;
  }

  private overridden(action: string, what: string): HoverlineError {
    const { sysid } = this.context.telemetry.state;
    const cause = `${what} when told to ${action}`;
    return new HoverlineError('command-overridden', `Drone ${sysid} ${cause}: its pilot or a failsafe has control`);
  }
}
