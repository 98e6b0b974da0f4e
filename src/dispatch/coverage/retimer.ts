// A hold runs from its drone's real arrival, so a late launch can undo the stagger that a dead station relies on. A
// drone that has given way has lost its hold altogether, and would leave within a gate's time.
import { messageOf } from '../../errors.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { slotLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { isServing } from './cover.js';
import type { Task } from './planning-desk.js';
import { droneAloft, stillAsNow, trafficOf } from './planning-view.js';

/** Once everyone has arrived, gives a new hold to each drone whose own would bring it home beside another. */
export class Retimer {
  private checkedHolds = '';
  private lastWarning = '';

  constructor(private readonly context: Context) {}

  next(): Task | undefined {
    const { context } = this;
    const all = [...context.members.values()].filter((it) => isServing(context, it) && it.flight.aim === 'serve');
    // One whose hold has simply run out is at its gate too.
    const lapsed = (member: Member) =>
      member.progress.stage === 'gate' && slotLeftS(member, context.now()) > 2 * member.sortie.gateS;
    // One that has lost its hold does not wait for the others to arrive.
    const serving = all.filter(isAtRest);
    const holds = serving.map((it) => `${it.sysid} ${it.flight.holdSince?.atMs} ${lapsed(it)}`).join();
    const isDue = serving.some(lapsed) || (serving.length > 1 && serving.length === all.length);
    if (!isDue || holds === this.checkedHolds) return undefined;

    const due = serving.map((member) => ({
      sortie: member.sortie,
      chargeWh: droneAloft(context, member)!.chargeWh,
      leavesInS: slotLeftS(member, context.now()),
      ...(lapsed(member) && { lapsed: true as const }),
    }));
    const { line, rules, site, planning } = context.swarm.job;
    const request = { line, rules, site, due, traffic: trafficOf(context, all) };
    const checks = serving.map((member) => stillAsNow(context, member));
    return {
      priority: 'retime',
      deadlineS: LIMITS.routeDeadlineS + planning.timeLimitS,
      stands: () => checks.every((check) => check()),
      run: async (signal) => {
        const { sorties, unmended } = await context.planner.retime(request, signal);
        return () => {
          this.checkedHolds = holds;
          if (unmended.length > 0) this.warn(`too little is left of the holds of ${unmended.join(', ')}.`);
          for (const sortie of sorties) {
            const { sysid } = sortie;
            context.assign(sortie);
            const message = `${context.roster.label(sysid)} gets a new hold, to come home clear of the others without a station.`;
            context.announce('retimed', 'info', message, { sysid });
          }
        };
      },
      failed: (error) => {
        this.checkedHolds = holds;
        this.warn(messageOf(error));
      },
    };
  }

  private warn(cause: string): void {
    if (cause === this.lastWarning || this.context.swarm.recalled) return;
    this.lastWarning = cause;
    const message = `Should the station stop now, the drones may not come home separated: ${cause}`;
    this.context.announce('separation', 'warning', message);
  }
}

function isAtRest({ state, manoeuvrable, helm, track }: Member): boolean {
  const isFree = !state.flight.paused && state.flight.outsideSinceMs === null;
  return state.is === 'on-station' && manoeuvrable && helm!.verified && isFree && track.chargeFraction !== undefined;
}
