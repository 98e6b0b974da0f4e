import { named } from '../dispatch/named.js';
import { CONDUCT } from '../dispatch/vehicle/conduct.js';
import { describeLastPosition } from '../server/status-text.js';
import type { DroneView, Snapshot } from '../station/types.js';

const groupOf = ({ state }: DroneView) => CONDUCT[state].group;

/** What each drone that has left will do once no station watches it. */
export function farewell({ drones, stage }: Snapshot): string {
  const out = drones.filter((drone) => groupOf(drone) !== 'ground' && groupOf(drone) !== 'pad');
  if (out.length === 0) return 'Leaving. No drone is in the air, and none will launch.';
  const staying = out.filter((drone) => groupOf(drone) === 'mission' && drone.phase !== 'homebound');
  const minutes = Math.ceil(Math.max(0, ...staying.map(({ timeLeftS }) => timeLeftS ?? 0)) / 60);
  const unrecalled = stage === 'returning' ? 'did not get the recall, and ' : '';
  const timer = `the timer on board runs out${minutes > 0 ? `, in about ${minutes} min` : ''}`;

  const sysidsByFate = new Map<string, number[]>();
  for (const drone of out) {
    const fate = staying.includes(drone)
      ? ` ${unrecalled}will hold until ${timer}, then fly home and land.`
      : fateOf(drone);
    sysidsByFate.set(fate, [...(sysidsByFate.get(fate) ?? []), drone.sysid]);
  }
  return [
    'Leaving.',
    ...[...sysidsByFate].map(([fate, sysids]) => named('Drone', sysids) + fate),
    ...out.flatMap(trouble),
    'Nothing will watch their separation. Start again with the same state folder to take the flight back.',
  ].join(' ');
}

function fateOf(drone: DroneView): string {
  if (groupOf(drone) === 'mission') return ' will fly on home and land.';
  const advice = groupOf(drone) === 'off-mission' ? ' TAKE OVER by radio control.' : '';
  return ` (${drone.paused ? 'paused' : drone.state}): ${drone.ifUnheard}${advice}`;
}

function trouble({ sysid, faults, position, lastPosition }: DroneView): string[] {
  const said = [
    ...faults.map(({ code }) => code),
    ...(!position && lastPosition ? [describeLastPosition(lastPosition)] : []),
  ];
  return said.length > 0 ? [`Drone ${sysid}: ${said.join(', ')}.`] : [];
}
