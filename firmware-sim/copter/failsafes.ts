import type { ModeName } from '../types.js';
import { norm } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import { breachesPolygon, FENCE_TYPE } from './fence.js';
import { BatteryMonitor, LEVEL } from './battery-monitor.js';
import { hasThrust, SEVERITY, type Craft } from './craft.js';

type Action = ModeName | undefined;

/** The values of each failsafe's parameter, and what any other than 0 does. */
const ACTIONS = {
  radio: actions({ 1: 'RTL', 2: 'RTL', 4: 'SMART_RTL', 5: 'SMART_RTL', 6: 'AUTO_RTL', 7: 'BRAKE' }, 'LAND'),
  gcs: actions({ 3: 'SMART_RTL', 4: 'SMART_RTL', 5: 'LAND', 6: 'AUTO_RTL', 7: 'BRAKE' }, 'RTL'),
  battery: actions({ 1: 'LAND', 2: 'RTL', 3: 'SMART_RTL', 4: 'SMART_RTL', 6: 'AUTO_RTL', 7: 'BRAKE' }, undefined),
  estimator: actions({ 2: 'ALT_HOLD' }, 'LAND'),
  fence: actions({ 2: 'LAND', 3: 'SMART_RTL', 4: 'BRAKE', 5: 'SMART_RTL' }, 'RTL'),
};

function actions(named: Record<number, ModeName>, otherwise: Action): (value: number) => Action {
  return (value) => (value === 0 ? undefined : (named[value] ?? otherwise));
}

const FS_OPTION = { radioAuto: 1, gcsAuto: 2, radioGuided: 4, landing: 8, gcsPiloted: 16 } as const;
/** The older way to let AUTO continue, as a value of FS_THR_ENABLE or FS_GCS_ENABLE. */
const CONTINUE_AUTO = 2;
const LAND_IN_ANY_MODE = 3;
const BATTERY_ACTION = { land: 1, terminate: 5 } as const;
/** A critical battery's action runs only if it is as grave as the low one's. 6 and 7 come after doing nothing. */
const MILDEST_FIRST = [0, 3, 4, 2, BATTERY_ACTION.land, BATTERY_ACTION.terminate];
/** A failsafe's landing starts with a hover, in which the pilot may take over. */
const LANDING_WAIT_S = 4;
const ESTIMATOR_PATIENCE_MS = 1000;
const THRUST_PATIENCE_MS = 1000;

/** Each acts once, as it trips. None changes the mode back when it clears. */
export class Failsafes {
  radioLost = false;
  batteryTripped = false;
  private readonly monitor: BatteryMonitor;
  private radioSilentMs = 0;
  private gcsSeenMs: number | undefined;
  private gcsLost = false;
  private batteryGravity = -Infinity;
  private unplacedMs = 0;
  private positionLost = false;
  private fenceBreached = false;
  private powerlessMs = 0;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {
    this.monitor = new BatteryMonitor(craft);
  }

  get tripped(): boolean {
    return this.radioLost || this.gcsLost || this.batteryTripped || this.positionLost;
  }

  /** MAV_BATTERY_CHARGE_STATE. */
  get chargeState(): number {
    return this.monitor.level + 1;
  }

  noteHeartbeat(sysid: number): void {
    if (sysid === this.craft.parameters.values.SYSID_MYGCS) this.gcsSeenMs = this.pilot.bootMs;
  }

  /** As in the firmware, a reset to below a threshold counts as having passed it, and starts no failsafe. */
  resetBattery(): void {
    this.monitor.level = this.monitor.reading;
    if (this.monitor.level === LEVEL.good) this.batteryTripped = false;
  }

  prearmProblem(): string | undefined {
    if (this.radioLost) return 'Radio failsafe on';
    if (breachesPolygon(this.craft, this.craft.body.estimate)) return 'Vehicle breaching Polygon fence';
    return this.monitor.level > LEVEL.good || this.monitor.reading > LEVEL.good ? 'Battery failsafe' : undefined;
  }

  step(dtMs: number): void {
    this.checkRadio(dtMs);
    this.checkGcs();
    if (this.pilot.armed && this.monitor.step(dtMs)) this.actOnBattery();
    this.checkPosition(dtMs);
    this.checkFence();
    this.checkThrust(dtMs);
  }

  /** It only warns. */
  private checkThrust(dtMs: number): void {
    const hasWarned = this.powerlessMs > THRUST_PATIENCE_MS;
    this.powerlessMs = this.pilot.landed || hasThrust(this.craft) ? 0 : this.powerlessMs + dtMs;
    if (!hasWarned && this.powerlessMs > THRUST_PATIENCE_MS)
      this.craft.say('Potential Thrust Loss (1)', SEVERITY.emergency);
  }

  private checkRadio(dtMs: number): void {
    const { FS_THR_ENABLE, RC_FS_TIMEOUT } = this.craft.parameters.values;
    this.radioSilentMs = this.craft.faults.noRcLink ? this.radioSilentMs + dtMs : 0;
    const lost = FS_THR_ENABLE !== 0 && this.radioSilentMs > RC_FS_TIMEOUT * 1000;
    if (lost === this.radioLost) return;
    this.radioLost = lost;
    if (!lost) return this.craft.say('Radio Failsafe Cleared', SEVERITY.warning);
    const { mode } = this.pilot;
    const auto = mode === 'AUTO' && (this.allows(FS_OPTION.radioAuto) || FS_THR_ENABLE === CONTINUE_AUTO);
    const guided = mode === 'GUIDED' && this.allows(FS_OPTION.radioGuided);
    this.actOnLink('Radio', ACTIONS.radio(FS_THR_ENABLE), auto ? 'Auto' : guided ? 'Guided Mode' : undefined);
  }

  private checkGcs(): void {
    const { pilot, craft } = this;
    const { FS_GCS_ENABLE, FS_GCS_TIMEOUT } = craft.parameters.values;
    if (!FS_GCS_ENABLE || this.gcsSeenMs === undefined) return;
    const lost = pilot.bootMs - this.gcsSeenMs > FS_GCS_TIMEOUT * 1000;
    if (lost === this.gcsLost) return;
    this.gcsLost = lost;
    if (!lost) return craft.say('GCS Failsafe Cleared', SEVERITY.warning);
    const auto = pilot.mode === 'AUTO' && (this.allows(FS_OPTION.gcsAuto) || FS_GCS_ENABLE === CONTINUE_AUTO);
    const piloted = pilot.isPiloted && this.allows(FS_OPTION.gcsPiloted);
    this.actOnLink('GCS', ACTIONS.gcs(FS_GCS_ENABLE), auto ? 'Auto Mode' : piloted ? 'Pilot Control' : undefined);
  }

  private actOnLink(link: string, action: Action, continuing: string | undefined): void {
    const batteryLands = this.batteryTripped && this.batteryGravity >= MILDEST_FIRST.indexOf(BATTERY_ACTION.land);
    if (this.isLanding && batteryLands) this.act(`${link} + Battery Failsafe`, 'LAND', 'Landing');
    else if (this.isLanding && this.allows(FS_OPTION.landing)) this.act(`${link} Failsafe`, 'LAND', 'Landing');
    else this.act(`${link} Failsafe`, continuing ? undefined : action, continuing);
  }

  private actOnBattery(): void {
    const { battery, parameters } = this.craft;
    const low = this.monitor.level === LEVEL.low;
    this.batteryTripped = true;
    const reading = `${battery.voltageV.toFixed(2)}V used ${Math.round(battery.consumedMah)} mAh`;
    this.craft.say(`Battery 1 is ${low ? 'low' : 'critical'} ${reading}`, SEVERITY.warning);
    const value = low ? parameters.values.BATT_FS_LOW_ACT : parameters.values.BATT_FS_CRT_ACT;
    if (MILDEST_FIRST.indexOf(value) < this.batteryGravity) return;
    this.batteryGravity = MILDEST_FIRST.indexOf(value);
    if (value !== 0 && this.isLanding && this.allows(FS_OPTION.landing))
      return this.act('Battery Failsafe', 'LAND', 'Landing');
    this.act('Battery Failsafe', ACTIONS.battery(value));
    if (value === BATTERY_ACTION.terminate) this.pilot.disarm();
  }

  private checkPosition(dtMs: number): void {
    const { pilot, craft } = this;
    this.unplacedMs = pilot.estimator.lostAt ? this.unplacedMs + dtMs : 0;
    const lost = this.unplacedMs > ESTIMATOR_PATIENCE_MS;
    if (lost === this.positionLost) return;
    this.positionLost = lost;
    if (!pilot.armed) return;
    if (!lost) return craft.say('EKF Failsafe Cleared', SEVERITY.critical);
    const { FS_EKF_ACTION } = craft.parameters.values;
    const action = ACTIONS.estimator(FS_EKF_ACTION);
    craft.say('EKF variance', SEVERITY.critical);
    if (!action || (!pilot.needsPosition && FS_EKF_ACTION !== LAND_IN_ANY_MODE)) {
      return craft.say('EKF Failsafe', SEVERITY.critical);
    }
    this.enter(this.radioLost ? 'LAND' : action, LANDING_WAIT_S);
    craft.say(`EKF Failsafe: changed to ${pilot.mode} Mode`, SEVERITY.critical);
  }

  private checkFence(): void {
    const { values } = this.craft.parameters;
    if (!values.FENCE_ENABLE && !values.FENCE_AUTOENABLE) return;
    const { estimate } = this.craft.body;
    const { home, landed } = this.pilot;
    const tooHigh = values.FENCE_TYPE & FENCE_TYPE.ceiling && estimate.z - home.z > values.FENCE_ALT_MAX;
    const tooFar =
      values.FENCE_TYPE & FENCE_TYPE.circle && norm(estimate.x - home.x, estimate.y - home.y) > values.FENCE_RADIUS;
    const breached = !landed && Boolean(tooHigh || tooFar || breachesPolygon(this.craft, estimate));
    if (breached && !this.fenceBreached) {
      this.craft.say('Fence Breached', SEVERITY.warning);
      this.enter(ACTIONS.fence(values.FENCE_ACTION), 0);
    }
    this.fenceBreached = breached;
  }

  private get isLanding(): boolean {
    return this.pilot.navigator.kind === 'land';
  }

  private allows(option: number): boolean {
    return (this.craft.parameters.values.FS_OPTIONS & option) !== 0;
  }

  private act(text: string, action: Action, continuing?: string): void {
    const { pilot, craft } = this;
    if (pilot.landed) {
      craft.say(pilot.armed ? `${text} - Disarming` : text, SEVERITY.warning);
      return pilot.disarm();
    }
    craft.say(continuing ? `${text} - Continuing ${continuing}` : text, SEVERITY.warning);
    this.enter(action, LANDING_WAIT_S);
  }

  /** A mode that it cannot enter gives way to a simpler one. */
  private enter(action: Action, landingWaitS: number): void {
    const { pilot } = this;
    if (!action) return;
    if (!pilot.setMode(action, 'failsafe')) {
      if (action === 'AUTO_RTL') this.craft.say('Trying RTL Mode', SEVERITY.warning);
      this.enter(action === 'AUTO_RTL' ? 'RTL' : 'LAND', landingWaitS);
    } else if (action === 'LAND') pilot.navigator.land(landingWaitS);
  }
}
