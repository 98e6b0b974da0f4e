import { interval, Subject, Subscription, type SchedulerLike } from 'rxjs';
import { common, decode, minimal, targetSystemOf } from '../mavlink/codec.js';
import type { Network, Received } from '../mavlink/types.js';
import type { RadioSettings } from '../settings.js';
import { AUTOPILOT_COMPONENT, isAutopilot } from './arducopter.js';
import { Copter } from './copter.js';
import { describeForeignCommand } from './foreign-commands.js';
import { Housekeeping, TICK_MS } from './requests/housekeeping.js';
import { AircraftReports } from './telemetry/aircraft.js';
import { Telemetry } from './telemetry/telemetry.js';
import type { Fleet, StatusText, Vehicle } from './types.js';

const EVERY_SYSTEM = 0;

export interface FleetOptions {
  scheduler: SchedulerLike;
  radio: Pick<RadioSettings, 'telemetryHz'>;
}

/** Follows every autopilot on the network. Closing the fleet leaves the network open. */
export function createFleet(network: Network, { scheduler, radio }: FleetOptions): Fleet {
  const copters = new Map<number, Copter>();
  const discovered$ = new Subject<Vehicle>();
  const text$ = new Subject<StatusText>();
  const reboot$ = new Subject<number>();
  const aircraft = new AircraftReports();
  const housekeeping = new Housekeeping(network, radio.telemetryHz);

  function receive(received: Received): void {
    const { frame, link, atMs } = received;
    const report = decode(frame, common.AdsbVehicle);
    if (report) aircraft.take(report, atMs);
    if (frame.compid !== AUTOPILOT_COMPONENT || frame.sysid === EVERY_SYSTEM) return;
    const known = copters.get(frame.sysid);
    if (known) return known.receive(received);

    const heartbeat = decode(frame, minimal.Heartbeat);
    if (!heartbeat || !isAutopilot(heartbeat)) return;
    const copter = new Copter(frame.sysid, new Telemetry(frame.sysid, link, atMs), network, scheduler);
    copter.telemetry.text$.subscribe((text) => text$.next(text));
    copter.telemetry.reboot$.subscribe(() => reboot$.next(copter.sysid));
    copter.receive(received);
    copters.set(frame.sysid, copter);
    discovered$.next(copter);
  }

  function overhear({ frame }: Received): void {
    const command = describeForeignCommand(frame);
    if (!command) return;
    const target = targetSystemOf(frame) ?? EVERY_SYSTEM;
    for (const copter of target === EVERY_SYSTEM ? copters.values() : [copters.get(target)]) {
      copter?.foreignCommand$.next(`ground station ${frame.sysid} sent it ${command}`);
    }
  }

  function tick(): void {
    housekeeping.tick(copters.values(), scheduler.now());
    aircraft.forgetStale(scheduler.now());
  }

  const running = new Subscription();
  running.add(network.frames$.subscribe(receive));
  running.add(network.foreign$.subscribe(overhear));
  running.add(network.echo$.subscribe((echo) => copters.get(echo.sysid)?.echoed(echo)));
  running.add(interval(TICK_MS, scheduler).subscribe(tick));

  return {
    vehicle: (sysid) => copters.get(sysid),
    vehicles: () => [...copters.values()].sort((a, b) => a.sysid - b.sysid),
    whyUnheard: (sysid) =>
      network.signingFailure(sysid)?.message ??
      (copters.size > 0
        ? 'it has not been heard: check its power, its radio and its system id'
        : "no drone has been heard on any link: check the link's address or baud rate, and that the drones have power"),
    discovered$,
    text$,
    reboot$,
    aircraft: () => aircraft.list(),
    close() {
      running.unsubscribe();
      for (const copter of copters.values()) copter.close();
      discovered$.complete();
      text$.complete();
      reboot$.complete();
    },
  };
}
