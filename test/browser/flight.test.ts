import { onTestFinished, test } from 'vitest';
import { startDemoSwarm } from '../../src/cli/demo-swarm.js';
import { startBrowser } from './browser.js';
import { flyByConsole } from './flight.js';

test('from a dropped KML file to a covered line and home again', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  // Its clock is stepped, so a busy machine slows the flight and loses no drone.
  const { swarm, clock, line, fleet, close } = startDemoSwarm(10, 8);
  onTestFinished(close);
  await flyByConsole({ browser, swarm, clock, line, fleet, shots: 'embedded' });
});
