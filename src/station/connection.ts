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
  for (const address of [...settings.links, ...settings.out]) parseLinkAddress(address);
  const signingKey =
    radio.signingPassphraseFile === undefined ? undefined : readSigningKey(radio.signingPassphraseFile);

  const open = (address: string) => openLink(address, scheduler);
  const links = [...settings.links.map(open), ...extraLinks];
  const network = createNetwork({ scheduler, links, out: settings.out.map(open), radio, signingKey });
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
