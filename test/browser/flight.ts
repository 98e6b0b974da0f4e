import { readFileSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { createGroundStation } from '../../src/station/station.js';
import { darkM, isHome, local } from '../flight/truth.js';
import { serve, temporaryFolder } from '../server/harness.js';
import { button, dropFile, headline, kml, press, screenshot } from './browser.js';

/** Only to catch a hang. */
const STAGE_LIMIT_MS = 180_000;

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path(), 'utf8');
}

async function prepare({ page, shoot, line, fleet }) {
  await headline(page, `${fleet.length} drones heard`).waitFor();
  await dropFile(page, 'Ridge road.kml', kml({ 'Ridge road': line }));
  await page.getByText('Which drones may fly?').waitFor();
  const rows = fleet.map(({ sysid, name, radiusM, altitudeM }) => [sysid, name, radiusM, altitudeM].join());
  await dropFile(page, 'drones.csv', ['sysid,name,radius_m,altitude_m', ...rows].join('\n'));
  await page.getByText('Make a plan').waitFor();
  await shoot('fleet');

  await button(page, `Plan with ${fleet.length} drones`).click();
  await page.getByText(/\d fly, \d spare/).waitFor();
  await shoot('plan');
  await page.getByText('Export for other programs').click();
  expect(await downloaded(page, 'plan.kml')).toContain('<kml');
}

async function launch({ page, shoot, swarm }, plan) {
  await button(page, 'Next: confirm').click();
  await page
    .locator('.step .callout', { hasText: new RegExp(`spare.*\\b${plan.spares.at(-1).sysid}\\b`, 'i') })
    .waitFor();
  const go = `Launch ${plan.stations.length} drones`;
  expect(await button(page, go).isDisabled()).toBe(true);
  await page.getByLabel('Everyone is clear of the drones').check();
  await shoot('confirm');
  expect(swarm.copters.filter(({ armCount }) => armCount > 0)).toEqual([]);
  await press(page, go);
  await page.locator('.map .drone:is(.moving, .good)').first().waitFor();
  await shoot('launch');
}

export async function expectCovered({ page, swarm, line, fleet }) {
  await headline(page, 'Line covered').waitFor();
  const corners = line.map(local).map(({ x, y }) => [x, y]);
  expect(darkM(corners, fleet, swarm)).toBe(0);
}

/** From a dropped KML file to a covered line. The fleet must leave a spare. */
export async function cover(flight) {
  await prepare(flight);
  const plan = flight.station.currentPlan();
  await launch(flight, plan);
  await expectCovered(flight);
  await flight.shoot('hold');
  return plan;
}

export async function outAndHome(flight) {
  const { page, shoot, swarm, fleet } = flight;
  const plan = await cover(flight);
  await button(page, 'Recall').click();
  await button(page, 'Recall every drone').click();
  await headline(page, /Coming home|All home/).waitFor();
  await shoot('return');
  await headline(page, 'All home').waitFor();
  await shoot('home');
  const launches = (sysid) => plan.stations.filter((planned) => planned.sysid === sysid).length;
  expect(swarm.copters.map((copter) => [copter.sysid, isHome(copter), copter.launchCount])).toEqual(
    fleet.map(({ sysid }) => [sysid, true, launches(sysid)]),
  );
  expect(swarm.closestApproach.distanceM).toBeGreaterThanOrEqual(5);
  expect(await downloaded(page, 'Flight report')).toContain('<svg');
}

/** Runs `fly` on a console over the real station. A refusal on the page fails it at once, with the station's log. */
export async function flyByConsole({ browser, swarm, clock, line, fleet, settings, shots }, fly) {
  const stateDir = temporaryFolder();
  const station = createGroundStation({ stateDir, ...settings }, { scheduler: clock, links: [swarm.link()] });
  onTestFinished(() => station.close());
  const { consoleUrl } = await serve({ station, stateDir, consoleDir: browser.consoleDir });
  const { page, problems } = await browser.open(consoleUrl);
  page.setDefaultTimeout(STAGE_LIMIT_MS);
  const shoot = (name) => screenshot(page, `${shots}-${name}`);

  const refusal = page.locator('.notice.failure, .step .callout.alert[role=alert]').innerText({ timeout: 0 });
  try {
    await Promise.race([
      fly({ page, shoot, station, swarm, line, fleet }),
      refusal.then((text) => Promise.reject(new Error(text))),
    ]);
  } catch (error) {
    await shoot('failed');
    const said = station.recentEvents().map(({ message }) => message);
    throw new Error([error.message, ...problems, ...said.slice(-30)].join('\n'), { cause: error });
  }
  expect(problems).toEqual([]);
}
