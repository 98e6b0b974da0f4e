// Someone at the console, who says yes to every proposal and repeats an order until it is heard.
import { HoverlineError } from '../../../src/errors.js';
import { isHandFlown } from './pilots.js';

const ROUND_MS = 3000;
const FAILSAFE_MODES = ['RTL', 'AUTO_RTL', 'LAND'];

export class Operator {
  private waiting = [];
  private readonly rounds;

  constructor(private readonly field) {
    const round = () => this.round();
    this.rounds = field.clock.schedule(function () {
      round();
      this.schedule(undefined, ROUND_MS);
    }, ROUND_MS);
  }

  /** Naming a drone takes it back, so one that the screen shows on a failsafe or with its pilot is not named. */
  order(name, sysid?) {
    return this.give({ name, sysid, applies: () => sysid === undefined || this.isShownAsOurs(sysid) });
  }

  /** The pilot has said that the sticks are centred. Should the station have no flight for it, the pilot ends it. */
  takeBack(name, copter) {
    const refused = () => copter.pilotSwitch('RTL');
    this.give({ name, sysid: copter.sysid, applies: () => isHandFlown(copter), refused });
  }

  get isIdle() {
    return this.waiting.length === 0;
  }

  close() {
    this.rounds.unsubscribe();
  }

  /** Returns what withdraws it. */
  private give(order) {
    if (!this.isSettled(order)) this.waiting.push(order);
    return () => (this.waiting = this.waiting.filter((other) => other !== order));
  }

  private round() {
    if (!this.field.stationRuns) return;
    const { station } = this.field.rig;
    for (const { id } of station.proposals()) refusalOf(() => station.decide(id, true));
    this.waiting = this.waiting.filter((order) => !this.isSettled(order));
  }

  private isSettled({ name, sysid, applies, refused }) {
    const { stationRuns, rig, trace } = this.field;
    if (!stationRuns) return false;
    if (!applies()) return true;
    let results;
    const refusal = refusalOf(() => (results = rig.station[name](sysid) ?? []));
    trace?.(`operator: ${name} ${sysid ?? 'all'}: ${refusal?.code ?? results.map(({ outcome }) => outcome).join(' ')}`);
    if (refusal?.code === 'drone-not-seen') return false;
    if (refusal) refused?.();
    // An order to all is given once: the station must carry it to each drone as that is heard again.
    const isUnheard = results?.some(({ outcome }) => outcome === 'not-heard');
    return sysid === undefined || !isUnheard || !rig.swarm.copter(sysid).armed;
  }

  private isShownAsOurs(sysid) {
    const { phase, mode } = this.field.rig.view(sysid) ?? {};
    return phase !== 'taken-over' && !FAILSAFE_MODES.includes(mode);
  }
}

function refusalOf(act) {
  try {
    act();
    return undefined;
  } catch (error) {
    if (!(error instanceof HoverlineError)) throw error;
    return error;
  }
}
