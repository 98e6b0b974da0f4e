// What a restarted station does before it treats a deployment as its own again.
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { handOver } from './handover.js';
import type { Keeper } from './keeper.js';
import { LIMITS } from './limits.js';
import { named } from './named.js';
import { surelyDownInS } from './presence.js';
import type { Proposals } from './proposals.js';

export class Resumption {
  /** No drone has yet been seen in the air, so the deployment may be over already. */
  pending = true;
  private readonly launched: Flight[];
  /** Its drones must have landed since. Whichever is in the air now is on someone else's flight. */
  private readonly stale: boolean;
  private readonly disowned = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly keeper: Keeper,
    private readonly proposals: Proposals,
    private readonly lastRecordMs: number,
  ) {
    const flights = [...context.flights.values()];
    this.launched = flights.filter((flight) => !flight.unarmed);
    const nowMs = context.now();
    this.stale =
      nowMs - lastRecordMs > LIMITS.earlierOutingMs && this.launched.every((it) => surelyDownInS(it, nowMs) < 0);
    keeper.mayLaunch = false;
    for (const flight of flights) flight.needsYes = flight.unarmed;
    const sysids = this.launched.map(({ sysid }) => sysid);
    const out = sysids.length > 0 ? `Looking for ${named('drone', sysids)}.` : 'No drone was in the air.';
    context.announce('resumed', 'warning', `Resuming an unfinished deployment from its journal. ${out}`, {
      data: { sysids },
    });
  }

  tick(): void {
    if (this.stale) {
      const armed = [...this.context.flights.values()].filter(
        ({ seen, unarmed }) => !unarmed && seen.heartbeat?.value.armed,
      );
      for (const flight of armed) if (!this.disowned.has(flight.sysid)) this.disown(flight);
      return;
    }
    if (!this.pending || !this.launched.some((flight) => flight.seenAloft)) return;
    this.pending = false;
    const { flights, ledger } = this.context;
    const queued = [...flights.values()].filter((flight) => flight.needsYes).map(({ sysid }) => sysid);
    const spares = [...ledger.grounded].filter(([, phase]) => phase === 'idle').map(([sysid]) => sysid);
    if (ledger.recalled || queued.length + spares.length === 0) {
      this.keeper.mayLaunch = true;
      return;
    }
    const wishes = [
      queued.length > 0 && `launch ${named('drone', queued)}, which had not left`,
      spares.length > 0 && `let ${named('spare', spares)} launch when needed`,
    ];
    const message = `${wishes.filter(Boolean).join(', and ')}.`;
    this.proposals.offer({ kind: 'resume-launch', message, sysids: [...queued, ...spares], dark: [] }, (accepted) =>
      this.answer(queued, spares, accepted),
    );
  }

  private disown(flight: Flight): void {
    this.disowned.add(flight.sysid);
    handOver(this.context, flight, 'it is flying long after the flight in the journal was due to end');
  }

  private answer(queued: number[], spares: number[], accepted: boolean): void {
    const { flights, ledger, decide } = this.context;
    this.keeper.mayLaunch = true;
    for (const sysid of [...queued, ...spares]) {
      const flight = flights.get(sysid);
      if (accepted && flight?.needsYes) decide({ type: 'assigned', sortie: flight.sortie });
      else if (!accepted && (flight?.needsYes || ledger.grounded.get(sysid) === 'idle')) {
        decide({ type: 'grounded', sysid, phase: 'dropped-out', flew: false, home: true });
      }
    }
  }

  /** Every drone that had left is found on the ground, or has long been due there. */
  get foundOver(): boolean {
    const { flights, now, settings } = this.context;
    const longGone = (flight: Flight) =>
      flight.lasted('unseen', now()) > settings.flight.healAfterS * 1000 &&
      flight.silentSinceMs !== null &&
      surelyDownInS(flight, now()) < 0;
    return this.pending && [...flights.values()].every((flight) => flight.unarmed || longGone(flight));
  }

  /** Whether the drones have only just flown this deployment, so that flying it now would be a repeat. */
  async wasJustFlown(signal: AbortSignal): Promise<boolean> {
    const { fleet, now } = this.context;
    const flight = this.launched.find(({ sysid, aloft }) => aloft && fleet.vehicle(sysid));
    if (now() - this.lastRecordMs > LIMITS.earlierOutingMs) return false;
    if (!flight) return this.context.ledger.anyArmed;
    return fleet
      .vehicle(flight.sysid)!
      .hasMission(flight.course.mission.items, signal)
      .catch(() => true);
  }
}
