// A plan over made-up terrain whose every figure can be worked out by hand.
import { apart, at, ORIGIN } from '../checker/plans.js';
import { madeUpTerrain } from '../site/made-up-terrain.js';

export const PADS_EAST_M = [33, 100, 167];

/** The pads are 100 m south of the line, and both climb by a half eastwards. */
export const padElevationM = (eastM) => 500 + eastM / 2;

/** Northwards from the pads, a ridge rises 20 m, and then the line lies 30 m below them. */
function elevationM(eastM, northM) {
  const riseM = northM < -50 ? Math.max(0, (northM + 100) * 0.4) : Math.max(-30, -30 - northM);
  return padElevationM(eastM) + riseM;
}

/** Above the pad. The station is 30 m above the ground, and so level with the pad. */
export const overTheRidge = (eastM) => [
  [eastM, -100, 0],
  [eastM, -100, 40],
  [eastM, 0, 40],
  [eastM, 0, 0],
];

const placeAt = (corner) => ({ lat: at(corner).lat, lon: at(corner).lon });
const square = (halfM) =>
  [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ].map(([x, y]) => placeAt([x * halfM + 100, y * halfM + 90]));

/** Its outline and its hole both run clockwise. */
export const QUARRY = {
  name: '<b>Quarry</b>',
  keep: 'out',
  shapes: [{ kind: 'polygon', outline: square(40), holes: [square(10)] }],
  floorM: 10,
  ceilingM: 700,
  onDatum: ['ceiling'],
};

export const FENCE = {
  name: 'the fence',
  keep: 'in',
  shapes: [{ kind: 'circle', centre: placeAt([100, 0]), radiusM: 280 }],
  floorM: null,
  ceilingM: null,
};

const GROUND = madeUpTerrain(ORIGIN, elevationM, { halfM: 300 });

export function hillyPlan(site = {}) {
  const plan = apart(Object.fromEntries(PADS_EAST_M.map((eastM, index) => [index + 1, { out: overTheRidge(eastM) }])));
  for (const { drone, station } of plan.sorties) {
    Object.assign(drone, { altitudeM: 30, fence: [FENCE] });
    Object.assign(station, { aboveGroundM: 30, groundElevationM: elevationM(station.alongM, 0) });
  }
  const outbound = (eastM) => ({
    ground: [0, 50, 100].map((alongM) => [alongM, elevationM(eastM, alongM - 100)]),
    path: overTheRidge(eastM).map(([, northM, upM]) => [northM + 100, padElevationM(eastM) + upM]),
  });
  const back = (points) => points.map(([alongM, metres]) => [100 - alongM, metres]).reverse();
  const profiles = {
    line: {
      ground: [0, 200].map((eastM) => [eastM, elevationM(eastM, 0)]),
      path: PADS_EAST_M.map((eastM) => [eastM, padElevationM(eastM)]),
    },
    routes: PADS_EAST_M.map(outbound).map((out, index) => ({
      sysid: index + 1,
      outbound: out,
      homebound: { ground: back(out.ground), path: back(out.path) },
    })),
  };
  return { ...plan, site: { ground: GROUND, heightErrorM: 0, zones: [QUARRY], ...site }, profiles };
}
