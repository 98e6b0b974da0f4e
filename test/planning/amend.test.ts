import { describe, expect, it } from 'vitest';
import { pathDistance } from '../../src/site/geometry.js';
import { totalLengthM } from '../../src/site/line.js';
import {
  checkedPlan,
  depot,
  fleet,
  randomRequest,
  request,
  seeded,
  seeds,
  straight,
  strung,
  unreportedDark,
} from './fixtures.js';
import { Sky } from './sky.js';

function onStation(asked) {
  const sky = new Sky(checkedPlan(asked));
  sky.advanceTo(sky.lastArrivalS() + 20);
  return sky;
}

describe('after a loss', () => {
  it.each(seeds(24))('the amendment passes the checker and owns up to what stays dark: seed %i', (seed) => {
    const random = seeded(seed);
    const sky = onStation(randomRequest(seed, 12));
    const { plan } = sky;
    if (seed % 4 === 0) sky.advanceTo(random(5, sky.nowS));
    for (let loss = 0; loss <= seed % 2; loss++)
      sky.silence(plan.stations[Math.floor(random(0, plan.stations.length))].sysid);
    const darkBeforeM = totalLengthM(sky.line.darkStretches(sky.serving().map(({ covers }) => covers)));

    const { sorties, dark } = sky.amend(seed % 3 ? plan.spares : [], { shift: true });
    expect(unreportedDark(plan, sky.serving(), dark)).toEqual([]);
    expect(totalLengthM(dark) < darkBeforeM).toBe(sorties.length > 0);
    expect(sky.closestUnattendedM()).toBeGreaterThan(plan.rules.separationM);
  });

  const eight = (lengthM, spares) => onStation(request(straight(lengthM), fleet(depot(8 + spares, 200, -50))));

  it('a spare takes the place of a drone that is gone, and nobody else moves', () => {
    const sky = eight(447, 2);
    const lost = sky.plan.stations[3];
    sky.flights.delete(lost.sysid);
    const { sorties, dark } = sky.amend(sky.plan.spares, { shift: true });
    expect(dark).toEqual([]);
    expect(sorties).toMatchObject([{ drone: { airborne: false }, station: { alongM: lost.alongM, offsetM: 0 } }]);
  });

  it.each(seeds(8))("the replacement keeps off a silent drone's station and way home: station %i", (index) => {
    const sky = eight(447, 1);
    const { sysid } = sky.plan.stations[index];
    sky.silence(sysid);
    const { sorties, dark } = sky.amend(sky.plan.spares, { shift: true });
    const local = (points) => points.map((point) => sky.line.frame.toLocal(point));
    const wayHome = local(sky.flights.get(sysid).sortie.homebound.flat());
    expect(dark).toEqual([]);
    expect(sorties).toHaveLength(1);
    expect(pathDistance(local([sorties[0].station]), wayHome)).toBeGreaterThan(7);
    expect(pathDistance(local(sorties[0].outbound), wayHome.slice(0, 1))).toBeGreaterThan(7);
  });

  it('with no spare, only the neighbours that have slack to give are shifted', () => {
    const sky = onStation(request(straight(447), fleet(strung(8, 28, 56, -20))));
    // Drones 3 and 5 turn out to have twice the range, so they can close the gap between them.
    for (const sysid of [3, 5]) sky.flights.get(sysid).sortie.drone.radiusM = 46;
    sky.flights.delete(4);
    const { sorties, dark } = sky.amend([], { shift: true });
    expect(dark).toEqual([]);
    expect(sorties.map(({ sysid }) => sysid).sort()).toEqual([3, 5]);
  });

  it('with no spare and no slack, nobody moves and the dark metres are named', () => {
    const sky = eight(447.99, 0);
    sky.silence(sky.plan.stations[2].sysid);
    expect(sky.amend([], { shift: true })).toEqual({
      sorties: [],
      dark: [{ fromM: expect.closeTo(112, 1), toM: expect.closeTo(168, 1) }],
    });
  });

  it('a spare that lacks the charge stays down', () => {
    const sky = eight(447, 2);
    const [flat, full] = sky.plan.spares;
    sky.silence(sky.plan.stations[0].sysid);
    const spares = [{ ...flat, chargeWh: 35 }, full];
    expect(sky.amend(spares.slice(0, 1)).sorties).toEqual([]);
    expect(sky.amend(spares).sorties).toMatchObject([{ sysid: full.sysid }]);
  });

  it('a drone that has strayed above the ceiling is given no station', () => {
    const sky = eight(447, 0);
    const { sysid } = sky.plan.stations[3];
    sky.stop(sysid);
    sky.flights.get(sysid).stoppedAs.position.altitudeM = 121;
    expect(sky.amend([]).sorties).toEqual([]);
  });

  it.each(seeds(8))('a drone stopped on its way out is sent on to its station: drone %i', (index) => {
    const sky = new Sky(checkedPlan(request(straight(447), fleet(depot(8, 200, -90)))));
    const { sysid, station, timetable } = sky.plan.sorties[index];
    sky.advanceTo(timetable.arriveS - 6);
    sky.stop(sysid);
    const { sorties, dark } = sky.amend([]);
    expect(dark).toEqual([]);
    expect(sorties).toMatchObject([{ sysid, drone: { airborne: true }, station: { alongM: station.alongM } }]);
  });
});
