import { groundOf } from '../../src/site/ground.js';
import { between, groundDistance } from '../../src/site/geometry.js';
import { madeUpTerrain } from '../site/made-up-terrain.js';
import { gapTo, randomHeights, randomShape, zone } from './zones.js';
import { fleet, frame, request, seeded, straight, strung, at } from './fixtures.js';

export const onTerrain = (asked, elevationAt, more = {}, grid = {}) => ({
  ...asked,
  site: { ground: madeUpTerrain(frame.origin, elevationAt, { halfM: 900, ...grid }), heightErrorM: 0, ...more },
});

export const ridge =
  (heightM, atY, halfM = 50) =>
  (x, y) =>
    500 + heightM * Math.exp(-(((y - atY) / halfM) ** 2));

/** A sortie's legs on the datum. */
export function legsOf({ drone, outbound, homebound }, site) {
  const padM = groundOf(site, frame).elevationAt(frame.toLocal(drone.pad));
  const raised = (point) => frame.toLocal({ ...point, altitudeM: point.altitudeM + padM });
  return [outbound, ...homebound].map((leg) => leg.map(raised));
}

/** A point for each metre of every move that is not straight up or down, with its height over the ground. */
export function flownPoints(sorties, site) {
  const ground = groundOf(site, frame);
  return sorties
    .flatMap((sortie) => legsOf(sortie, site))
    .flatMap((leg) =>
      leg.slice(1).flatMap((to, index) => {
        const steps = Math.floor(groundDistance(leg[index], to));
        return steps < 5 ? [] : Array.from({ length: steps + 1 }, (_, step) => between(leg[index], to, step / steps));
      }),
    )
    .map((point) => ({ ...point, heightM: ground.heightOf(point) }));
}

/** Three waves, whose slopes together often reach `steepest`: 0.6 is about 30°. */
export function hills(random, steepest = undefined) {
  const waves = [0, 1, 2].map(() => ({ lengthM: random(150, 900), bearing: random(0, 6.28), phase: random(0, 6.28) }));
  const slope = (steepest ?? random(0.1, 0.6)) / 2;
  return (x, y) =>
    waves.reduce((sum, { lengthM, bearing, phase }) => {
      const alongM = x * Math.cos(bearing) + y * Math.sin(bearing);
      return sum + ((slope * lengthM) / 6.28) * Math.sin((6.28 * alongM) / lengthM + phase);
    }, 300);
}

/** A hilly job, with or without a wind and a wandering GPS. */
export function hillyRequest(seed) {
  const random = seeded(seed);
  const count = Math.floor(random(2, 10));
  const wanders = random() < 0.5;
  const [radiusM, altitudeM] = [random(35, 60), Math.round(random(15, 70))];
  const [x, y] = [random(-200, 200), random(-400, 0)];
  const drones = fleet(strung(count, x, wanders ? 16 : 4, y), () => ({ radiusM, altitudeM, capacityWh: 200 }));
  const lengthM = Math.min(700, 2 * (radiusM - 7) * count * random(0.6, 0.9));
  const line = random() < 0.5 ? straight(lengthM) : [at(0, 0), at(lengthM / 2, 0), at(lengthM / 2, lengthM / 2)];
  const more = {
    ...(wanders && { positionErrorM: 11.4 }),
    ...(random() < 0.5 && { wind: { fromDeg: random(0, 360), speedMps: random(0, 6) } }),
  };
  const objective = random() < 0.5 ? 'energy' : 'endurance';
  return onTerrain(request(line, drones, {}, { objective, seed }), hills(random), more, { cellM: 30 });
}

/** The same with up to ten zones, of which some have limits above sea level. None is over a pad. */
export function hillyZonedRequest(seed) {
  const asked = hillyRequest(seed);
  const random = seeded(seed + 7000);
  const ground = groundOf(asked.site, frame);
  const pads = asked.drones.map(({ pad }) => frame.toLocal(pad));
  const zones = Array.from({ length: Math.floor(random(1, 11)) }, (_, index) => {
    const on = between(pads[0], frame.toLocal(asked.line.at(-1)), random());
    const place = { x: on.x + random(-60, 60), y: on.y + random(-60, 60), z: 0 };
    const drawn = zone(
      `zone ${index + 1}`,
      randomShape(random, place.x, place.y, random(5, 35)),
      randomHeights(random),
    );
    if (random() < 0.5) return drawn;
    const raised = (metres) => metres && metres + ground.elevationAt(place);
    return { ...drawn, floorM: raised(drawn.floorM), ceilingM: raised(drawn.ceilingM), onDatum: ['floor', 'ceiling'] };
  }).filter((each) => pads.every((pad) => gapTo({ ...each, floorM: null, ceilingM: null })(pad) > 11));
  return { ...asked, site: { ...asked.site, zones } };
}
