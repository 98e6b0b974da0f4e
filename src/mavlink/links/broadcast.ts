import { networkInterfaces } from 'node:os';

interface Subnet {
  address: string;
  netmask: string;
}

const EVERY_SUBNET = '255.255.255.255';
/** A subnet of one or two hosts has no broadcast address. */
const LEAST_HOST_BITS = 3;

const bitsOf = (address: string): number => address.split('.').reduce((bits, part) => (bits << 8) | Number(part), 0);

export const ownSubnets = (): Subnet[] =>
  Object.values(networkInterfaces()).flatMap((each = []) => each.filter(({ family }) => family === 'IPv4'));

/** The subnets that a datagram to `target` is broadcast on. None, if that is one host. */
export function subnetsReachedBy(target: string, subnets: Subnet[]): Subnet[] {
  if (target === EVERY_SUBNET) return subnets;
  return subnets.filter(({ address, netmask }) => {
    const hostBits = ~bitsOf(netmask);
    return hostBits >= LEAST_HOST_BITS && (bitsOf(address) | hostBits) === bitsOf(target);
  });
}

export const isOn = (host: string, { address, netmask }: Subnet): boolean =>
  ((bitsOf(host) ^ bitsOf(address)) & bitsOf(netmask)) === 0;
