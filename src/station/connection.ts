import type { SchedulerLike } from 'rxjs';
import { Roster } from '../dispatch/roster.js';
import { createFleet } from '../autopilot/fleet.js';
import type { Fleet } from '../autopilot/types.js';
import { parseLinkAddress } from '../mavlink/links/address.js';
import { openLink } from '../mavlink/links/open-link.js';
import { createNetwork } from '../mavlink/network.js';
import { readSigningKey } from '../mavlink/signing-key.js';
import type { Link, Network } from '../mavlink/types.js';
import type { Settings } from '../settings.js';

/** The links, and the drones heard on them. */
export interface Connection {
  network: Network;
  fleet: Fleet;
  roster: Roster;
  scheduler: SchedulerLike;
  close(): Promise<void>;
}

export function connect(settings: Settings, scheduler: SchedulerLike, extraLinks: Link[] = []): Connection {
  const { radio } = settings;
  // Whatever can be refused is, before any socket is open.
  for (const address of settings.links) parseLinkAddress(address);
  for (const address of settings.out) parseLinkAddress(address, 'out');
  const signingKey =
    radio.signingPassphraseFile === undefined ? undefined : readSigningKey(radio.signingPassphraseFile);

  const links = [...settings.links.map((address) => openLink(address, scheduler)), ...extraLinks];
  const out = settings.out.map((address) => openLink(address, scheduler, 'out'));
  const network = createNetwork({ scheduler, links, out, radio, signingKey });
  const fleet = createFleet(network, { scheduler, radio });
  return {
    network,
    fleet,
    roster: new Roster(fleet, settings.rules.ceilingM, () => scheduler.now()),
    scheduler,
    close() {
      fleet.close();
      return network.close();
    },
  };
}
