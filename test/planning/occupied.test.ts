import { describe, expect, it } from 'vitest';
import { CHECKED } from '../../src/station/checked-planning.js';
import {
  apartM,
  at,
  checkedPlan,
  fleet,
  randomRequest,
  request,
  rules,
  seeded,
  seeds,
  straight,
  strung,
} from './fixtures.js';
import { Sky } from './sky.js';

const point = ([x, y, altitudeM]) => ({ ...at(x, y), altitudeM });
const nearestM = (path, paths) => Math.min(...paths.map((other) => apartM(path, other)));
const stranger = (...path) => ({ sysid: 99, parksAt: [], route: [], silent: true, occupies: [path.map(point)] });

function onStation(asked) {
  const sky = new Sky(checkedPlan(asked));
  sky.advanceTo(sky.lastArrivalS() + 20);
  return sky;
}

describe('healing', () => {
  it.each(seeds(6))('keeps out of all that the lost drone occupies, and leaves nothing dark: station %i', (index) => {
    const sky = onStation(
      request(
        straight(330),
        fleet(strung(8, 120, 10, -40), () => ({ altitudeM: 20 })),
      ),
    );
    const occupied = sky.lose(sky.plan.stations[index].sysid);
    const { sorties, dark } = sky.amend(sky.plan.spares, { shift: true });
    expect(dark).toEqual([]);
    for (const { outbound, homebound } of sorties) {
      expect(nearestM([...outbound, ...homebound.flat()], occupied)).toBeGreaterThan(7);
    }
  });

  it.each(seeds(8))('never sends a drone out through occupied space: seed %i', (seed) => {
    const sky = onStation(randomRequest(seed, 12));
    const { stations, spares } = sky.plan;
    const occupied = sky.lose(stations[Math.floor(seeded(seed)(0, stations.length))].sysid);
    const launched = sky.amend(spares, { shift: true }).sorties.filter(({ drone }) => !drone.airborne);
    expect(launched.filter(({ outbound }) => nearestM(outbound, occupied) < 7)).toEqual([]);
  });

  it('passes over a spare whose pad is occupied, and launches none if all are', () => {
    const asked = request(straight(50), []);
    const spares = fleet([
      [25, -20],
      [25, -90],
    ]);
    const heal = (...traffic) => CHECKED.amend({ ...asked, spares, movable: [], traffic }).sorties;
    expect(heal()).toMatchObject([{ sysid: 1 }]);
    expect(heal(stranger([28, -20, 30], [28, -20, 0]))).toMatchObject([{ sysid: 2 }]);
    expect(heal(stranger([28, -20, 3], [28, -90, 3]))).toEqual([]);
  });
});

describe('a way home', () => {
  function home(from, other) {
    const drone = { ...fleet([[0, -40]])[0], airborne: true, position: point(from) };
    return CHECKED.planReturn({ line: straight(200), rules, drone, traffic: [other] }).homebound;
  }

  it.each([
    ['across its way', stranger([50, -200, 20], [50, 200, 20])],
    ['along its way', stranger([180, -4, 30], [10, -40, 30], [10, -40, 0])],
    ['over its pad', stranger([-100, -40, 15], [100, -40, 15])],
  ])('goes round space that is occupied %s', (_, other) => {
    expect(nearestM(home([200, 0, 30], other).flat(), other.occupies)).toBeGreaterThan(7);
  });

  it('leaves occupied space by its first move, and does not come back', () => {
    const other = stranger([260, 12, 30], [10, -38, 30], [10, -38, 0]);
    const path = home([200, 0, 30], other).flat();
    expect(nearestM(path.slice(0, 1), other.occupies)).toBeLessThan(1);
    expect(nearestM(path.slice(1), other.occupies)).toBeGreaterThan(7);
  });

  it('waits at a clear gate near home while its pad is occupied', () => {
    const other = stranger([180, -4, 30], [3, -40, 30], [3, -40, 0]);
    const [toGate, landing] = home([200, 20, 30], other);
    expect(nearestM(toGate, other.occupies)).toBeGreaterThan(7);
    expect(apartM(landing.slice(0, 1), [point([0, -40, 12])])).toBeLessThan(35);
  });

  it('needs no gate from a clear place near home', () => {
    expect(home([0, -20, 12], stranger([3, -40, 30], [3, -40, 0]))).toHaveLength(1);
  });

  it('is still given where no way is clear', () => {
    const wall = seeds(25).map((level) =>
      [
        [100, -900, 5 * level],
        [100, 900, 5 * level],
      ].map(point),
    );
    expect(
      home([200, 0, 30], { ...stranger(), occupies: wall })
        .flat()
        .at(-1).altitudeM,
    ).toBe(0);
  });
});

it('a new hold comes with a way home round occupied space', () => {
  const plan = checkedPlan(request(straight(110), fleet(strung(2, 55, 3, -150))));
  const sky = new Sky(plan);
  for (const sortie of plan.sorties.toSorted((a, b) => b.timetable.landS - a.timetable.landS)) {
    sky.advanceTo(Math.max(...plan.sorties.map(({ timetable }) => timetable.landS)) - sortie.timetable.landS);
    sky.assign(sortie);
  }
  sky.advanceTo(sky.lastArrivalS());
  const due = sky.traffic().map(({ sysid, due }) => ({ ...due, chargeWh: sky.aloft(sysid).chargeWh }));
  const retimed = (...others) => CHECKED.retime({ ...plan, due, traffic: [...sky.traffic(), ...others] }).sorties;
  const other = stranger([-100, -75, 21], [200, -75, 21]);

  expect(nearestM(retimed()[0].homebound.flat(), other.occupies)).toBeLessThan(7);
  expect(nearestM(retimed(other)[0].homebound.flat(), other.occupies)).toBeGreaterThan(7);
});
