import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

/** Arrival rests on a fresh position, height, speed and dwell. What the mission says it has reached is not enough. */
export function watchArrival(context: Context, flight: Flight): void {
  const { position, at } = flight.seen;
  const { station } = flight.course;
  const { sysid } = flight;
  if (!position || !at || !station || !flight.holding) {
    flight.steadySinceBootMs = null;
    if (!flight.holding) flight.track('off-station', false, context.now());
    return;
  }

  const rules = context.settings.flight;
  const errorM = Math.hypot(at.x - station.x, at.y - station.y);
  const heightErrorM = at.z - station.z;
  const within = (factor: number) =>
    errorM <= factor * rules.arrivalRadiusM && Math.abs(heightErrorM) <= factor * rules.arrivalHeightM;
  const slow = (flight.speedMps ?? Infinity) <= rules.arrivalSpeedMps;
  const label = context.roster.label(sysid);
  const data = { errorM, heightErrorM };

  flight.steadySinceBootMs = within(1) && slow ? (flight.steadySinceBootMs ?? position.bootMs) : null;
  const dwellMs = position.bootMs - (flight.steadySinceBootMs ?? Infinity);
  if (!flight.arrived && dwellMs >= rules.arrivalDwellS * 1000) {
    flight.arrived = true;
    const errors = `${errorM.toFixed(2)} m off, ${Math.abs(heightErrorM).toFixed(2)} m in height`;
    context.announce('arrived', 'info', `${label} is on station (${errors}).`, { sysid, data });
  }

  // Twice the arrival limits, so that a drone at the edge of them does not come and go.
  const unsettled = flight.track('unsettled', !flight.arrived, context.now()) > LIMITS.settleOnStationMs;
  const offStation = !within(2) && (flight.arrived || unsettled);
  if (flight.track('off-station', offStation, context.now()) === 0) {
    const message = `${label} is off station, by ${errorM.toFixed(1)} m and ${Math.abs(heightErrorM).toFixed(1)} m in height.`;
    context.announce('off-station', 'warning', message, { sysid, data });
  }
}
