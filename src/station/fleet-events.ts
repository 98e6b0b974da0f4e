import { distinctUntilKeyChanged, filter, from, merge, mergeMap, Subscription } from 'rxjs';
import type { Announce } from '../dispatch/context.js';
import type { Connection } from './connection.js';

const SEVERITY_WARNING = 4;

/** Announces what links and drones have to say. Routine texts stay in the tlog alone. */
export function announceFleet({ network, fleet, roster, rtk }: Connection, announce: Announce): Subscription {
  const lastSaid = new Map<string, string>();
  const subscription = new Subscription();
  subscription.add(
    network.linkState$.subscribe(({ name, state }) => {
      if (state.kind !== 'open' && state.kind !== 'down') return;
      const message = state.kind === 'open' ? `Link ${name} is open.` : state.error.message;
      if (lastSaid.get(name) !== message) announce('link', state.kind === 'open' ? 'info' : 'alert', message);
      lastSaid.set(name, message);
    }),
  );
  subscription.add(
    network.signingFailure$.subscribe(({ sysid, message }) => announce('link', 'alert', message, { sysid })),
  );
  subscription.add(rtk?.notice$.subscribe(({ level, message, data }) => announce('link', level, message, { data })));
  subscription.add(
    fleet.reboot$.subscribe((sysid) => announce('link', 'info', `${roster.label(sysid)} has rebooted.`, { sysid })),
  );
  subscription.add(
    merge(from(fleet.vehicles()), fleet.discovered$)
      .pipe(
        mergeMap(({ state$ }) =>
          state$.pipe(
            distinctUntilKeyChanged('idConflict'),
            filter(({ idConflict }) => idConflict),
          ),
        ),
      )
      .subscribe(({ sysid }) => {
        const message = `Two aircraft share system id ${sysid}. Switch off one that is on the ground, and give it its own id.`;
        announce('link', 'alert', message, { sysid });
      }),
  );
  subscription.add(
    fleet.text$.subscribe(({ sysid, severity, text }) => {
      // Readiness already shows these, and they repeat for as long as a drone warms up.
      if (severity > SEVERITY_WARNING || text.startsWith('PreArm:')) return;
      announce('status-text', 'warning', `${roster.label(sysid)} says: ${text}`, { sysid, data: { severity, text } });
    }),
  );
  return subscription;
}
