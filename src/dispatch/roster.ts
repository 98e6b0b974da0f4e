import { remainingFraction } from '../autopilot/telemetry/battery.js';
import { fresh } from '../autopilot/telemetry/fresh.js';
import type { Fleet, Readiness } from '../autopilot/types.js';
import { resolveDrone } from '../planning/drone.js';
import type { Drone, FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';

/** The fleet table, joined to what is heard. */
export class Roster {
  private bySysid = new Map<number, FleetEntry>();

  constructor(
    private readonly fleet: Fleet,
    private readonly ceilingM: number,
    private readonly now: () => number,
  ) {}

  get entries(): FleetEntry[] {
    return [...this.bySysid.values()];
  }

  set entries(entries: FleetEntry[]) {
    this.bySysid = new Map(entries.map((entry) => [entry.sysid, entry]));
  }

  entry(sysid: number): FleetEntry | undefined {
    return this.bySysid.get(sysid);
  }

  /** How messages name it. */
  label(sysid: number): string {
    const name = this.entry(sysid)?.name;
    return name ? `Drone ${sysid} (${name})` : `Drone ${sysid}`;
  }

  readiness(sysid: number): Readiness {
    const entry = this.entry(sysid);
    const vehicle = this.fleet.vehicle(sysid);
    if (!entry) {
      return { reasons: [vehicle?.state.unsupported ?? 'not in the fleet table: add it there'], warnings: [] };
    }
    if (!vehicle) return { reasons: [this.fleet.whyUnheard(sysid)], warnings: [] };
    const { cells, altitudeM, climbMps, cruiseMps, descentMps } = entry;
    return vehicle.readiness({
      cells,
      altitudeM,
      ceilingM: this.ceilingM,
      expected: { climbMps, cruiseMps, descentMps },
    });
  }

  isArmed(sysid: number): boolean {
    const state = this.fleet.vehicle(sysid)?.state;
    return (state && fresh(state, 'heartbeat', this.now())?.armed) ?? false;
  }

  chargeFraction(sysid: number): number | undefined {
    const state = this.fleet.vehicle(sysid)?.state;
    return state && remainingFraction(state, this.now(), this.entry(sysid)?.cells);
  }

  /** The drone as it stands on its pad, if it is ready to launch. */
  readyDrone(sysid: number): Drone | undefined {
    const entry = this.entry(sysid);
    const state = this.fleet.vehicle(sysid)?.state;
    const position = state && fresh(state, 'position', this.now());
    const charge = this.chargeFraction(sysid);
    if (!entry || !position || charge === undefined || this.readiness(sysid).reasons.length > 0) return undefined;
    // Arming moves home to where it stands, so that is the pad, and its height there is zero.
    const pad: LatLon = { lat: position.lat, lon: position.lon };
    const drone = resolveDrone(entry, {
      pad,
      position: { ...pad, altitudeM: 0, elevationM: position.elevationM, accuracyM: position.accuracyM },
      airborne: false,
      remainingFraction: charge,
      figures: state.figures ?? {},
    });
    return state.fence?.length ? { ...drone, fence: state.fence } : drone;
  }
}
