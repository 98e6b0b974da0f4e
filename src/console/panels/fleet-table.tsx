import { Component } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DroneView } from '../../station/types.js';
import { useConsole } from '../context.js';
import { hasFlight, isTrouble, type Tone } from '../data/drone-state.js';
import type { SceneDrone } from '../data/scene.js';
import { count, duration, known, linkList, metres, percent } from '../data/words.js';
import { Bar, StateChip } from './controls.js';

const LOW_BATTERY = 0.25;
const HIGH_LOSS = 0.3;

/** Text as it is shown, so that a row whose readings round the same is not drawn again. */
interface RowProps {
  sysid: number;
  name: string;
  tone: Tone;
  label: string;
  notes: string;
  height: string;
  batteryPercent: number | null;
  timeLeft: string;
  link: string;
  weakLink: boolean;
  low: boolean;
  selected: boolean;
  select: (sysid: number | null) => void;
}

const isLow = ({ batteryFraction }: DroneView) => batteryFraction !== null && batteryFraction <= LOW_BATTERY;
const hasWeakLink = ({ heard, lossFraction }: DroneView) => !heard || (lossFraction ?? 0) >= HIGH_LOSS;
const needsCheck = ({ view, state }: SceneDrone) =>
  isTrouble(state) || (hasFlight(view) && (isLow(view) || hasWeakLink(view)));

function rowProps({ view, state }: SceneDrone): Omit<RowProps, 'selected' | 'select'> {
  const { batteryFraction, lossFraction, latencyMs, timeLeftS } = view;
  return {
    sysid: view.sysid,
    name: view.name,
    tone: state.tone,
    label: state.label,
    notes: state.notes.join(' · '),
    height: known(view.aboveGroundM === undefined ? view.position?.altitudeM : view.aboveGroundM, metres),
    batteryPercent: batteryFraction === null ? null : Math.round(batteryFraction * 100),
    timeLeft: view.phase === 'on-station' || timeLeftS !== null ? known(timeLeftS, duration) : '–',
    link: view.heard ? `${known(lossFraction, percent)} · ${known(latencyMs, (ms) => `${Math.round(ms)} ms`)}` : 'none',
    weakLink: hasWeakLink(view),
    low: isLow(view),
  };
}

class Row extends Component<RowProps> {
  override shouldComponentUpdate(next: RowProps): boolean {
    return (Object.keys(next) as (keyof RowProps)[]).some((key) => next[key] !== this.props[key]);
  }

  override render({ sysid, batteryPercent, low, selected, select, ...row }: RowProps) {
    return (
      <tr class={selected ? 'selected' : ''} onClick={() => select(selected ? null : sysid)}>
        <th scope="row">
          <button class="plain" aria-pressed={selected} title={row.name}>
            <b>{sysid}</b> <bdi>{row.name}</bdi>
          </button>
        </th>
        <td>
          <StateChip tone={row.tone} label={row.label} />
        </td>
        <td class={low ? 'bad' : ''}>
          {batteryPercent !== null && <Bar share={batteryPercent / 100} tone={low ? 'alert' : 'good'} />}
          {known(batteryPercent, (value) => `${value}%${low ? ' !' : ''}`)}
        </td>
        <td>{row.timeLeft}</td>
        <td>{row.height}</td>
        <td class={row.weakLink ? 'bad' : ''}>{row.weakLink ? `! ${row.link}` : row.link}</td>
        <td class="notes">{row.notes && <span>{row.notes}</span>}</td>
      </tr>
    );
  }
}

export function FleetTable() {
  const { scene, status, selected, select } = useConsole();
  const [onlyTrouble, setOnlyTrouble] = useState(false);
  const scroller = useRef<HTMLDivElement>(null);
  const troubled = scene.drones.filter(needsCheck);
  const filtered = onlyTrouble && troubled.length > 0;
  useLayoutEffect(() => {
    // Only the table scrolls: the page must stay on the map where the drone was picked.
    const [box, row] = [scroller.current!, scroller.current!.querySelector<HTMLElement>('.selected')];
    if (!row) return;
    const [least, most] = [row.offsetTop + row.offsetHeight - box.clientHeight, row.offsetTop - row.offsetHeight];
    box.scrollTop = Math.min(most, Math.max(least, box.scrollTop));
  }, [selected]);

  return (
    <section class="fleet" aria-label="Fleet">
      <div class="scroll live-data" ref={scroller}>
        <table>
          <thead>
            <tr>
              <th>{count(scene.drones.length, 'drone')}</th>
              <th>
                {troubled.length === 0 ? (
                  'State'
                ) : (
                  <button class="filter" aria-pressed={filtered} onClick={() => setOnlyTrouble(!onlyTrouble)}>
                    {filtered ? 'Show all' : `! ${troubled.length} to check`}
                  </button>
                )}
              </th>
              <th>Battery</th>
              <th title="Until it must leave its station">Time left</th>
              <th class="wraps">Above {scene.overTerrain ? 'ground' : 'pad'}</th>
              <th>Link loss, lag</th>
              <th class="notes">Notes</th>
            </tr>
          </thead>
          <tbody>
            {(filtered ? troubled : scene.drones).map((drone) => (
              <Row
                key={drone.view.sysid}
                {...rowProps(drone)}
                selected={drone.view.sysid === selected}
                select={select}
              />
            ))}
          </tbody>
        </table>
        {scene.drones.length === 0 && (
          <p class="empty">
            {status.links.length === 0
              ? 'The daemon has no link to the drones. Start it with --link.'
              : `No drone has been heard on ${linkList(status.links)}. Check their power and radios.`}
          </p>
        )}
      </div>
    </section>
  );
}
