import { describe, it } from 'vitest';
import { findArducopter } from '../../firmware-sim/sitl.js';
import { allowedShare, FLIGHTS, flyMetered, shareOff } from './energy-flights.js';

describe.skipIf(!findArducopter()).concurrent('the planned energy is what real ArduCopter uses:', () => {
  for (const [index, flight] of FLIGHTS.entries()) {
    it(flight.name, async ({ expect }) => {
      for (const [way, both] of Object.entries(await flyMetered(flight, 40 + index))) {
        const { planned, flown } = both;
        const figures = `${way}: planned ${planned.energyWh.toFixed(2)} Wh in ${planned.timeS.toFixed(1)} s, flown ${flown.energyWh.toFixed(2)} Wh in ${flown.timeS.toFixed(1)} s`;
        console.log(`${flight.name}, ${figures}`);
        expect.soft(Math.abs(shareOff(both, 'energyWh')), figures).toBeLessThanOrEqual(allowedShare(flight));
      }
    });
  }
});
