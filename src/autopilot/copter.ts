import { Subject, type Observable, type SchedulerLike } from 'rxjs';
import { common, decode } from '../mavlink/codec.js';
import type { Echo, Network, Received } from '../mavlink/types.js';
import { Commands } from './commands.js';
import { FenceKeeper } from './fence/fence-keeper.js';
import { fresh } from './telemetry/fresh.js';
import type { Route } from './identity/route.js';
import { ParameterKeeper } from './parameters/parameter-keeper.js';
import { confirmHome } from './preflight/home.js';
import { preflight } from './preflight/preflight.js';
import type { Budget } from './requests/rate-budget.js';
import { Hearing } from './requests/hearing.js';
import { RouteProbes } from './requests/route-probes.js';
import { StreamKeeper } from './requests/stream-keeper.js';
import type { Telemetry } from './telemetry/telemetry.js';
import type {
  Heartbeat,
  PreflightContext,
  Readiness,
  Reading,
  Vehicle,
  VehicleMissionItem,
  VehicleState,
} from './types.js';
import { UnseenOrders } from './unseen-orders.js';

/** ArduCopter repeats a standing complaint every 30 s. */
const PREARM_TEXT_KEPT_MS = 35_000;

/** What is left of a link's room for housekeeping in this tick. */
export interface Allowance extends Budget {
  requests: number;
  parameterReads: number;
}

/** One vehicle: joins its telemetry to its housekeeping, its pre-flight check and its commands. */
export class Copter extends Commands implements Vehicle {
  readonly state$: Observable<VehicleState>;
  readonly heartbeat$ = new Subject<Reading<Heartbeat>>();
  readonly foreignCommand$ = new Subject<string>();
  readonly parameters: ParameterKeeper;
  readonly fence: FenceKeeper;
  private readonly streams: StreamKeeper;
  private readonly routeProbes: RouteProbes;
  private readonly hearing: Hearing;
  private readonly unseenOrders: UnseenOrders;
  private prearm: { text: string; atMs: number } | undefined;
  /** Undefined until someone asks, as they never do of a stranger. */
  private wasReady: boolean | undefined;
  private linkOverloaded = false;
  private pinnedRoute: Route | undefined;

  constructor(
    readonly sysid: number,
    readonly telemetry: Telemetry,
    private readonly network: Network,
    private readonly scheduler: SchedulerLike,
  ) {
    super({ network, telemetry, scheduler, strayAcksUntilMs: new Map() });
    this.state$ = telemetry.state$;
    this.streams = new StreamKeeper(network, telemetry);
    this.routeProbes = new RouteProbes(network, telemetry);
    this.hearing = new Hearing(network, telemetry);
    this.parameters = new ParameterKeeper(network, telemetry, scheduler);
    this.fence = new FenceKeeper(network, telemetry, this.parameters, scheduler);
    this.unseenOrders = new UnseenOrders(network, scheduler);
    telemetry.reboot$.subscribe(() => {
      this.prearm = undefined;
      this.streams.restart();
      this.parameters.forget();
      this.fence.forget();
    });
    telemetry.text$.subscribe(({ text }) => {
      if (text.startsWith('PreArm:')) this.prearm = { text, atMs: scheduler.now() };
    });
  }

  get state(): VehicleState {
    return this.telemetry.state;
  }

  readiness(context: PreflightContext): Readiness {
    const nowMs = this.scheduler.now();
    const signing = this.network.signingFailure(this.sysid);
    // A vehicle that signs may still obey a station that does not.
    const signingBlocks = signing?.problem !== 'no-key' || this.streams.ignored;
    const readiness = preflight(
      {
        state: this.state,
        nowMs,
        systemId: this.network.systemId,
        parameters: this.parameters.known,
        identityInDoubt: this.telemetry.identity.inDoubt(nowMs),
        routesUncompared: this.telemetry.identity.isUncompared(nowMs),
        mavlinkVersion: this.telemetry.mavlinkVersion,
        ignoresRequests: this.streams.ignored,
        linkOverloaded: this.linkOverloaded,
        signingProblem: signingBlocks ? signing?.message : undefined,
        fenceProblem: this.fence.problem,
        prearmText: this.prearm && nowMs - this.prearm.atMs < PREARM_TEXT_KEPT_MS ? this.prearm.text : undefined,
      },
      context,
    );
    if (signing && !signingBlocks) readiness.warnings.push(signing.message);
    this.wasReady = readiness.reasons.length === 0;
    return readiness;
  }

  receive(received: Received): void {
    const before = this.state.heartbeat;
    const isOurs = this.telemetry.receive(received);
    this.pinRoute();
    if (!isOurs) return;
    const { heartbeat } = this.state;
    if (heartbeat && heartbeat !== before) this.heartbeat$.next(heartbeat);
    const parameter = decode(received.frame, common.ParamValue);
    if (parameter && !this.state.unsupported) this.parameters.take(parameter.paramId, parameter.paramValue);
    this.fence.take(received.frame);
    const ack = decode(received.frame, common.CommandAck);
    if (ack && [0, this.network.systemId].includes(ack.targetSystem)) {
      this.streams.acknowledged(ack.command);
      this.hearing.answered();
    }
    const order = this.unseenOrders.describe(received.frame);
    if (order) this.foreignCommand$.next(order);
  }

  echoed(echo: Echo): void {
    if (this.telemetry.echoed(echo)) this.hearing.answered();
  }

  tick(nowMs: number, tickMs: number): void {
    this.telemetry.tick(nowMs);
    this.pinRoute();
    if (this.state.unsupported) return;
    this.hearing.tend(nowMs, tickMs);
    this.routeProbes.tend(nowMs);
  }

  override async arm(signal: AbortSignal): Promise<void> {
    await this.fence.confirm(signal);
    await super.arm(signal);
    await confirmHome(this, this.scheduler);
  }

  override uploadMission(items: VehicleMissionItem[], signal: AbortSignal): Promise<void> {
    this.fence.noteMission();
    return this.unseenOrders.during(items.length, () => super.uploadMission(items, signal));
  }

  /** Asks for what is missing, as far as `allowance` goes, and takes that from it. */
  tend(nowMs: number, allowance: Allowance): void {
    this.linkOverloaded = !allowance.fits;
    if (allowance.requests > 0) {
      const wantsPrearmText = this.wasReady === false && fresh(this.state, 'prearmOk', nowMs) === false;
      allowance.requests -= this.streams.tend(nowMs, allowance, wantsPrearmText);
    }
    if (this.parameters.tend(nowMs, this.wasReady ?? true, allowance.parameterReads > 0)) allowance.parameterReads--;
    if (this.fence.tend(nowMs, this.wasReady ?? true, allowance.parameterReads > 0)) allowance.parameterReads--;
  }

  close(): void {
    this.parameters.forget();
    this.fence.forget();
    this.telemetry.close();
    this.heartbeat$.complete();
    this.foreignCommand$.complete();
  }

  private pinRoute(): void {
    const { onlyRoute } = this.telemetry.identity;
    if (onlyRoute !== this.pinnedRoute) this.network.pin(this.sysid, onlyRoute);
    this.pinnedRoute = onlyRoute;
  }
}
