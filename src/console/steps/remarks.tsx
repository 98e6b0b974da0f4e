import type { DroneView } from '../../station/types.js';
import { idList } from '../data/words.js';

const MOST_SHOWN = 6;

/** What the pre-flight checks say, each remark once, with the drones that it is about. */
export function Remarks({ title, drones, of }: { title: string; drones: DroneView[]; of: 'reasons' | 'warnings' }) {
  const groups = new Map<string, number[]>();
  for (const drone of drones) {
    for (const remark of drone[of]) groups.set(remark, [...(groups.get(remark) ?? []), drone.sysid]);
  }
  if (groups.size === 0) return null;
  return (
    <div class="callout warning">
      <b>{title}</b>
      {[...groups].slice(0, MOST_SHOWN).map(([remark, sysids]) => (
        <p key={remark}>
          <b>{idList(sysids)}:</b> {remark}
        </p>
      ))}
      {groups.size > MOST_SHOWN && <p>The fleet table has the rest.</p>}
    </div>
  );
}
