import { Subscription } from 'rxjs';
import type { Announce } from '../dispatch/context.js';
import type { Connection } from './connection.js';

const SEVERITY_WARNING = 4;

/** Announces what links and drones have to say. Routine texts stay in the tlog alone. */
export function announceFleet({ network, fleet, roster }: Connection, announce: Announce): Subscription {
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
  subscription.add(
    fleet.text$.subscribe(({ sysid, severity, text }) => {
      // Readiness already shows these, and they repeat for as long as a drone warms up.
      if (severity > SEVERITY_WARNING || text.startsWith('PreArm:')) return;
      announce('status-text', 'warning', `${roster.label(sysid)} says: ${text}`, { sysid, data: { severity, text } });
    }),
  );
  return subscription;
}
