import type { Random } from '../random.js';
import type { EmbeddedCopterOptions } from '../types.js';
import { assign, zero, type Vec3 } from '../vector.js';

/** What ArduPilot's simulated receiver reports, whatever its error. */
const SITL_ACCURACY_M = 0.3;
const DEFAULT = { noiseM: 0.1, correlationS: 60, verticalShare: 1.5, driftS: 60 } as const;
/** Height comes from the barometer, which wanders less than the place does. */
const BAROMETER_SHARE = 1 / 3;

/** How far the GPS and the barometer are out. Each wander is a Gauss-Markov process. */
export class Sensors {
  /** The autopilot's estimate less the truth. */
  readonly errorM = zero();
  /** Of the receiver's own height, which the autopilot does not fly by. */
  gpsHeightErrorM = 0;
  readonly accuracy: { horizontalM: number; verticalM: number };
  private readonly eachWayM: number;
  private readonly gpsHeightM: number;
  private readonly barometerM: number;
  private barometerNoiseM = 0;
  private driftedM = 0;
  private driftLeftS = 0;

  constructor(
    private readonly options: EmbeddedCopterOptions,
    private readonly random: Random,
  ) {
    const { gps, gpsNoiseM = DEFAULT.noiseM } = options;
    this.eachWayM = gps ? gps.wanderM / Math.SQRT2 : gpsNoiseM;
    this.gpsHeightM = gps ? (gps.verticalM ?? DEFAULT.verticalShare * gps.wanderM) : 0;
    this.barometerM = gpsNoiseM * BAROMETER_SHARE;
    this.accuracy = { horizontalM: gps?.wanderM ?? SITL_ACCURACY_M, verticalM: this.gpsHeightM || SITL_ACCURACY_M };
    this.wander(0, gps ? () => random.normal() : this.noise);
  }

  /** Arming takes the height as it then reads for home's, so each flight drifts anew. */
  startDrift(): void {
    const { heightDrift } = this.options;
    if (heightDrift) this.driftLeftS = heightDrift.overS ?? DEFAULT.driftS;
  }

  step(dtS: number): void {
    const { gps, heightDrift } = this.options;
    if (heightDrift && this.driftLeftS > 0) {
      const driftS = Math.min(dtS, this.driftLeftS);
      this.driftedM += (heightDrift.metres * driftS) / (heightDrift.overS ?? DEFAULT.driftS);
      this.driftLeftS -= driftS;
    }
    this.wander(Math.max(0, 1 - dtS / (gps?.correlationS ?? DEFAULT.correlationS)), this.noise);
  }

  read(truth: Vec3, estimate: Vec3): void {
    assign(estimate, truth.x + this.errorM.x, truth.y + this.errorM.y, truth.z + this.errorM.z);
  }

  private readonly noise = (): number => this.random.noise();

  private wander(kept: number, draw: () => number): void {
    const { errorM, eachWayM, barometerM, gpsHeightM } = this;
    const fresh = Math.sqrt(1 - kept * kept);
    if (eachWayM > 0) {
      errorM.x = errorM.x * kept + fresh * eachWayM * draw();
      errorM.y = errorM.y * kept + fresh * eachWayM * draw();
    }
    if (barometerM > 0) this.barometerNoiseM = this.barometerNoiseM * kept + fresh * barometerM * draw();
    if (gpsHeightM > 0) this.gpsHeightErrorM = this.gpsHeightErrorM * kept + fresh * gpsHeightM * draw();
    errorM.z = this.barometerNoiseM + this.driftedM;
  }
}
