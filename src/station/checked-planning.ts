// The only way from the planner to a drone: nothing leaves here that the checker has not passed.
import { checkPlan, checkSorties } from '../checker/check.js';
import { exposedPairs } from '../checker/exposure.js';
import type { Terms } from '../checker/terms.js';
import type { Planner } from '../dispatch/context.js';
import { HoverlineError } from '../errors.js';
import { amend } from '../planning/amend.js';
import { siteOf } from '../planning/job.js';
import { planDeployment } from '../planning/plan.js';
import { retime } from '../planning/retime.js';
import { planReturn } from '../planning/return.js';
import type {
  AmendRequest,
  Plan,
  PlanRequest,
  RetimeRequest,
  ReturnRequest,
  Sortie,
  Traffic,
} from '../planning/types.js';

function passed<Result>(result: Result, [problem, ...more]: string[]): Result {
  if (problem === undefined) return result;
  const rest = more.length > 0 ? ` (and ${more.length} more)` : '';
  throw new HoverlineError('unsafe-plan', `The checker refused the plan: ${problem}${rest}`);
}

const termsOf = <Request extends PlanRequest | AmendRequest | ReturnRequest | RetimeRequest>(request: Request) => ({
  ...request,
  site: siteOf(request),
});

/** A way home is never refused for a drone that it says it must wait for: that one counts as occupying its places. */
function besidesBlockers({ blockedBy = [] }: Sortie, traffic: Traffic[]): Traffic[] {
  return traffic.map((other) => {
    if (!blockedBy.includes(other.sysid)) return other;
    const { sysid, parksAt, route, silent, occupies = [], due } = other;
    const places = [...parksAt, ...(due?.sortie.homebound.map((leg) => leg[0]!) ?? [])];
    return { sysid, parksAt: [], route, silent, occupies: [...occupies, ...places.map((place) => [place])] };
  });
}

/** The planner may name more pairs than the checker finds, or a worse kind, but never less. */
export function unnamedExposures(plan: Plan, terms: Terms): string[] {
  const named = new Map(plan.exposures?.map(({ sysids, kind }) => [sysids.join(), kind]));
  return exposedPairs(plan, terms)
    .filter(({ sysids, kind }) => ![kind, 'hovering'].includes(named.get(sysids.join()) ?? ''))
    .map(({ sysids, kind }) => `Drones ${sysids.join(' and ')} are exposed (${kind}), and the plan does not say so.`);
}

export const CHECKED = {
  plan(request: PlanRequest) {
    const plan = planDeployment(request);
    const terms = termsOf(request);
    passed(plan, checkPlan(plan, terms));
    return passed(plan, unnamedExposures(plan, terms));
  },
  amend(request: AmendRequest) {
    const amendment = amend(request);
    const drones = [...request.spares, ...request.movable];
    return passed(amendment, checkSorties(amendment.sorties, request.traffic, { ...termsOf(request), drones }));
  },
  planReturn(request: ReturnRequest) {
    const sortie = planReturn(request);
    const terms = { ...termsOf(request), drones: [{ ...request.drone, airborne: true }] };
    return passed(sortie, checkSorties([sortie], besidesBlockers(sortie, request.traffic), terms));
  },
  retime(request: RetimeRequest) {
    const retiming = retime(request);
    const check = (sorties: Sortie[]) => checkSorties(sorties, request.traffic, termsOf(request));
    const problems = check(retiming.sorties);
    if (problems.length === 0) return retiming;
    // One drone whose way home is blocked must not keep the others from their new holds.
    const sorties = retiming.sorties.reduce<Sortie[]>(
      (kept, sortie) => (check([...kept, sortie]).length === 0 ? [...kept, sortie] : kept),
      [],
    );
    const refused = retiming.sorties.filter((sortie) => !sorties.includes(sortie)).map(({ sysid }) => sysid);
    return passed({ sorties, unmended: [...retiming.unmended, ...refused] }, sorties.length > 0 ? [] : problems);
  },
};

/** Plans on the calling thread, for a stepped clock, which would otherwise run on while a worker thinks. */
export const inlinePlanner: Planner = {
  plan: (request) => Promise.resolve(request).then((it) => CHECKED.plan(it)),
  amend: (request) => Promise.resolve(request).then((it) => CHECKED.amend(it)),
  planReturn: (request) => Promise.resolve(request).then((it) => CHECKED.planReturn(it)),
  retime: (request) => Promise.resolve(request).then((it) => CHECKED.retime(it)),
};
