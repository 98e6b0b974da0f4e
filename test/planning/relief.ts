import { unreportedDark } from './fixtures.js';
import { Sky } from './sky.js';

const TICK_S = 15;
const LEAD_S = 140;
const SPACING_S = 20;

/** Relieves whoever is next to leave, `count` times over. A drone that lands is a full spare again at once. */
export function relieve(plan, count) {
  const sky = new Sky(plan);
  const reliefs = [];
  let spares = plan.spares;
  const leftS = (flight) => sky.timeOf(flight, 'leaveS') - sky.nowS;
  for (sky.advanceTo(sky.lastArrivalS()); reliefs.length < count;) {
    spares = [...spares, ...sky.advanceTo(sky.nowS + TICK_S)];
    const due = [...sky.flights.values()].filter(({ serving }) => serving).sort((a, b) => leftS(a) - leftS(b));
    if (due.every((flight, place) => leftS(flight) >= LEAD_S + place * SPACING_S)) continue;

    const [tired] = due;
    tired.serving = false;
    const { sorties } = sky.amend(spares);
    spares = spares.filter((drone) => !sorties.some(({ sysid }) => sysid === drone.sysid));
    reliefs.push({
      tired: tired.sortie.station,
      fresh: sorties.map(({ station }) => station),
      earlyS: leftS(tired) - Math.max(0, ...sorties.map(({ timetable }) => timetable.arriveS)),
      gaps: unreportedDark(plan, sky.serving()),
    });
  }
  return { sky, reliefs };
}
