import { onTestFinished, test } from 'vitest';
import { padsInRow } from '../../firmware-sim/ground.js';
import { startSitl } from '../../firmware-sim/sitl.js';
import { startBrowser } from '../browser/browser.js';
import { flyByConsole, outAndHome } from '../browser/flight.js';
import { place } from '../flight/truth.js';

test('the console takes real ArduCopter from a dropped KML file to a covered line and home again', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const copters = padsInRow(4, 10);
  const swarm = await startSitl({ copters, speedup: 2, firstInstance: 40 });
  onTestFinished(() => swarm.close());
  const line = [place([-80, 35]), place([15, 50]), place([115, 35])];
  const fleet = copters.map(({ sysid }) => ({ sysid, name: `Copter ${sysid}`, radiusM: 40, altitudeM: 20 }));
  await flyByConsole({ browser, swarm, clock: swarm.clock, line, fleet, shots: 'sitl' }, outAndHome);
});
