import type { FastifyInstance } from 'fastify';
import type { GroundStation } from '../../station/types.js';
import { answers, boolean, input, listOf, output, ref, string, sysid } from '../schemas.js';
import type { OrderAnswer } from '../types.js';
import { movedAnybody, MovedNobodyError } from '../../unmoved.js';

const tags = ['Flight'];
const SECONDS_IN_A_WEEK = 7 * 24 * 3600;
const response = answers(output({ ok: boolean }), 'Taken. The status and the events show it being carried out.');
const orderResponse = {
  ...answers(output<OrderAnswer>({ ok: boolean, results: listOf(ref('OrderResult')) }), 'At least one drone takes it.'),
  409: { description: 'Refused, or with the code `order-moved-nobody` taken by no drone.', ...ref('Error') },
};
const OK = { ok: true };

const ORDERS = [
  ['pause', 'pause', 'Stop in the air, and hold back launches'],
  ['resume', 'resume', 'End a pause. For one named drone, also take it back after a takeover'],
  ['recall', 'recall', 'Come home by separated routes'],
  ['land', 'landHere', 'Land on the spot. Gives up separation'],
  ['rtl', 'returnToLaunch', "The autopilot's own return to launch. Gives up separation"],
] as const;

/** Everything that moves an aircraft. */
export function flightRoutes(app: FastifyInstance, station: GroundStation): void {
  app.post<{ Body: { planId: string; holdS?: number } }>(
    '/dispatch',
    {
      schema: {
        tags,
        operationId: 'dispatch',
        summary: 'The yes to one plan: upload, verify and launch',
        description: 'Refused if the fleet has moved since the plan was made. Harmless to repeat.',
        body: input(
          {
            planId: string,
            holdS: {
              type: 'number',
              minimum: 0,
              maximum: SECONDS_IN_A_WEEK,
              description: 'From the first moment that the line is covered.',
            },
          },
          ['planId'],
        ),
        response: { ...response, 409: { description: 'The plan is out of date.', ...ref('Error') } },
      },
    },
    ({ body: { planId, ...options } }) => {
      station.dispatch(planId, options);
      return OK;
    },
  );

  for (const [name, method, summary] of ORDERS) {
    const description = 'With no `sysid`, for every drone of the deployment.';
    app.post<{ Body: { sysid?: number } }>(
      `/${name}`,
      { schema: { tags, operationId: name, summary, description, body: input({ sysid }), response: orderResponse } },
      ({ body }): OrderAnswer => {
        const results = station[method](body.sysid);
        if (!movedAnybody(results)) throw new MovedNobodyError(results);
        return { ok: true, results };
      },
    );
  }

  app.post<{ Body: { sysid: number } }>(
    '/release',
    {
      schema: {
        tags,
        operationId: 'release',
        summary: 'Say that hands are off a drone on the ground, which makes it a spare again',
        body: input({ sysid }, ['sysid']),
        response,
      },
    },
    ({ body }) => {
      station.release(body.sysid);
      return OK;
    },
  );

  for (const [name, summary] of Object.entries({ accept: 'Accept a proposal', decline: 'Decline a proposal' })) {
    app.post<{ Body: { proposalId: string } }>(
      `/${name}`,
      { schema: { tags, operationId: name, summary, body: input({ proposalId: string }, ['proposalId']), response } },
      ({ body }) => {
        station.decide(body.proposalId, name === 'accept');
        return OK;
      },
    );
  }
}
