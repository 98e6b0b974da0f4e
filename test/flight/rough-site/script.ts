// What one seed flies: the ground, the zones, the wind, the fleet and how it ends.
import { Draw } from '../faults/draw.js';
import { OVERLAP_M, surveySite } from './flyable.js';
import { drawHills } from './hills.js';
import { drawZones, featureOf } from './zones.js';

export const GPS = { wanderM: 2, correlationS: 60 };
export const RESERVE = 0.2;
const HEIGHT_DRIFT_M = 2;
const MOST = { slopeDeg: 30, windMps: 6, zones: 10 };
const ENDINGS = ['timed hold', 'until low', 'recall'];
/** The simulated quadcopter at its hardest work, and its slowest: against 6 m/s, climbing, descending and landing. */
const QUAD = { mahPerS: 8.5, headwayMps: 4.3, cruiseMps: 10, climbMps: 2.5, descentMps: 1.5, groundWorkS: 40 };
/** What each drone may have to wait for each other one, on the way out and again on the way home. */
const TURN_S = 12;

const LAYOUTS = {
  depot: ({ index, count, spacingM, x, y }) => {
    const columns = Math.ceil(Math.sqrt(count));
    return [x + spacingM * (index % columns), y - spacingM * Math.floor(index / columns)];
  },
  row: ({ index, count, spacingM, x, y }) => [x + spacingM * (index - count / 2), y],
  scattered: ({ index, count, lengthM, y, draw }) => [
    lengthM * ((index + draw.between(0, 0.6)) / count - 0.5),
    y * draw.between(-1, 1),
  ],
};

/** A third of the seeds are at the limit. */
const upTo = (draw, least, most) => (draw.chance(1 / 3) ? most : draw.between(least, most));

function pointsAlong(line) {
  return line.slice(1).flatMap(([toX, toY], index) => {
    const [x, y] = line[index];
    const steps = Math.ceil(Math.hypot(toX - x, toY - y) / 2);
    return Array.from({ length: steps + 1 }, (_, step) => [
      x + ((toX - x) * step) / steps,
      y + ((toY - y) * step) / steps,
    ]);
  });
}

function boxRound(points, roomM) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [west, south] = [xs, ys].map((values) => Math.min(...values) - roomM);
  const [east, north] = [xs, ys].map((values) => Math.max(...values) + roomM);
  return { west, east, south, north };
}

function drawField(draw, spares) {
  const count = Math.round(draw.logBetween(1.5, 16.5));
  const layout = draw.pick(Object.keys(LAYOUTS));
  const oneHeightM = draw.chance(0.4) && Math.round(draw.between(25, 60));
  const radii = Array.from({ length: count + spares }, () => Math.round(draw.between(30, 55)));
  const spanM = radii.slice(0, count).reduce((sum, radiusM) => sum + 2 * (radiusM - OVERLAP_M), 0);
  const lengthM = spanM / draw.between(1.1, 1.4);
  const line = [
    [-lengthM / 2, 0],
    [0, lengthM * draw.between(-0.12, 0.12)],
    [lengthM / 2, 0],
  ];
  const pads = { x: lengthM * draw.between(-0.5, 0.5), y: -draw.logBetween(60, 500), spacingM: draw.between(14, 26) };
  const drones = radii.map((radiusM, index) => ({
    pad: LAYOUTS[layout]({ ...pads, index, count: radii.length, lengthM, draw }),
    radiusM,
    altitudeM: oneHeightM || Math.round(draw.between(15, 70)),
  }));
  return { layout, line, drones };
}

/** Enough for the longest way against the wind and back with it, over the whole relief, and for the hold. */
function packMah({ longestWayM, reliefM, count, holdS }) {
  const upM = reliefM + 70;
  const wayS = longestWayM * (1 / QUAD.headwayMps + 1 / QUAD.cruiseMps) + upM / QUAD.climbMps + upM / QUAD.descentMps;
  return ((wayS + QUAD.groundWorkS + TURN_S * count + holdS) * QUAD.mahPerS) / (1 - RESERVE);
}

export function drawScript(seed) {
  const draw = new Draw(seed, 5000);
  const ending = ENDINGS[seed % ENDINGS.length];
  const { layout, line, drones } = drawField(draw, draw.pick(ending === 'until low' ? [0, 1, 2] : [0, 0, 1]));
  const [pads, linePoints] = [drones.map(({ pad }) => pad), pointsAlong(line)];
  const box = boxRound([...line, ...pads], 60);
  const slopeDeg = upTo(draw, 5, MOST.slopeDeg);
  const ground = drawHills(draw, box, slopeDeg);
  const zones = drawZones(draw, Math.round(upTo(draw, -0.5, MOST.zones)), { pads, linePoints, box });
  const wind = { speedMps: upTo(draw, 0, MOST.windMps), fromDeg: draw.between(0, 360) };
  const { obstacle, longestWayM } = surveySite({ drones, zones, linePoints, box });

  const [padsM, lineM] = [pads, linePoints].map((points) => points.map(([x, y]) => ground(x, y)));
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const reliefM = Math.max(...padsM, ...lineM) - Math.min(...padsM, ...lineM);
  const holdS = Math.round(draw.between(60, 120));
  const leastMah = packMah({ longestWayM, reliefM, count: drones.length, holdS });
  const copterOf = () => ({
    gps: GPS,
    heightDrift: { metres: draw.pick([-1, 1]) * HEIGHT_DRIFT_M, overS: draw.between(20, 180) },
    params: { BATT_CAPACITY: Math.round(leastMah * (ending === 'until low' ? draw.between(1, 1.3) : 2)) },
  });
  const scene = {
    seed,
    line,
    ground,
    wind,
    drones: drones.map((drone) => ({ ...drone, copter: copterOf() })),
    terrainFile: { halfM: 400 + Math.max(...Object.values(box).map(Math.abs)), cellM: draw.pick([10, 30]) },
    settings: { noFly: zones.length > 0 ? [{ type: 'FeatureCollection', features: zones.map(featureOf) }] : [] },
    radio: { loss: draw.pick([0, 0.05, 0.1]) },
  };
  return {
    scene,
    zones,
    linePoints,
    holdS: ending === 'timed hold' ? holdS : undefined,
    recallS: ending === 'recall' ? draw.between(15, 200) : undefined,
    facts: { layout, ending, slopeDeg, obstacle, lineAbovePadsM: mean(lineM) - mean(padsM) },
  };
}
