import type { SchedulerLike } from 'rxjs';
import { HoverlineError } from '../../errors.js';
import type { Port } from '../port.js';
import type { Router } from '../router.js';
import { TIMING } from '../timing.js';
import type { MissionItem } from '../types.js';
import { missionDifference } from './compare-missions.js';
import { RESULT, resultName, type TransferFailure } from './mission-protocol.js';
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

  upload(sysid: number, items: readonly MissionItem[], signal: AbortSignal | undefined): Promise<void> {
    return this.inTurn(sysid, signal, async () => {
      for (let round = 1; ; round++) {
        const failure = await this.writeAndVerify(sysid, items, signal);
        if (!failure) return;
        const isFinal = failure.kind === 'refused' || round >= TIMING.mission.rounds || !this.isHeard(sysid);
        if (isFinal) throw this.errorOf(sysid, failure);
      }
    });
  }

  download(sysid: number, signal: AbortSignal | undefined): Promise<MissionItem[]> {
    return this.inTurn(sysid, signal, async () => {
      const read = await this.runner.run(sysid, readMission(sysid), 'transfer', signal);
      if (read.kind !== 'read') throw this.errorOf(sysid, read);
      return read.items;
    });
  }

  private async writeAndVerify(
    sysid: number,
    items: readonly MissionItem[],
    signal: AbortSignal | undefined,
  ): Promise<Failure | undefined> {
    const written = await this.runner.run(sysid, writeMission(sysid, items), 'transfer', signal);
    if (written.kind !== 'written') return written;
    const read = await this.runner.run(sysid, readMission(sysid), 'transfer', signal);
    if (read.kind !== 'read') return read;
    const difference = missionDifference(items, read.items);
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

  private errorOf(sysid: number, failure: Failure): HoverlineError {
    const drone = `Drone ${sysid}`;
    switch (failure.kind) {
      case 'mismatch':
        return new HoverlineError(
          'mission-mismatch',
          `${drone} does not hold the mission that was sent: ${failure.difference}. Check that no other station is writing to it.`,
        );
      case 'refused': {
        const what = failure.seq === undefined ? 'the mission transfer' : `the mission near item ${failure.seq}`;
        const remedy =
          failure.result === RESULT.DENIED ? 'Let the other station finish its upload' : 'See its status texts';
        return new HoverlineError(
          'mission-refused',
          `${drone} refused ${what} (${resultName(failure.result)}). ${remedy}.`,
        );
      }
      case 'interrupted':
      case 'unanswered': {
        const remedy = this.router.signing.failureOf(sysid, this.scheduler.now())?.message ?? 'Check its radio link.';
        return new HoverlineError('mission-unanswered', `${drone} did not finish the mission transfer. ${remedy}`);
      }
    }
  }
}
