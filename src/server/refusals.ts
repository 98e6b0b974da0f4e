import type { FastifyError, FastifyInstance } from 'fastify';
import { HoverlineError, messageOf } from '../errors.js';
import type { ErrorBody } from './types.js';
import { MovedNobodyError } from '../unmoved.js';

const STATUS_OF_CODE: Record<string, number> = {
  'bad-token': 401,
  'bad-host': 403,
  'bad-origin': 403,
  'not-found': 404,
  'too-large': 413,
  'bad-media-type': 415,
  busy: 429,
};

/** The request's content is at fault, where any other refusal comes of the station's state. */
export class InputError extends HoverlineError {}

export async function asInput<T>(read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof HoverlineError ? new InputError(error.code, error.message) : error;
  }
}

function asRefusal(error: FastifyError, limitBytes: number): HoverlineError | undefined {
  if (error instanceof HoverlineError) return error;
  if (error.statusCode === 413) {
    return new InputError('too-large', `The request is too large: the limit here is ${limitBytes} bytes.`);
  }
  if (error.statusCode === 415) {
    return new InputError('bad-media-type', 'Send this request as "Content-Type: application/json".');
  }
  if (!error.statusCode || error.statusCode >= 500) return undefined;
  const unknown = error.validation?.[0]?.params.additionalProperty;
  return new InputError('bad-request', error.message + (typeof unknown === 'string' ? `: ${unknown}` : ''));
}

/** Gives every failure the same shape. */
export function answerRefusals(app: FastifyInstance): void {
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const refusal = asRefusal(error, request.routeOptions.bodyLimit);
    const status = refusal ? (STATUS_OF_CODE[refusal.code] ?? (refusal instanceof InputError ? 400 : 409)) : 500;
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    const body: ErrorBody = { error: { code: refusal?.code ?? 'internal', message: messageOf(refusal ?? error) } };
    if (refusal instanceof MovedNobodyError) body.results = refusal.results;
    return reply.code(status).send(body);
  });
  app.setNotFoundHandler(() => {
    throw new HoverlineError('not-found', 'There is no such route: see /api/v1/openapi.json.');
  });
}
