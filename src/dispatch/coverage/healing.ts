// Brings the swarm to the job: finds what is dark or soon will be, and has the planner cover it.
import { messageOf } from '../../errors.js';
import type { Amendment, Drone, Sortie } from '../../planning/types.js';
import { totalLengthM } from '../../site/line.js';
import { obstaclesOf } from '../clearance/parked.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { describeStretches } from '../named.js';
import type { Proposals } from '../proposals.js';
import type { Member } from '../vehicle/member.js';
import { darkWithM, isServing } from './cover.js';
import type { Task } from './planning-desk.js';
import { droneAloft, stillAsNow, trafficOf } from './planning-view.js';
import { widenedTerms } from './present-terms.js';
import { nextToRelieve } from './relief.js';
import { Spares } from './spares.js';

interface Need {
  kind: 'heal' | 'relief';
  /** Those that the planner may count on. */
  serving: Member[];
  spares: Drone[];
  movable: Member[];
}

const SLIVER_M = 0.01;

export class Healing {
  /** After a restart, nothing launches until the operator has said so again. */
  mayLaunch = true;
  private readonly spares: Spares;
  private needs: Need[] = [];
  private situation = '';
  private searched = { situation: '', atMs: -Infinity };
  private declinedSituation = '';
  /** A yes holds for the named drones, and only for the gap that it was given for. */
  private approved: { sysids: Set<number>; gap: string } | null = null;
  private lastShortfall = '';
  /** Those whose relief is due. That sticks, so that a wavering estimate sends no second one. */
  private readonly tired = new WeakSet<Sortie>();

  constructor(
    private readonly context: Context,
    private readonly proposals: Proposals,
  ) {
    this.spares = new Spares(context);
  }

  /** There is something to mend that has not been tried as things now stand. */
  get hasWork(): boolean {
    if (this.needs.length === 0 || this.situation === this.declinedSituation) return false;
    return this.situation !== this.searched.situation || this.approved !== null;
  }

  private get wantsToPlan(): boolean {
    if (this.needs.length === 0 || this.context.swarm.paused || this.situation === this.declinedSituation) return false;
    return this.hasWork || this.context.now() - this.searched.atMs >= LIMITS.replanMs;
  }

  assess(holdLeftS: number): void {
    this.needs = this.context.swarm.recalled || holdLeftS < LIMITS.worthHealingS ? [] : this.findNeeds(holdLeftS);
    this.situation = JSON.stringify(
      this.needs.map(({ kind, serving, spares, movable }) => [
        kind,
        ...[serving, spares, movable].map((drones) => drones.map(({ sysid }) => sysid)),
      ]),
    );
    if (this.approved?.gap !== gapOf(this.needs)) this.approved = null;
    if (this.needs.length > 0) return;
    this.proposals.withdraw('heal', 'relief');
    this.lastShortfall = '';
  }

  private findNeeds(holdLeftS: number): Need[] {
    const { context } = this;
    const serving = [...context.members.values()].filter((member) => isServing(context, member));
    const spares = this.readySpares();
    const isRested = ({ sortie }: Member) => !this.tired.has(sortie);
    const next = nextToRelieve(context, serving.filter(isRested), spares, holdLeftS);
    if (next) this.tired.add(next.sortie);
    const rested = serving.filter(isRested);
    const acceptedM = totalLengthM(context.swarm.plan.dark) + SLIVER_M;
    const darkM = darkWithM(context, serving);

    const needs: Need[] = [];
    if (darkM > acceptedM) {
      const movable = rested.filter(
        ({ state, manoeuvrable, helm }) =>
          state.is === 'on-station' && manoeuvrable && helm!.verified && !state.flight.paused,
      );
      needs.push({ kind: 'heal', serving, spares, movable });
    }
    if (spares.length > 0 && darkWithM(context, rested) > Math.max(darkM + SLIVER_M, acceptedM)) {
      needs.push({ kind: 'relief', serving: rested, spares, movable: [] });
    }
    return needs;
  }

  private readySpares(): Drone[] {
    return this.mayLaunch && this.context.isRecording() ? this.spares.ready() : [];
  }

  /** Asked only just after `assess`. */
  next(): Task | undefined {
    if (!this.wantsToPlan) return undefined;
    const { context, situation, approved } = this;
    const allowed = ({ sysid }: { sysid: number }) => approved?.sysids.has(sysid) ?? true;
    const needs = this.needs.map((need) => ({
      ...need,
      spares: need.spares.filter(allowed),
      movable: need.movable.filter(allowed),
    }));
    const unchanged = new Map(
      needs.flatMap(({ movable }) => movable.map((it) => [it.sysid, stillAsNow(context, it)] as const)),
    );
    const stillStands = ({ sysid, drone }: Sortie) =>
      drone.airborne ? unchanged.get(sysid)?.() : context.swarm.drones.get(sysid)?.is === 'spare';
    const conclude = (shortfall: string) => this.conclude(situation, shortfall);
    return {
      priority: 'cover',
      deadlineS: LIMITS.routeDeadlineS + needs.length * context.swarm.job.planning.timeLimitS,
      stands: () => !context.swarm.recalled && !context.swarm.paused && this.situation === situation,
      failed: (error) => conclude(messageOf(error)),
      run: async (signal) => {
        let shortfall = '';
        for (const need of needs) {
          const amendment = await this.search(need, signal).catch(messageOf);
          signal.throwIfAborted();
          if (typeof amendment === 'string') shortfall ||= amendment;
          else if (amendment.sorties.length === 0) {
            shortfall ||= `no drone can take ${describeStretches(amendment.dark)}. It needs a spare that is charged and released.`;
          } else {
            return () => {
              // Overtaken by events: the next assessment asks again.
              if (!amendment.sorties.every(stillStands)) return;
              conclude('');
              if (approved || context.swarm.job.authority === 'automatic') this.adopt(need, amendment);
              else this.propose(need, amendment);
            };
          }
        }
        return () => conclude(shortfall);
      },
    };
  }

  private conclude(situation: string, shortfall: string): void {
    this.searched = { situation, atMs: this.context.now() };
    this.approved = null;
    if (shortfall) this.proposals.withdraw('heal', 'relief');
    if (shortfall && shortfall !== this.lastShortfall) {
      this.context.announce('healing', 'alert', `The line cannot be kept covered: ${shortfall}`);
    }
    this.lastShortfall = shortfall;
  }

  private search({ serving, spares, movable }: Need, signal: AbortSignal): Promise<Amendment> {
    const { context } = this;
    const { job, plan, anyArmed } = context.swarm;
    const { line, planning: options } = job;
    const { site, rules } = widenedTerms(context, movable, spares) ?? job;
    if (!anyArmed && context.members.size === 0 && spares.length > 0 && obstaclesOf(context).length === 0) {
      return context.planner.plan({ line, rules, site, options, drones: spares }, signal);
    }
    const drones = movable.flatMap((member) => droneAloft(context, member) ?? []);
    const traffic = trafficOf(context, serving);
    return context.planner.amend(
      { line, rules, site, options, spares, movable: drones, traffic, planned: plan.stations },
      signal,
    );
  }

  private adopt({ kind, serving }: Need, amendment: Amendment): void {
    const { decide, assign, announce, members } = this.context;
    this.proposals.withdraw('heal', 'relief');
    const displaced = [...members.values()].filter(
      (member) => !serving.includes(member) && member.flight.aim === 'serve',
    );
    for (const sortie of amendment.sorties) assign(sortie);
    for (const { sysid } of displaced) decide({ type: 'aimed', sysid, aim: 'await-relief', cause: 'relief' });
    const data = { sysids: amendment.sorties.map(({ sysid }) => sysid), dark: amendment.dark };
    const level = amendment.dark.length > 0 ? 'alert' : 'info';
    const heading = kind === 'heal' ? 'Healing' : 'Relief';
    announce(kind === 'heal' ? 'healing' : 'relief', level, `${heading}: ${describe(amendment)}`, { data });
  }

  private propose({ kind }: Need, amendment: Amendment): void {
    const sysids = amendment.sorties.map(({ sysid }) => sysid);
    const gap = gapOf(this.needs);
    this.proposals.withdraw(kind === 'heal' ? 'relief' : 'heal');
    this.proposals.offer({ kind, message: describe(amendment), sysids, dark: amendment.dark }, (accepted) => {
      // The swarm has moved since the offer, so the routes are planned afresh, for the named drones alone.
      if (accepted) this.approved = { sysids: new Set(sysids), gap };
      else this.declinedSituation = this.situation;
    });
  }
}

/** The most pressing need, by who is left to serve. */
function gapOf([need]: Need[]): string {
  return need ? `${need.kind} ${need.serving.map(({ sysid }) => sysid).join()}` : '';
}

function describe({ sorties, dark }: Amendment): string {
  const moves = sorties.map(({ sysid, drone, station }) =>
    station
      ? `${drone.airborne ? 'move' : 'launch'} drone ${sysid} to the ${station.alongM.toFixed(0)} m mark`
      : `land drone ${sysid}`,
  );
  return `${moves.join(', ')}.${dark.length > 0 ? ` Still dark: ${describeStretches(dark)}.` : ''}`;
}
