// What one seed flies: the field, the parameters, the hold and the faults.
import { batteryFailsafe, RADIO_RETURN_PATH, stationFailsafe } from '../failsafe-params.js';
import { seededScene } from '../seeded.js';
import { Draw } from './draw.js';
import { FAULTS } from './kinds.js';
import { planningTimes } from './planning-times.js';

const PHASES = ['launch', 'way out', 'hold', 'way home'];
const LONGEST_FAULT_S = 300;
const LONGEST_GAP_S = 40;

/** Each starts while the one before it lasts. */
function drawFaults(draw) {
  const faults = [];
  for (let count = draw.pick([2, 3, 4]); faults.length < count;) {
    const before = faults.at(-1);
    faults.push({
      kind: draw.pick(Object.keys(FAULTS)),
      lastsS: draw.chance(0.5) ? draw.logBetween(3, 60) : draw.between(60, LONGEST_FAULT_S),
      afterS: before ? draw.between(0, Math.min(before.lastsS, LONGEST_GAP_S)) : 0,
      victim: before ? draw.pick(['same', 'nearest', 'nearest', 'any']) : 'same',
    });
  }
  return faults;
}

/** Whether each drone's failsafes follow the return path, and its firmware. */
const SETUPS = {
  stock: () => ({ byReturnPath: false }),
  'return path': () => ({ byReturnPath: true }),
  mixed: (draw) => ({ byReturnPath: draw.chance(0.5), firmware: draw.pick(['4.5', '4.7']) }),
};

export function drawScript(seed) {
  const draw = new Draw(seed, 4000);
  const count = Math.round(draw.logBetween(3.5, 40.5));
  const field = seededScene(seed, count, 1.6);
  const faults = drawFaults(draw);
  const has = (kind) => faults.some((fault) => fault.kind === kind);
  const setup = draw.pick(['stock', 'stock', 'stock', 'return path', 'return path', 'mixed']);
  const watchesStation = has('station failsafe') || draw.chance(0.1);
  const watchesBattery = has('battery failsafe') || draw.chance(0.2);
  const lands = draw.chance(0.25);
  const uneven = field.layout === 'scattered' && draw.chance(0.5);
  // About 15 minutes for the smallest fleet. A large one needs more, since it queues for its pads.
  const capacityMah = 1000 * Math.round(draw.between(6, 9) + count / 2);

  const drones = field.drones.map((drone) => {
    const { byReturnPath, firmware } = SETUPS[setup](draw);
    const params = {
      BATT_CAPACITY: capacityMah,
      ...(byReturnPath && RADIO_RETURN_PATH),
      ...(watchesStation && stationFailsafe(byReturnPath)),
      ...(watchesBattery && batteryFailsafe(capacityMah, lands ? 'land' : byReturnPath ? 'returnPath' : 'rtl')),
    };
    const padElevationM = uneven ? draw.between(0, 6) : 0;
    return { ...drone, copter: { ...drone.copter, params, firmware, padElevationM } };
  });
  const lengthM = field.line.at(-1)[0];
  const strangers = faults
    .filter(({ kind }) => kind === 'stranger')
    .map((_, index) => ({ pad: [draw.between(0, lengthM), 130 + 20 * index] }));
  const radio = { ...field.radio, loss: draw.pick([0, 0.05, 0.1, 0.2, 0.2]) };
  const planningMs = planningTimes(new Draw(seed, 4001), count);
  return {
    scene: { ...field, drones, strangers, radio, planningMs },
    setup,
    holdS: Math.round(draw.between(120, 300)),
    phase: draw.pick(PHASES),
    // In these the packs are part used, so that they last for this share of the hold.
    packLasts: draw.chance(0.35) ? draw.between(0.7, 1.5) : undefined,
    faults,
  };
}
