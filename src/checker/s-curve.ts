/** A move from rest to rest, within limits on its speed, its acceleration and its jerk. */
export class SCurve {
  readonly topMps: number;
  readonly takesS: number;
  /** Of the run up to speed: the time for which the acceleration builds, and the time for which it is held. */
  private readonly buildS: number;
  private readonly heldS: number;
  private readonly peakMps2: number;

  constructor(
    private readonly lengthM: number,
    mostMps: number,
    mostMps2: number,
    jerkMps3: number,
  ) {
    // The fastest from which it can still stop, with and without time at full acceleration.
    const kneeMps = mostMps2 ** 2 / jerkMps3;
    const briskMps = Math.sqrt(kneeMps ** 2 / 4 + mostMps2 * lengthM) - kneeMps / 2;
    this.topMps = Math.min(mostMps, briskMps >= kneeMps ? briskMps : Math.cbrt((jerkMps3 * lengthM ** 2) / 4));
    this.peakMps2 = Math.min(mostMps2, Math.sqrt(this.topMps * jerkMps3));
    this.buildS = this.peakMps2 / jerkMps3;
    this.heldS = Math.max(0, this.topMps / this.peakMps2 - this.buildS);
    this.takesS = lengthM / this.topMps + 2 * this.buildS + this.heldS;
  }

  doneM(sinceS: number): number {
    const { lengthM, takesS } = this;
    return sinceS <= takesS / 2 ? this.fromRestM(sinceS) : lengthM - this.fromRestM(takesS - sinceS);
  }

  /** The acceleration is a trapezium, which is the sum of slopes that start one after another. */
  private fromRestM(sinceS: number): number {
    const { buildS, heldS, peakMps2, topMps } = this;
    const runUpS = 2 * buildS + heldS;
    if (sinceS >= runUpS) return topMps * (sinceS - runUpS / 2);
    if (buildS === 0) return (peakMps2 * sinceS ** 2) / 2;
    const cubed = (fromS: number): number => Math.max(0, sinceS - fromS) ** 3;
    return (peakMps2 / buildS / 6) * (cubed(0) - cubed(buildS) - cubed(buildS + heldS));
  }
}
