import type { SchedulerLike } from 'rxjs';
import type { Link } from '../types.js';
import { parseLinkAddress, type LinkAddress, type LinkRole } from './address.js';
import { ReopeningLink, type Transport } from './reopening-link.js';
import { serial } from './serial.js';
import { tcpIn, tcpOut } from './tcp.js';
import { udpIn, udpOut } from './udp.js';

/** Throws only for a misspelt address. Every other failure shows in the link's state, while it keeps trying. */
export function openLink(
  address: string,
  scheduler: SchedulerLike,
  role: LinkRole = 'link',
): Link & Required<Pick<Link, 'state$'>> {
  return new ReopeningLink(address.trim(), transportFor(parseLinkAddress(address, role), scheduler), scheduler);
}

function transportFor(address: LinkAddress, scheduler: SchedulerLike): Transport {
  switch (address.kind) {
    case 'serial':
      return serial(address);
    case 'udp-in':
      return udpIn(address, scheduler);
    case 'udp-out':
      return udpOut(address);
    case 'tcp-in':
      return tcpIn(address, scheduler);
    case 'tcp-out':
      return tcpOut(address);
  }
}
