import { readFileSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { DEFAULT_HOME, Ground } from '../../firmware-sim/ground.js';
import { createGroundStation } from '../../src/station/station.js';
import { serve, temporaryFolder } from '../server/harness.js';
import { button, dropFile, headline, kml, screenshot } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const ground = new Ground(DEFAULT_HOME);

/** Metres east and north of the first pad. */
export const place = ([x, y]) => ground.locate({ x, y, z: 0 });

/** Every metre of the line, judged from where the simulator says that the copters are. */
function darkMetres(corners, copters, radiusM) {
  const aloft = copters.filter(({ airborne }) => airborne).map(({ position }) => ground.toLocal(position.lat, position.lon));
  return corners.slice(1).flatMap(([toX, toY], index) => {
    const [fromX, fromY] = corners[index];
    const steps = Math.ceil(Math.hypot(toX - fromX, toY - fromY));
    return Array.from({ length: steps + 1 }, (_, step) => [
      fromX + ((toX - fromX) * step) / steps,
      fromY + ((toY - fromY) * step) / steps,
    ]).filter(([x, y]) => aloft.every((copter) => Math.hypot(copter.x - x, copter.y - y) > radiusM));
  }).length;
}

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path(), 'utf8');
}

/** From a dropped KML file to a covered line and home again, by the console alone. The fleet has one drone to spare. */
export async function flyByConsole({ browser, swarm, scheduler, corners, radiusM, shots }) {
  const { copters } = swarm;
  const stateDir = temporaryFolder();
  const station = createGroundStation({ stateDir }, { scheduler, links: [swarm.link()] });
  onTestFinished(() => station.close());
  const { consoleUrl } = await serve({ station, stateDir, consoleDir: browser.consoleDir });
  const { page, problems } = await browser.open(consoleUrl);
  page.setDefaultTimeout(180_000);
  const shoot = (name) => screenshot(page, `${shots}-${name}`);

  await headline(page, `${copters.length} drones heard`).waitFor();
  await dropFile(page, 'Ridge road.kml', kml({ 'Ridge road': corners.map(place) }));
  await page.getByText('Which drones may fly?').waitFor();
  const rows = copters.map(({ sysid }) => `${sysid},${sysid === 1 ? MARKUP : ''},${radiusM},${20 + 5 * (sysid % 3)}`);
  await dropFile(page, 'drones.csv', ['sysid,name,radius_m,altitude_m', ...rows].join('\n'));
  await page.getByText('Make a plan').waitFor();
  await shoot('fleet');

  await button(page, `Plan with ${copters.length} drones`).click();
  await page.getByText(`${copters.length - 1} fly, 1 spare`).waitFor();
  await shoot('plan');
  const plan = station.currentPlan();
  await page.getByText('Export for other programs').click();
  expect(await downloaded(page, 'plan.kml')).toContain('<kml');

  await button(page, 'Next: confirm').click();
  const spare = plan.spares[0].sysid;
  await page.getByText(`Spare ${spare} may launch by itself`).waitFor();
  const launch = button(page, `Launch ${plan.stations.length} drones`);
  expect(await launch.isDisabled()).toBe(true);
  await page.getByLabel('Everyone is clear of the drones').check();
  await shoot('confirm');
  expect(copters.filter(({ armCount }) => armCount > 0)).toEqual([]);
  await launch.click();
  await page.locator('.map .drone.moving').first().waitFor();
  await shoot('launch');

  await headline(page, 'Line covered').waitFor();
  expect(darkMetres(corners, copters, radiusM)).toBe(0);
  await shoot('hold');
  expect(await page.locator('.fleet tbody tr').first().innerText()).toContain(MARKUP);

  await button(page, 'Recall').click();
  await button(page, 'Recall every drone').click();
  await headline(page, 'Coming home').waitFor();
  await shoot('return');
  await headline(page, 'All home').waitFor();
  await shoot('home');
  for (const { sysid, position, pad, airborne, launchCount } of copters) {
    expect({ sysid, airborne, launchCount }).toEqual({ sysid, airborne: false, launchCount: sysid === spare ? 0 : 1 });
    expect(Math.hypot(position.x - pad.x, position.y - pad.y)).toBeLessThan(2);
  }
  expect(swarm.closestApproach.distanceM).toBeGreaterThanOrEqual(5);

  const report = await downloaded(page, 'Flight report');
  expect(report).toContain('<svg');
  expect(report).not.toContain(MARKUP);
  expect(await page.locator('img').count()).toBe(0);
  expect(problems).toEqual([]);
}
