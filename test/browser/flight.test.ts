import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { demoField } from '../../src/cli/demo-site.js';
import { startDemoSwarm } from '../../src/cli/demo-swarm.js';
import { headline, press, startBrowser } from './browser.js';
import { cover, expectCovered, flyByConsole, outAndHome } from './flight.js';

let browser;
beforeAll(async () => void (browser = await startBrowser()));
afterEach(() => browser.closePages());
afterAll(() => browser?.close());

/** Its clock is stepped, so a busy machine slows the flight and loses no drone. */
function field() {
  const demo = startDemoSwarm(demoField(10), 8);
  onTestFinished(demo.close);
  return { browser, ...demo };
}

test('from a dropped KML file to a covered line and home again', () =>
  flyByConsole({ ...field(), shots: 'embedded' }, outAndHome));

test('a lost drone shows as a dark stretch, which is healed once the proposal is accepted', () =>
  flyByConsole({ ...field(), settings: { flight: { authority: 'propose' } }, shots: 'heal' }, async (flight) => {
    const { page, shoot, swarm } = flight;
    const { stations, spares } = await cover(flight);
    swarm.copter(stations[3].sysid).kill();
    await headline(page, 'DARK').waitFor();
    await page.locator('.dark-label').waitFor();
    await page.locator('.notice.proposal').waitFor();
    await shoot('proposal');
    expect(spares.filter(({ sysid }) => swarm.copter(sysid).armCount > 0)).toEqual([]);

    await press(page, 'Accept');
    await expectCovered(flight);
    await shoot('healed');
  }));
