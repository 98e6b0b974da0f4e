import { concat, defer, from, Subject, Subscription, type Observable, type SchedulerLike } from 'rxjs';
import type { RadioSettings } from '../settings.js';
import { Beacon } from './beacon.js';
import { broadcasterOn } from './broadcaster.js';
import { common } from './codec.js';
import { sendCommand } from './exchanges/command.js';
import { MissionTransfers } from './exchanges/missions.js';
import { readParameters } from './exchanges/parameters.js';
import { Runner } from './exchanges/runner.js';
import { Turns } from './exchanges/turns.js';
import { Port } from './port.js';
import { Router } from './router.js';
import { Signer } from './signing.js';
import type { Link, LinkStatus, Network } from './types.js';

export interface NetworkOptions {
  scheduler: SchedulerLike;
  links: Link[];
  /** Links to other ground stations. */
  out?: Link[];
  radio: RadioSettings;
  /** See `readSigningKey`. */
  signingKey?: Uint8Array | undefined;
}

export function createNetwork({ scheduler, links, out = [], radio, signingKey }: NetworkOptions): Network {
  const identity = { systemId: radio.systemId, componentId: radio.componentId };
  const ports = [
    ...links.map((link, id) => new Port(link, id, false, capacityOf(link, radio), scheduler)),
    ...out.map((link, id) => new Port(link, links.length + id, true, link.bytesPerS, scheduler)),
  ];
  const signer = signingKey && new Signer(signingKey, () => scheduler.now(), { acceptOldStreams: true });
  const router = new Router(ports, identity, scheduler, signer, (frame, port, peer) => {
    beacon.onFrame(frame, port, peer);
    // Another aircraft with the same id must not answer for the one that is pinned.
    if (router.routes.find(frame.sysid)?.isReachedBy(port, peer) !== false) runner.onFrame(frame);
  });
  const beacon = new Beacon(ports, router, scheduler);
  const runner = new Runner(router, identity, scheduler);
  const missions = new MissionTransfers(runner, router, scheduler, radio.maxConcurrentUploads);
  const commandTurns = new Turns<string>(1);

  const portOf = (name: string): Port | undefined => ports.find(({ link, out }) => !out && link.name === name);
  const statusOf = (port: Port): LinkStatus => port.status(router.routes.systemsOn(port, scheduler.now()));
  const changes$ = new Subject<LinkStatus>();
  const linkState$ = defer(() => concat(from(ports.map(statusOf)), changes$));
  const subscription = new Subscription();
  for (const port of ports) {
    subscription.add(
      port.link.state$?.subscribe((state) => {
        port.setState(state);
        changes$.next(statusOf(port));
      }),
    );
    subscription.add(port.link.data$.subscribe((chunk) => router.receive(port, chunk)));
  }

  async function close(): Promise<void> {
    subscription.unsubscribe();
    beacon.stop();
    runner.close();
    for (const port of ports) port.setState({ kind: 'closed' });
    router.complete();
    changes$.complete();
    await Promise.all(ports.map(async ({ link }) => link.close()));
  }
  let closing: Promise<void> | undefined;

  return {
    ...identity,
    frames$: router.frames$.asObservable(),
    foreign$: router.foreign$.asObservable(),
    echo$: beacon.echo$.asObservable(),
    traffic$: router.traffic$.asObservable(),
    signingFailure$: router.signing.failure$.asObservable(),
    linkState$,
    links: () => ports.map(statusOf),
    broadcasters: () => ports.filter(({ out }) => !out).map((port) => broadcasterOn(port, router, scheduler, !!signer)),
    system(sysid) {
      const path = router.routes.find(sysid)?.route(scheduler.now());
      if (!path) return undefined;
      const { port, lossFraction, roundTrip } = path;
      return { link: port.link.name, bytesPerS: port.bytesPerS, lossFraction, latencyMs: roundTrip.smoothedMs };
    },
    signingFailure: (sysid) => router.signing.failureOf(sysid, scheduler.now()),
    opened: () => whenOpened(ports, linkState$),
    send(sysid, message, { priority = 'command', signal, expiresInMs, via } = {}) {
      const key = message.msgid === common.SetPositionTargetGlobalInt.MSG_ID ? `target ${sysid}` : undefined;
      const delivery = { lane: priority, key, signal, expiresInMs };
      const port = via && portOf(via.link);
      if (port) router.sendOn(port, message, delivery, via);
      else if (!via) router.sendTo(sysid, message, delivery);
    },
    pin(sysid, route) {
      const port = route && portOf(route.link);
      router.routes.find(sysid)?.pin(port && { port, peer: route.peer });
    },
    command(request) {
      const { sysid, command, priority = 'command', signal } = request;
      return commandTurns.take(`${sysid}/${command}`, signal, () =>
        runner.run(sysid, sendCommand(request), priority, signal),
      );
    },
    uploadMission: (sysid, items, signal) => missions.upload(sysid, 'mission', items, signal),
    downloadMission: (sysid, signal) => missions.download(sysid, signal),
    uploadFence: (sysid, items, signal) => missions.upload(sysid, 'fence', items, signal),
    downloadFence: (sysid, priority, signal) => missions.read(sysid, 'fence', priority, signal),
    readParameters: (sysid, names, signal) => runner.run(sysid, readParameters(sysid, names), 'background', signal),
    close: () => (closing ??= close()),
  };
}

function capacityOf(link: Link, radio: RadioSettings): number | undefined {
  const least = Math.min(link.bytesPerS ?? Infinity, radio.bytesPerS ?? Infinity);
  return least === Infinity ? undefined : least;
}

function whenOpened(ports: Port[], linkState$: Observable<LinkStatus>): Promise<void> {
  const subscription = new Subscription();
  return new Promise<void>((resolve, reject) => {
    const check = (): void => {
      for (const { state } of ports) if (state.kind === 'down' && state.fatal) reject(state.error);
      if (ports.every(({ state }) => state.kind !== 'opening')) resolve();
    };
    subscription.add(linkState$.subscribe({ next: check, complete: resolve }));
    check();
  }).finally(() => subscription.unsubscribe());
}
