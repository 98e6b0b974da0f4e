import { describe, expect, it } from 'vitest';
import { LEVEL_SITE } from '../../src/site/site.js';
import { CHECKED } from '../../src/station/checked-planning.js';
import { apartM, fleet, request, straight, strung } from './fixtures.js';
import { Sky } from './sky.js';

function onPads(elevationsM) {
  const drones = fleet(strung(elevationsM.length, -40, 10), (index) => ({ altitudeM: 30 - 5 * (index % 3) }));
  const raised = drones.map((drone, index) => ({ ...drone, padElevationM: elevationsM[index] }));
  return request(straight(160), raised);
}

/** The nearest that any route truly comes to another drone's station. */
function trueClosestM(sorties) {
  const raised = ({ drone }, path) =>
    path.map((point) => ({ ...point, altitudeM: point.altitudeM + drone.padElevationM }));
  const gapsM = sorties.flatMap((a) =>
    sorties
      .filter((b) => b !== a)
      .map((b) => apartM(raised(a, [...a.outbound, ...a.homebound.flat()]), raised(b, [b.station]))),
  );
  return Math.min(...gapsM);
}

describe('pads that report 100, 105 and 110 m', () => {
  const asked = onPads([100, 105, 110]);

  it('are stated, and every route keeps the clearance in truth', () => {
    const plan = CHECKED.plan(asked);
    expect(plan.site.heightErrorM).toBe(10);
    expect(plan.rules).toEqual(asked.rules);
    expect(plan.notes.join('\n')).toMatch(/elevations from 100\.0 to 110\.0 m.*kept 15 m apart instead of 5 m/);
    expect(trueClosestM(plan.sorties)).toBeGreaterThan(7);
  });

  it('count for nothing where the request gives its own site', () => {
    const plan = CHECKED.plan({ ...asked, site: LEVEL_SITE });
    expect(plan.site).toEqual(LEVEL_SITE);
    expect(plan.notes.join('\n')).not.toMatch(/elevations/);
  });

  it('widen the room left by a heal and by a recall', () => {
    const sky = new Sky(CHECKED.plan(onPads([100, 105, 110, 100, 105])));
    sky.advanceTo(sky.lastArrivalS() + 5);
    const [near, lost, far] = sky.plan.stations;
    sky.silence(lost.sysid);
    const { sorties } = sky.amend(sky.plan.spares);
    expect(sorties).not.toEqual([]);
    for (const { outbound } of sorties) expect(apartM(outbound, [lost])).toBeGreaterThan(17);
    expect(apartM(sky.recall(far.sysid).homebound.flat(), [near])).toBeGreaterThan(17);
  });
});

it("takes a spread within an altimeter's noise as level", () => {
  expect(CHECKED.plan(onPads([100, 100.4, 99.7])).site).toEqual(LEVEL_SITE);
});
