import type { SchedulerLike } from 'rxjs';
import { HoverlineError } from '../../errors.js';
import type { Port } from '../port.js';
import type { Router } from '../router.js';
import { TIMING } from '../timing.js';
import type { MissionItem, Priority } from '../types.js';
import { fenceDifference, missionDifference } from './compare-missions.js';
import { RESULT, resultName, type List, type TransferFailure } from './mission-protocol.js';
import { readMission } from './read-mission.js';
import type { Runner } from './runner.js';
import { Turns } from './turns.js';
import { writeMission } from './write-mission.js';

type Failure = TransferFailure | { kind: 'interrupted' } | { kind: 'mismatch'; difference: string };

/** Whole transfers: one at a time with each vehicle, and a few at a time on each link. */
export class MissionTransfers {
  private readonly vehicleTurns = new Turns<number>(1);
  private readonly linkTurns: Turns<Port | undefined>;

  constructor(
    private readonly runner: Runner,
    private readonly router: Router,
    private readonly scheduler: SchedulerLike,
    maxPerLink: number,
  ) {
    this.linkTurns = new Turns(maxPerLink);
  }

  upload(sysid: number, list: List, items: readonly MissionItem[], signal: AbortSignal | undefined): Promise<void> {
    return this.inTurn(sysid, signal, async () => {
      for (let round = 1; ; round++) {
        const failure = await this.writeAndVerify(sysid, list, items, signal);
        if (!failure) return;
        const isFinal = failure.kind === 'refused' || round >= TIMING.mission.rounds || !this.isHeard(sysid);
        if (isFinal) throw this.errorOf(sysid, list, failure);
      }
    });
  }

  download(sysid: number, signal: AbortSignal | undefined): Promise<MissionItem[]> {
    return this.inTurn(sysid, signal, () => this.read(sysid, 'mission', 'transfer', signal));
  }

  /** It takes no turn, so that no mission waits behind it. */
  async read(sysid: number, list: List, priority: Priority, signal: AbortSignal | undefined): Promise<MissionItem[]> {
    const read = await this.runner.run(sysid, readMission(sysid, list), priority, signal);
    if (read.kind !== 'read') throw this.errorOf(sysid, list, read);
    return read.items;
  }

  private async writeAndVerify(
    sysid: number,
    list: List,
    items: readonly MissionItem[],
    signal: AbortSignal | undefined,
  ): Promise<Failure | undefined> {
    const written = await this.runner.run(sysid, writeMission(sysid, items, list), 'transfer', signal);
    if (written.kind !== 'written') return written;
    const read = await this.runner.run(sysid, readMission(sysid, list), 'transfer', signal);
    if (read.kind !== 'read') return read;
    const difference = (list === 'fence' ? fenceDifference : missionDifference)(items, read.items);
    return difference ? { kind: 'mismatch', difference } : undefined;
  }

  private inTurn<Result>(sysid: number, signal: AbortSignal | undefined, job: () => Promise<Result>): Promise<Result> {
    return this.vehicleTurns.take(sysid, signal, () => {
      const port = this.router.routes.find(sysid)?.route(this.scheduler.now())?.port;
      return this.linkTurns.take(port, signal, job);
    });
  }

  private isHeard(sysid: number): boolean {
    const lastHeardMs = this.router.routes.find(sysid)?.lastHeardMs ?? -Infinity;
    return this.scheduler.now() - lastHeardMs <= TIMING.mission.heardWithinMs;
  }

  private errorOf(sysid: number, list: List, failure: Failure): HoverlineError {
    const drone = `Drone ${sysid}`;
    // ArduPilot refuses a fence that is a little too large only after its last item, with a plain error.
    const remedy = list === 'fence' ? 'It may be too large, since stock storage holds 69 corners' : undefined;
    switch (failure.kind) {
      case 'mismatch':
        return new HoverlineError(
          `${list}-mismatch`,
          `${drone} does not hold the ${list} that was sent: ${failure.difference}. ${remedy ?? 'Check that no other station is writing to it'}.`,
        );
      case 'refused': {
        const what = failure.seq === undefined ? `the ${list} transfer` : `the ${list} near item ${failure.seq}`;
        const next =
          failure.result === RESULT.DENIED
            ? 'Let the other station finish its upload'
            : (remedy ?? 'See its status texts');
        return new HoverlineError(
          `${list}-refused`,
          `${drone} refused ${what} (${resultName(failure.result)}). ${next}.`,
        );
      }
      case 'interrupted':
      case 'unanswered': {
        const next = this.router.signing.failureOf(sysid, this.scheduler.now())?.message ?? 'Check its radio link.';
        return new HoverlineError(`${list}-unanswered`, `${drone} did not finish the ${list} transfer. ${next}`);
      }
    }
  }
}
