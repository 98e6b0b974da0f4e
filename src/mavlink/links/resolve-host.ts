import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';

/** IPv4 first: `localhost` may resolve to ::1, where no autopilot or ground station listens. */
export async function resolveHost(host: string): Promise<LookupAddress> {
  const addresses = await lookup(host, { all: true });
  return addresses.find(({ family }) => family === 4) ?? addresses[0]!;
}
