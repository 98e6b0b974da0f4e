import { onTestFinished, test } from 'vitest';
import { padsInRow } from '../../firmware-sim/ground.js';
import { startSitl } from '../../firmware-sim/sitl.js';
import { startBrowser } from '../browser/browser.js';
import { flyByConsole } from '../browser/flight.js';

test('the console takes real ArduCopter from a dropped KML file to a covered line and home again', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const swarm = await startSitl({ copters: padsInRow(4, 10), speedup: 2, firstInstance: 40 });
  onTestFinished(() => swarm.close());
  const corners = [[-80, 35], [15, 50], [115, 35]];
  await flyByConsole({ browser, swarm, scheduler: swarm.clock, corners, radiusM: 40, shots: 'sitl' });
});
