import { flightCost } from '../performance/energy.js';
import { atHeight, groundDistance } from '../site/geometry.js';
import type { Drone } from '../planning/types.js';
import type { Context } from './context.js';
import { timeLeftS } from './endurance.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

/** Marks the drones whose reliefs must be sent now, if each is to arrive before its drone has to leave. */
export function markTired(context: Context, serving: Flight[], spares: Drone[], holdLeftS: number): void {
  const due = serving
    .filter((flight) => flight.arrived && !flight.tired)
    .map((flight) => ({ flight, leftS: timeLeftS(flight, context.now()) }))
    .filter(({ leftS }) => leftS < holdLeftS)
    .sort((a, b) => a.leftS - b.leftS);
  if (due.length === 0) return;

  const pads = spares.map((drone) => ({ drone, pad: context.line.frame.toLocal(drone.position) }));
  const reliefFlightS = ({ course, sortie }: Flight) => {
    const station = course.station!;
    const own = { drone: sortie.drone, pad: course.pad };
    const { drone, pad } = pads.reduce(
      (best, next) => (groundDistance(next.pad, station) < groundDistance(best.pad, station) ? next : best),
      pads[0] ?? own,
    );
    return flightCost([pad, atHeight(pad, station.z), station], drone.airframe).timeS;
  };
  const queued = serving.filter((flight) => !flight.aloft).length;
  // Reliefs leave in turn, so the first is due as soon as any later one would otherwise be late.
  const anyLate = due.some(({ flight, leftS }, place) => {
    const turnS = (queued + Math.min(place, spares.length)) * LIMITS.reliefSpacingS;
    return leftS < LIMITS.reliefLeadS + turnS + LIMITS.reliefSlowness * reliefFlightS(flight);
  });
  if (anyLate) due[0]!.flight.tired = true;
}
