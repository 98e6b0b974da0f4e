import type { Gps, Reading, VehicleState } from '../../autopilot/types.js';
import type { Uncertainty } from './uncertainty.js';

/** An accuracy that improves is believed only after this long, so that margins do not come and go. */
const WORST_HELD_MS = 10_000;
/** A GPS height is compared with the barometer's only where the two are of one moment. */
const SAME_MOMENT = { withinMs: 1000, upMps: 0.3 };
/** What is within this many sigma of the receiver's own error is no evidence of drift. */
const DRIFT_SIGMAS = 4;
const DRIFTS_KEPT = 3;

/** What cannot be measured again in the air: its pad's height by its GPS, and the drift that was known by that. */
export interface HeightBasis {
  pad: { elevationM: number; accuracyM: number };
  driftM: number;
}

/** One drone's present accuracy, and the drift of its barometer as its GPS shows it. */
export class ErrorMeter implements Uncertainty {
  accuracyM = 0;
  driftM = 0;
  /** It has had an RTK fix since it was assigned, and has none now. */
  hasLostRtk = false;

  private hadRtk = false;
  private reading: Reading<Gps> | undefined;
  private recent: { accuracyM: number; atMs: number }[] = [];
  /** Where neither the pad nor the journal gave it, it is what the first reading in the air implies. */
  private pad: HeightBasis['pad'] | undefined;
  private driftsM: number[] = [];

  get basis(): HeightBasis | undefined {
    return this.pad && { pad: this.pad, driftM: this.driftM };
  }

  restore({ pad, driftM }: HeightBasis): void {
    [this.pad, this.driftM] = [pad, driftM];
  }

  observe({ gps, position, heartbeat }: VehicleState): void {
    if (!gps || gps === this.reading) return;
    this.reading = gps;
    const { accuracyM, rtk = false, height } = gps.value;
    this.hadRtk ||= rtk;
    this.hasLostRtk = this.hadRtk && !rtk;
    if (accuracyM !== null) {
      this.recent = [
        ...this.recent.filter(({ atMs }) => gps.atMs - atMs < WORST_HELD_MS),
        { accuracyM, atMs: gps.atMs },
      ];
      this.accuracyM = Math.max(...this.recent.map((it) => it.accuracyM));
    }

    if (!height || !position || !heartbeat || Math.abs(gps.atMs - position.atMs) > SAME_MOMENT.withinMs) return;
    if (Math.abs(position.value.upMps) > SAME_MOMENT.upMps) return;
    // Arming takes the barometer's reading for the pad's.
    const padM = height.elevationM - (heartbeat.value.armed ? position.value.altitudeM : 0);
    const isFarBetter = height.accuracyM < (this.pad?.accuracyM ?? Infinity) / 2;
    if (!heartbeat.value.armed) this.pad = { ...height };
    else if (isFarBetter) this.pad = { elevationM: padM + this.driftM, accuracyM: height.accuracyM };
    const seemsM = this.pad!.elevationM - padM;
    const doubtM = DRIFT_SIGMAS * Math.hypot(height.accuracyM, this.pad!.accuracyM);
    // What was once known stays so, for as long as the receiver cannot tell otherwise.
    const leastM = Math.sign(seemsM) * Math.max(0, Math.abs(seemsM) - doubtM);
    const stands = Math.abs(seemsM - this.driftM) <= doubtM && Math.abs(this.driftM) > Math.abs(leastM);
    this.driftsM = [...this.driftsM.slice(1 - DRIFTS_KEPT), stands ? this.driftM : leastM];
    if (this.driftsM.length === DRIFTS_KEPT) this.driftM = this.driftsM.toSorted((a, b) => a - b)[1]!;
  }
}
