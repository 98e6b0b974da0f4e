import { performanceOf } from '../../src/performance/types.js';
import { LEVEL_SITE } from '../../src/site/site.js';
import geographiclib from 'geographiclib-geodesic';
import { flightCost, hoverWh } from '../../src/performance/energy.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';

export const RULES = DEFAULT_SETTINGS.rules;
export const AIRFRAME = {
  climbMps: 2.5,
  cruiseMps: 10,
  descentMps: 1.5,
  landMps: 0.5,
  accelerationMps2: 2.5,
  climbWhPerM: 0.0427,
  cruiseWhPerM: 0.0106,
  hoverW: 354,
  capacityWh: 126,
};
export const ORIGIN = { lat: 47.3977, lon: 8.5456 };

/** From metres east, north and up. */
export function at([eastM, northM, altitudeM = 0], origin = ORIGIN) {
  const bearing = (Math.atan2(eastM, northM) * 180) / Math.PI;
  const { lat2, lon2 } = geographiclib.Geodesic.WGS84.Direct(
    origin.lat,
    origin.lon,
    bearing,
    Math.hypot(eastM, northM),
  );
  return { lat: lat2, lon: lon2, altitudeM };
}

/** A sortie along corners that are above the site's datum, with the planner's own figures. By default it goes home the way that it came. */
export function sortie(sysid, { out = [], home = [out.toReversed()], origin = ORIGIN, ...rest }) {
  const { radiusM = 36, holdS = 300, gateS = 20, releaseS = 0, waitsFor = [] } = rest;
  const { site = LEVEL_SITE, takeoffPad } = rest;
  const frame = new LocalFrame(origin);
  const performance = performanceOf(AIRFRAME, site, frame);
  const { ground } = performance;
  const [padEastM, padNorthM] = takeoffPad ?? home.at(-1).at(-1);
  const padM = ground.elevationAt(frame.toLocal(at([padEastM, padNorthM], origin)));
  const own = ([eastM, northM, upM = 0]) => at([eastM, northM, upM - padM], origin);
  const local = (point) => frame.toLocal({ ...point, altitudeM: point.altitudeM + padM });
  const outbound = out.map(own);
  const homebound = home.map((leg) => leg.map(own));
  const position = { ...(outbound[0] ?? homebound[0][0]) };
  const { lat, lon } = homebound.at(-1).at(-1);
  const airborne = rest.airborne ?? !ground.touches(local(position));

  const cost = (path) => flightCost(path.map(local), performance);
  const going = cost(outbound);
  const legs = homebound.map(cost);
  const homeS = legs.reduce((sum, leg) => sum + leg.timeS, 0);
  const homeWh = legs.reduce((sum, leg) => sum + leg.energyWh, 0);
  const held = out.length > 0 ? holdS : 0;
  const arriveS = releaseS + going.timeS;
  const leaveS = arriveS + held + gateS;
  const hoverS = (airborne && out.length > 0 ? Math.max(releaseS, gateS) : 0) + held + gateS * home.length;

  const alongM = out.at(-1)?.[0];
  const covers = { fromM: alongM - radiusM + 2, toM: alongM + radiusM - 2 };
  const energies = { energyWh: going.energyWh, routedEnergyWh: going.energyWh };
  const station =
    out.length > 0 ? { ...outbound.at(-1), sysid, radiusM, alongM, offsetM: 0, covers, ...energies } : null;
  return {
    sysid,
    drone: {
      sysid,
      name: `drone ${sysid}`,
      radiusM,
      altitudeM: station ? ground.heightOf(local(station)) : 30,
      pad: { lat, lon },
      position,
      airborne,
      chargeWh: 120,
      airframe: { ...AIRFRAME },
      sources: {},
      ...(takeoffPad && { takeoffPad: at(takeoffPad, origin) }),
    },
    station,
    outbound,
    homebound,
    holdS: held,
    gateS,
    waitsFor,
    timetable: { releaseS, arriveS, leaveS, landS: leaveS + homeS + gateS * (home.length - 1) },
    homeS,
    homeWh,
    totalWh: going.energyWh + homeWh + hoverWh(hoverS, performance),
    reserveWh: 25.2,
  };
}

export function plan(
  sorties,
  {
    line = [
      [0, 0],
      [200, 0],
    ],
    lengthM = 200,
    origin = ORIGIN,
  } = {},
) {
  const times = (event) => sorties.map(({ timetable }) => timetable[event]);
  const coveredS = Math.min(300, Math.min(...times('leaveS')) - Math.max(...times('arriveS')));
  return {
    format: 'hoverline-plan',
    version: 1,
    id: 'abc123',
    line: line.map((corner) => at(corner, origin)).map(({ lat, lon }) => ({ lat, lon })),
    lengthM,
    rules: { ...RULES },
    stations: sorties.map(({ station }) => station),
    sorties,
    spares: [],
    dark: [],
    solver: { objective: 'energy', algorithm: 'hga', seed: 1, value: 2, bound: 2, gap: 0, optimal: true },
    maxEnergyWh: 2,
    maxRoutedEnergyWh: 2,
    endurance: { coveredS, limitedBySysid: 1 },
    notes: [],
  };
}

/** Up from a pad 40 m south of the line, then north onto it. */
export const abeam = (eastM, heightM = 30) => [
  [eastM, -40, 0],
  [eastM, -40, heightM],
  [eastM, 0, heightM],
];

/** Three drones that never come near each other. `changes` is by sysid. */
export function apart(changes = {}, origin = ORIGIN) {
  const sorties = [33, 100, 167].map((eastM, index) =>
    sortie(index + 1, { out: abeam(eastM), origin, ...changes[index + 1] }),
  );
  return plan(sorties, { origin });
}

/** Three drones from pads 3 m apart. They take turns, out and home. */
export function depot(changes = {}) {
  const sorties = [33, 100, 167].map((eastM, index) => {
    const padM = 97 + 3 * index;
    return sortie(index + 1, {
      out: [
        [padM, -40, 0],
        [padM, -40, 30],
        [eastM, 0, 30],
      ],
      releaseS: 60 * index,
      waitsFor: [1, 2].slice(0, index),
      ...changes[index + 1],
    });
  });
  return plan(sorties);
}
