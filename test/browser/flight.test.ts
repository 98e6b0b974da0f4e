import { onTestFinished, test } from 'vitest';
import { createSwarm, padsInRow } from '../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../src/clock.js';
import { startBrowser } from './browser.js';
import { flyByConsole } from './flight.js';

/** Low enough that a busy machine's pauses do not look like lost radios. */
const SPEEDUP = 5;

test('from a dropped KML file to a covered line and home again', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const scheduler = realTimeScheduler(SPEEDUP);
  const swarm = createSwarm({ scheduler, copters: padsInRow(5, 10) });
  onTestFinished(() => swarm.close());
  const corners = [[-110, 40], [-20, 70], [70, 55], [150, 80]];
  await flyByConsole({ browser, swarm, scheduler, corners, radiusM: 40, shots: 'embedded' });
});
