import { describe, expect, it } from 'vitest';
import { exposedPairs } from '../../src/checker/exposure.js';
import { describePlan } from '../../src/cli/plan-text.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';
import { unnamedExposures } from '../../src/station/checked-planning.js';
import {
  checkedPlan,
  fiveOnReturnPath,
  fleet,
  onReturnPath,
  randomRequest,
  request,
  seeded,
  seeds,
  straight,
  strung,
} from './fixtures.js';
import { Sky } from './sky.js';

/** Pads 10 m apart, in line with the line, and one height. */
const inLine = (count, radiusM) => fleet(strung(count, -70, 10), () => ({ radiusM, altitudeM: 20 }));
const hovering = ({ exposures }) => exposures.filter(({ kind }) => kind === 'hovering');
const leastTimeS = (plan) => Math.min(...hovering(plan).map(({ timeToGiveWayS }) => timeToGiveWayS));

describe('stations on stock failsafes', () => {
  it("are off each other's RTL where the line has slack, at no cost to the worst drone", () => {
    const plan = checkedPlan(request(straight(200), inLine(4, 30)));
    expect(hovering(plan)).toEqual([]);
    expect(plan.solver.gap).toBeLessThan(0.03);
  });

  it('take no further drone to move where there is time to give way, and are named with that time', () => {
    const plan = checkedPlan(request(straight(279.9), inLine(6, 30)));
    expect(plan.spares).toHaveLength(1);
    expect(hovering(plan)).toHaveLength(10);
    // 49 m from rest, at 2.5 m/s² and 10 m/s, takes 6.9 s, which is rounded down.
    expect(leastTimeS(plan)).toBeCloseTo(6.8, 1);
    expect(describePlan(plan)).toMatch(/Note: Exposed .* drones \d and \d \(6\.\d s\).*, and 6 more pairs\.$/m);
  });

  it.each([
    ['they are close', 18, {}, 5],
    ['the link is slow', 30, { reactionS: 6 }, 8],
  ])('take a further drone where there would be no time because %s', (_, radiusM, ruleChanges, neededS) => {
    const plan = checkedPlan(request(straight(10 * (radiusM - 2) - 0.1), inLine(6, radiusM), ruleChanges));
    expect(plan.spares).toEqual([]);
    expect(leastTimeS(plan)).toBeGreaterThan(neededS);
    expect(plan.notes.join()).not.toMatch(/too little time/);
  });

  it('are still planned where nothing can make time, and the plan says so', () => {
    const plan = checkedPlan(request(straight(159.9), inLine(5, 18)));
    expect(plan.dark).toEqual([]);
    expect(plan.notes.join()).toMatch(/For 4 pairs that is too little time\./);
  });

  it('stay on the line where RTL passes well above them', () => {
    const failsafes = { ...STOCK_FAILSAFES, returnHeightM: 40 };
    const drones = inLine(4, 30).map((drone) => ({ ...drone, failsafes }));
    const plan = checkedPlan(request(straight(200), drones));
    expect(plan.stations.map(({ offsetM }) => offsetM)).toEqual([0, 0, 0, 0]);
    expect(hovering(plan)).toEqual([]);
  });

  it.each(seeds(4))("are replaced off their neighbours' RTL: station %i", (index) => {
    const drones = fleet(strung(6, -80, 10), () => ({ radiusM: 18, altitudeM: 20 }));
    const sky = new Sky(checkedPlan(request(straight(118), drones)));
    sky.advanceTo(sky.lastArrivalS() + 5);
    sky.flights.delete(sky.plan.stations[index].sysid);
    expect(sky.amend(sky.plan.spares).dark).toEqual([]);
    const sorties = [...sky.flights.values()].map(({ sortie }) => sortie);
    const alongM = (sysid) => sky.flights.get(sysid).sortie.station.alongM;
    const close = exposedPairs({ sorties }, sky.plan).filter(
      ({ kind, sysids: [a, b] }) => kind === 'hovering' && Math.abs(alongM(a) - alongM(b)) < 35,
    );
    expect(close).toEqual([]);
  });
});

describe('drones that follow the return path', () => {
  it.each([...seeds(12), 109])('come home apart at any timing, five from pads 10 m apart: seed %i', (seed) => {
    const plan = checkedPlan(fiveOnReturnPath(seed));
    expect(plan.stations).toHaveLength(5);
    expect(exposedPairs(plan, plan)).toEqual([]);
    expect(plan.notes.join()).not.toMatch(/Exposed/);
  });

  it('stay apart after one is replaced', () => {
    const sky = new Sky(checkedPlan(request(straight(270), onReturnPath(inLine(6, 30)))));
    sky.advanceTo(sky.lastArrivalS() + 5);
    sky.flights.delete(sky.plan.stations[2].sysid);
    expect(sky.amend(sky.plan.spares).dark).toEqual([]);
    const sorties = [...sky.flights.values()].map(({ sortie }) => sortie);
    expect(exposedPairs({ sorties }, sky.plan)).toEqual([]);
  });

  it('are named where their pads are too close for any routes to be apart', () => {
    const { exposures } = checkedPlan(request(straight(100), onReturnPath(fleet(strung(2, 40, 3, -30)))));
    expect(exposures).toMatchObject([{ sysids: [1, 2], kind: 'both-returning' }]);
  });
});

describe('the exposures of a plan', () => {
  const ACTIONS = ['none', 'straight-home', 'return-path', 'retrace', 'land'];

  it.each(seeds(8))('are those that the checker finds, whatever the failsafes: seed %i', (seed) => {
    const random = seeded(seed);
    const pick = (choices) => choices[Math.floor(random(0, choices.length))];
    const asked = randomRequest(seed, 8);
    const drones = asked.drones.map((drone) => ({
      ...drone,
      failsafes: {
        ...STOCK_FAILSAFES,
        actions: { ...STOCK_FAILSAFES.actions, radio: pick(ACTIONS), lowBattery: pick(ACTIONS) },
        returnMark: pick(['path', 'start', 'none']),
        returnHeightM: pick([15, 40]),
      },
    }));
    const plan = checkedPlan({ ...asked, drones });
    expect(plan.exposures).toMatchObject(exposedPairs(plan, plan));
  });

  it('may not leave a pair out, or understate it', () => {
    const plan = checkedPlan(request(straight(279.9), inLine(5, 30)));
    const [first, ...rest] = plan.exposures;
    const problem = `Drones ${first.sysids.join(' and ')} are exposed (hovering), and the plan does not say so.`;
    for (const exposures of [rest, [{ ...first, kind: 'both-returning' }, ...rest]]) {
      expect(unnamedExposures({ ...plan, exposures }, plan)).toEqual([problem]);
    }
  });
});
