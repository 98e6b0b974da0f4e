import { named } from '../dispatch/named.js';
import type { StationEvent } from '../dispatch/types.js';
import type { Snapshot } from '../station/types.js';
import { plainText } from './plain-text.js';

const MARKS = { info: '', warning: 'Warning: ', alert: 'ALERT: ' };

export function formatEvent({ atMs, level, message }: StationEvent): string {
  return `${new Date(atMs).toTimeString().slice(0, 8)} ${MARKS[level]}${plainText(message)}`;
}

/** What each drone that has left will do once no station watches it. */
export function farewell({ drones, stage }: Snapshot): string {
  const out = drones.filter(({ phase }) =>
    ['launching', 'outbound', 'on-station', 'retasking', 'homebound', 'taken-over'].includes(phase),
  );
  if (out.length === 0) return 'Leaving. No drone is in the air, and none will launch.';
  const theirs = out.filter(({ phase }) => phase === 'taken-over');
  const stopped = out.filter(
    ({ phase, mode }) => phase === 'retasking' || (phase !== 'taken-over' && mode === 'BRAKE'),
  );
  const flying = out.filter((drone) => !theirs.includes(drone) && !stopped.includes(drone));
  const homing = flying.filter(({ phase }) => phase === 'homebound');
  const staying = flying.filter((drone) => !homing.includes(drone));
  const minutes = Math.ceil(Math.max(0, ...staying.map(({ timeLeftS }) => timeLeftS ?? 0)) / 60);
  const unheard = stage === 'returning' ? 'did not get the recall, and ' : '';
  const say = (some: typeof out, fate: string) =>
    some.length > 0 &&
    `${named(
      'Drone',
      some.map(({ sysid }) => sysid),
    )} ${fate}`;
  return [
    'Leaving.',
    say(homing, 'will fly on home and land.'),
    say(
      staying,
      `${unheard}will hold until the timer on board runs out${minutes > 0 ? `, in about ${minutes} min` : ''}, then fly home and land.`,
    ),
    say(
      stopped,
      'may be stopped in the air and will NOT come home before the battery failsafe: take over by radio control.',
    ),
    say(theirs, 'will stay with the pilot or the autopilot.'),
    'Nothing will watch their separation. Start again with the same state folder to take the flight back.',
  ]
    .filter(Boolean)
    .join(' ');
}
