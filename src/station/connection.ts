import type { SchedulerLike } from 'rxjs';
import { Roster } from '../dispatch/roster.js';
import { createFleet } from '../autopilot/fleet.js';
import { fresh } from '../autopilot/telemetry/fresh.js';
import type { Fleet } from '../autopilot/types.js';
import { parseLinkAddress } from '../mavlink/links/address.js';
import { openLink } from '../mavlink/links/open-link.js';
import { createNetwork } from '../mavlink/network.js';
import { readSigningKey } from '../mavlink/signing-key.js';
import type { Link, Network } from '../mavlink/types.js';
import { assertNotALink, parseSourceAddress } from '../rtk/address.js';
import { Relay } from '../rtk/relay.js';
import type { Settings } from '../settings.js';

/** The links, and the drones heard on them. */
export interface Connection {
  network: Network;
  fleet: Fleet;
  roster: Roster;
  /** Absent without a source of corrections. */
  rtk: Relay | undefined;
  scheduler: SchedulerLike;
  close(): Promise<void>;
}

export function connect(settings: Settings, scheduler: SchedulerLike, extraLinks: Link[] = []): Connection {
  const { radio } = settings;
  // Whatever can be refused is, before any socket is open.
  const addresses = [
    ...settings.links.map((address) => parseLinkAddress(address)),
    ...settings.out.map((address) => parseLinkAddress(address, 'out')),
  ];
  const rtkSource = settings.rtk === undefined ? undefined : parseSourceAddress(settings.rtk);
  if (rtkSource) assertNotALink(rtkSource, addresses);
  const signingKey =
    radio.signingPassphraseFile === undefined ? undefined : readSigningKey(radio.signingPassphraseFile);

  const links = [...settings.links.map((address) => openLink(address, scheduler)), ...extraLinks];
  const out = settings.out.map((address) => openLink(address, scheduler, 'out'));
  const network = createNetwork({ scheduler, links, out, radio, signingKey });
  const fleet = createFleet(network, { scheduler, radio });
  const rover = () => fleet.vehicles().flatMap(({ state }) => fresh(state, 'position', scheduler.now()) ?? [])[0];
  const rtk = rtkSource && new Relay(rtkSource, network.broadcasters(), rover, scheduler);
  return {
    network,
    fleet,
    rtk,
    roster: new Roster(fleet, settings.rules.ceilingM, () => scheduler.now()),
    scheduler,
    async close() {
      fleet.close();
      await Promise.all([rtk?.close(), network.close()]);
    },
  };
}
