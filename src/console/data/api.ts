import { HoverlineError } from '../../errors.js';
import { sendOrder, type Exchange } from '../../order-deadline.js';
import type { ErrorBody, OrderAnswer } from '../../server/types.js';
import { describeUnmoved } from '../../unmoved.js';
import { currentToken } from './token.js';

export type Order = 'pause' | 'resume' | 'recall' | 'land' | 'rtl' | 'release' | 'dispatch' | 'accept' | 'decline';

export const apiUrl = (route: string): string => new URL(`api/v1/${route}`, location.href).href;
export const authorization = (): Record<string, string> => ({ authorization: `Bearer ${currentToken()}` });

export async function request(
  method: string,
  route: string,
  body?: object,
  { signal, headers }: { signal?: AbortSignal; headers?: Record<string, string> } = {},
): Promise<Response> {
  const isFile = body instanceof Blob;
  const response = await fetch(apiUrl(route), {
    method,
    signal,
    headers: {
      ...headers,
      ...authorization(),
      'content-type': isFile ? 'application/octet-stream' : 'application/json',
    },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new HoverlineError('no-answer', 'The daemon did not answer.');
  });
  if (response.ok) return response;
  const { error } = (await response.json().catch(() => ({}))) as Partial<ErrorBody>;
  throw new HoverlineError(error?.code ?? 'no-answer', error?.message ?? `The daemon answered ${response.status}.`);
}

export async function call<T>(method: string, route: string, body?: object): Promise<T> {
  return (await request(method, route, body)).json() as Promise<T>;
}

const exchange: Exchange = async (route, body, headers, signal) =>
  (await request(body ? 'POST' : 'GET', route, body, { headers, signal })).json();

/** Some drones took an order, and those in the message did not. */
export class PartlyDone extends Error {}

export async function order(name: Order, body: object = {}): Promise<void> {
  const { results = [] } = await sendOrder<OrderAnswer>(exchange, name, body);
  const unmoved = describeUnmoved(results);
  if (unmoved) throw new PartlyDone(unmoved);
}

/** A plain link could not carry the token. */
export async function download(route: string, fileName: string): Promise<void> {
  const content = await (await request('GET', route)).blob();
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
