import type { ModeName } from '../types.js';
import { norm } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import { SEVERITY, type Craft } from './craft.js';

const FS_OPTION = { continueAuto: 2, continueLanding: 8, continuePiloted: 16 } as const;
const FENCE_TYPE = { ceiling: 1, circle: 2 } as const;
const GCS_ACTION = { continueAuto: 2, land: 5, brake: 7 } as const;
const BATTERY_ACTION = { land: 1, terminate: 5, brake: 7 } as const;
const FENCE_ACTION = { land: 2, brake: 4 } as const;
/** A failsafe's landing starts with a hover, in which the pilot may take over. */
const LANDING_WAIT_S = 4;

/** SmartRTL and the landing sequence are flown as plain RTL. */
function modeFor(action: number, special: { land: number; brake: number }): ModeName | undefined {
  if (action === 0) return undefined;
  if (action === special.land) return 'LAND';
  return action === special.brake ? 'BRAKE' : 'RTL';
}

/** Each acts once, as it trips. None changes the mode back when it clears. */
export class Failsafes {
  private gcsSeenMs: number | undefined;
  private gcsLost = false;
  private batteryLevel: 0 | 1 | 2 = 0;
  private batteryTripped = false;
  private positionLost = false;
  private fenceBreached = false;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {}

  get tripped(): boolean {
    return this.gcsLost || this.batteryTripped || this.positionLost;
  }

  /** MAV_BATTERY_CHARGE_STATE. */
  get chargeState(): number {
    return this.batteryLevel + 1;
  }

  noteHeartbeat(sysid: number): void {
    if (sysid === this.craft.parameters.values.SYSID_MYGCS) this.gcsSeenMs = this.pilot.bootMs;
  }

  /** As in the firmware, a reset to below a threshold counts as having passed it, and starts no failsafe. */
  resetBattery(): void {
    this.batteryLevel = this.measureBattery();
    if (this.batteryLevel === 0) this.batteryTripped = false;
  }

  batteryProblem(): string | undefined {
    return this.batteryLevel > 0 || this.measureBattery() > 0 ? 'Battery failsafe' : undefined;
  }

  step(): void {
    this.checkGcs();
    if (this.pilot.armed) this.checkBattery();
    this.checkPosition();
    this.checkFence();
  }

  private checkGcs(): void {
    const { pilot, craft } = this;
    const { FS_GCS_ENABLE, FS_GCS_TIMEOUT, FS_OPTIONS } = craft.parameters.values;
    if (!FS_GCS_ENABLE || this.gcsSeenMs === undefined) return;
    const lost = pilot.bootMs - this.gcsSeenMs > FS_GCS_TIMEOUT * 1000;
    if (lost === this.gcsLost) return;
    this.gcsLost = lost;
    const continuesAuto = FS_OPTIONS & FS_OPTION.continueAuto || FS_GCS_ENABLE === GCS_ACTION.continueAuto;
    const flying = !pilot.landed && !this.continuesLanding();
    if (!lost) {
      craft.say('GCS Failsafe Cleared', SEVERITY.warning);
    } else if (flying && pilot.mode === 'AUTO' && continuesAuto) {
      craft.say('GCS Failsafe - Continuing Auto Mode', SEVERITY.warning);
    } else if (flying && pilot.isPiloted && FS_OPTIONS & FS_OPTION.continuePiloted) {
      craft.say('GCS Failsafe - Continuing Pilot Control', SEVERITY.warning);
    } else {
      this.act('GCS Failsafe', modeFor(FS_GCS_ENABLE, GCS_ACTION));
    }
  }

  private measureBattery(): 0 | 1 | 2 {
    const { battery, parameters } = this.craft;
    const { values } = parameters;
    if (!values.BATT_MONITOR) return 0;
    const leftMah = Math.max(0, values.BATT_CAPACITY - battery.consumedMah);
    if (leftMah < values.BATT_CRT_MAH || battery.voltageV < values.BATT_CRT_VOLT) return 2;
    return leftMah < values.BATT_LOW_MAH || battery.voltageV < values.BATT_LOW_VOLT ? 1 : 0;
  }

  private checkBattery(): void {
    const level = this.measureBattery();
    if (level <= this.batteryLevel) return;
    this.batteryLevel = level;
    this.batteryTripped = true;
    const { battery, parameters } = this.craft;
    const reading = `${battery.voltageV.toFixed(2)}V used ${Math.round(battery.consumedMah)} mAh`;
    this.craft.say(`Battery 1 is ${level === 1 ? 'low' : 'critical'} ${reading}`, SEVERITY.warning);
    const action = level === 1 ? parameters.values.BATT_FS_LOW_ACT : parameters.values.BATT_FS_CRT_ACT;
    if (action === BATTERY_ACTION.terminate) this.pilot.disarm();
    this.act('Battery Failsafe', modeFor(action, BATTERY_ACTION));
  }

  private checkPosition(): void {
    const lost = this.pilot.armed && this.craft.faults.noFix;
    if (lost && !this.positionLost) this.act('EKF Failsafe', 'LAND');
    this.positionLost = lost;
  }

  private checkFence(): void {
    const { values } = this.craft.parameters;
    if (!values.FENCE_ENABLE && !values.FENCE_AUTOENABLE) return;
    const { estimate } = this.craft.body;
    const { home, landed } = this.pilot;
    const tooHigh = values.FENCE_TYPE & FENCE_TYPE.ceiling && estimate.z - home.z > values.FENCE_ALT_MAX;
    const tooFar =
      values.FENCE_TYPE & FENCE_TYPE.circle && norm(estimate.x - home.x, estimate.y - home.y) > values.FENCE_RADIUS;
    const breached = !landed && Boolean(tooHigh || tooFar);
    if (breached && !this.fenceBreached) this.act('Fence Breached', modeFor(values.FENCE_ACTION, FENCE_ACTION), 0);
    this.fenceBreached = breached;
  }

  private continuesLanding(): boolean {
    const { FS_OPTIONS } = this.craft.parameters.values;
    return this.pilot.navigator.kind === 'land' && (FS_OPTIONS & FS_OPTION.continueLanding) !== 0;
  }

  private act(text: string, mode: ModeName | undefined, landingWaitS = LANDING_WAIT_S): void {
    const { pilot } = this;
    this.craft.say(pilot.armed && pilot.landed ? `${text} - Disarming` : text, SEVERITY.warning);
    if (pilot.landed) return pilot.disarm();
    if (!mode) return;
    if (!pilot.setMode(this.continuesLanding() ? 'LAND' : mode)) pilot.setMode('LAND');
    if (pilot.mode === 'LAND') pilot.navigator.land(landingWaitS);
  }
}
