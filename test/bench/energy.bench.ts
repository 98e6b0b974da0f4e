// The planned energy of the way out and of the way home, against real ArduCopter's.
import { findArducopter } from '../../firmware-sim/sitl.js';
import { allowedShare, FLIGHTS, flyMetered, shareOff } from '../sitl/energy-flights.js';
import { target } from './target.js';

const AT_ONCE = 4;

if (!findArducopter()) console.log('Skipped: set ARDUCOPTER to a SITL build of ArduCopter.');
else {
  for (let first = 0; first < FLIGHTS.length; first += AT_ONCE) {
    const flights = FLIGHTS.slice(first, first + AT_ONCE);
    const metered = await Promise.all(flights.map((flight, index) => flyMetered(flight, 40 + index)));
    for (const [index, flight] of flights.entries()) {
      for (const [way, both] of Object.entries(metered[index])) {
        const [energy, time] = ['energyWh', 'timeS'].map((figure) => (100 * shareOff(both, figure)).toFixed(1));
        const label = `${flight.name}, ${way} (energy ${energy}%, time ${time}%), off by`;
        target(label, Math.abs(100 * shareOff(both, 'energyWh')), { atMost: 100 * allowedShare(flight), unit: '%' });
      }
    }
  }
}
