import { build, common } from '../../src/mavlink/codec.js';
import type { MissionItem } from '../types.js';
import { atHeight, type Vec3 } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import { SEVERITY, type Craft } from './craft.js';
import { FRAME_AMSL, ITEM, itemName } from './mission-items.js';
import { Mission, type ItemRunner } from './mission.js';
import { ReturnHome } from './return-home.js';
import { landStartSeq, returnPathSeq } from './way-home.js';

export type ReturnMark = 'path' | 'start';

/** A change to one of this many coming items restarts the current one. */
const WATCHED_ITEMS = 3;
/** The firmware sends MISSION_ITEM_REACHED for the take-off in some flights only. */
const UNREPORTED_TAKEOFFS = 1 / 3;
const FLOWN_THROUGH: readonly number[] = [ITEM.waypoint, ITEM.loiterUnlimited, ITEM.loiterTime];

/** Flies the mission's items. */
export class AutoMode implements ItemRunner {
  readonly mission: Mission;
  private waitingSinceMs: number | undefined;
  private returning: ReturnHome | undefined;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {
    this.mission = new Mission(craft.items, this);
  }

  startsWithTakeoff(): boolean {
    const seq = this.craft.parameters.values.MIS_RESTART ? 1 : this.mission.seq;
    return this.mission.from(seq).find(({ command }) => command !== ITEM.delay)?.command === ITEM.takeoff;
  }

  startOrResume(): void {
    if (this.craft.parameters.values.MIS_RESTART) this.mission.reset();
    this.mission.resume();
  }

  /** Makes current the item at which the first of `marks` that the mission has is joined. False if it has none. */
  joinWayHome(marks: readonly ReturnMark[]): boolean {
    const { mission, craft, pilot } = this;
    const from = pilot.navigator.stoppingPoint();
    const placeOf = (item: MissionItem): Vec3 | undefined =>
      item.lat === 0 && item.lon === 0 ? undefined : craft.ground.toLocal(item.lat, item.lon, this.heightOf(item));
    if (marks.includes('path') && craft.options.firmware !== '4.5') {
      if (mission.state === 'running' && mission.homeward) return true;
      const seq = returnPathSeq(craft.items, placeOf, from);
      if (seq !== undefined && mission.setCurrent(seq)) {
        craft.say('Return path started');
        mission.homeward = true;
        return true;
      }
    }
    const seq = marks.includes('start') ? landStartSeq(craft.items, placeOf, from) : undefined;
    if (seq === undefined || !mission.setCurrent(seq)) return false;
    craft.say('Landing sequence start');
    return true;
  }

  /** Runs `edit` on the stored items. The firmware follows each edit at once, even in the middle of an upload. */
  editMission(edit: (items: MissionItem[]) => void): void {
    const { mission, craft } = this;
    if (mission.state !== 'running' || this.pilot.navigator.kind !== 'track') return edit(craft.items);
    const coming = (): string => JSON.stringify(mission.from(mission.seq).slice(0, WATCHED_ITEMS));
    const before = coming();
    edit(craft.items);
    if (coming() === before) return;
    const outcome = mission.setCurrent(mission.seq) ? ', restarted command' : ' but failed to restart command';
    craft.say(`Auto mission changed${outcome}`, SEVERITY.critical);
  }

  start(item: MissionItem, seq: number): void {
    const { navigator, bootMs } = this.pilot;
    const { estimate } = this.craft.body;
    this.craft.say(`Mission: ${seq} ${itemName(item)}`);
    this.waitingSinceMs = undefined;
    switch (item.command) {
      case ITEM.takeoff:
        return this.pilot.takeOff(this.heightOf(item));
      case ITEM.land:
        if (item.lat === 0 && item.lon === 0) return navigator.land();
        return navigator.flyTo(atHeight(this.pointOf(item, estimate), estimate.z));
      case ITEM.rtl:
        this.returning = new ReturnHome(this.craft, this.pilot);
        return;
      case ITEM.delay:
        this.waitingSinceMs = bootMs;
        return;
      case ITEM.returnPathStart:
      case ITEM.landStart:
        return;
      case ITEM.changeSpeed:
        if (item.params[0] <= 1 && item.params[1] > 0) navigator.cruiseOverrideMps = item.params[1];
        return;
      default: {
        const point = this.pointOf(item, navigator.anchor);
        const [next] = item.command === ITEM.waypoint && item.params[0] === 0 ? this.mission.from(seq + 1) : [];
        navigator.flyTo(point, next && FLOWN_THROUGH.includes(next.command) ? this.pointOf(next, point) : undefined);
        if (navigator.arrived) this.waitingSinceMs = bootMs;
      }
    }
  }

  isDone(item: MissionItem, seq: number): boolean {
    if (!this.follow(item)) return false;
    const unreported = item.command === ITEM.takeoff && this.craft.random.chance(UNREPORTED_TAKEOFFS);
    if (!unreported) this.craft.send(build(common.MissionItemReached, { seq }));
    if (FLOWN_THROUGH.includes(item.command)) this.craft.say(`Reached command #${seq}`);
    return true;
  }

  onEnd(): void {
    if (this.pilot.landed) this.pilot.disarm();
    else this.pilot.navigator.flyTo(this.pilot.navigator.stoppingPoint());
  }

  /** A landing never counts as done: the disarming that ends it resets the mission. */
  private follow({ command, params }: MissionItem): boolean {
    const { navigator, bootMs } = this.pilot;
    switch (command) {
      case ITEM.takeoff:
        return navigator.arrived;
      case ITEM.land:
        if (navigator.arrived) navigator.land();
        return false;
      case ITEM.rtl:
        this.returning?.step();
        return false;
      case ITEM.loiterUnlimited:
        return false;
      default:
        if (navigator.arrived) this.waitingSinceMs ??= bootMs;
        return this.waitingSinceMs !== undefined && bootMs - this.waitingSinceMs >= params[0] * 1000;
    }
  }

  private heightOf({ frame, altitudeM }: MissionItem): number {
    return frame === FRAME_AMSL ? altitudeM - this.craft.groundAmslM : this.pilot.home.z + altitudeM;
  }

  /** A position or an altitude of zero means "as before". */
  private pointOf(item: MissionItem, before: Vec3): Vec3 {
    const z = item.altitudeM === 0 ? before.z : this.heightOf(item);
    return item.lat === 0 && item.lon === 0 ? atHeight(before, z) : this.craft.ground.toLocal(item.lat, item.lon, z);
  }
}
