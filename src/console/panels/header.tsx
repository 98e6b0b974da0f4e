import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { useConsole } from '../context.js';
import { order } from '../data/api.js';
import { droneState, hasFlight, isFlying, SIGNS, type Tone } from '../data/drone-state.js';
import type { Status } from '../data/feed.js';
import { count, darkMetres, duration, metres } from '../data/words.js';
import { Conditions } from './conditions.js';
import { Action } from './controls.js';

function headline(status: Status, staleS: number | null): [Tone, string, string] {
  if (staleS !== null) return ['alert', `NO DATA for ${duration(staleS)}`, 'Nothing here is live. Reconnecting…'];
  const { stage, drones, dark, coveredM, lengthM, holdLeftS, outcome } = status;
  const flights = drones.filter(hasFlight);
  const held = flights.filter((drone) => drone.paused).length;
  const paused = held > 0 ? `${count(held, 'drone')} PAUSED` : status.paused && 'PAUSED';
  const coverage = `${metres(coveredM)} of ${metres(lengthM ?? 0)} covered`;
  const lost = drones.filter((drone) => droneState(drone, stage).tone === 'alert').length;
  const remark = (text: string) =>
    [paused, lost > 0 && `${count(lost, 'drone')} IN TROUBLE`, text].filter(Boolean).join(' · ');
  const toneOf = (usual: Tone): Tone => (lost > 0 ? 'alert' : paused ? 'warning' : usual);
  const listed = drones.filter((drone) => drone.listed);
  const readiness =
    listed.length > 0
      ? `${listed.filter((drone) => drone.ready).length} of ${count(listed.length, 'drone')} ready`
      : `${count(drones.length, 'drone')} heard`;
  switch (stage) {
    case 'idle':
      return ['ground', 'Not flying', readiness];
    case 'planning':
      return ['ground', 'Planning…', readiness];
    case 'planned':
      return ['ground', 'A plan waits for your yes', readiness];
    case 'launching':
      return [toneOf('moving'), 'Launching', remark(coverage)];
    case 'holding': {
      if (dark.length > 0) return ['alert', `${darkMetres(dark)} DARK`, remark(coverage)];
      const hold = holdLeftS === null ? 'until recalled or low' : `${duration(holdLeftS)} left`;
      return [toneOf('good'), 'Line covered', remark(`${metres(lengthM ?? 0)} · ${hold}`)];
    }
    case 'returning':
      return [toneOf('moving'), 'Coming home', remark(`${count(flights.length, 'drone')} still out`)];
    case 'finished':
      return outcome?.notHome.length
        ? ['alert', `${count(outcome.notHome.length, 'drone')} not home`, 'The flight is over']
        : [outcome?.success ? 'good' : 'warning', 'All home', 'The flight is over'];
  }
}

/** Always on screen, with the buttons that stop the swarm. They never move, and work on stale data too. */
export function Header({ children }: { children: ComponentChildren }) {
  const { status, staleS, openSheet } = useConsole();
  const [tone, title, detail] = headline(status, staleS);
  const idle = !isFlying(status.stage) && staleS === null;
  const paused = status.paused || status.drones.some((drone) => drone.paused);
  useEffect(() => void (document.title = `${title} · Hoverline`), [title]);

  return (
    <header>
      <h1>Hoverline</h1>
      <div class={`headline ${tone}`}>
        <span class="sign" aria-hidden="true">
          {SIGNS[tone]}
        </span>
        <strong role="status">{title}</strong>
        <span>{detail}</span>
      </div>
      {staleS === null && <Conditions status={status} />}
      <div class="orders" role="group" aria-label="Orders to every drone">
        {paused && (
          <Action class="resume" run={() => order('resume')}>
            Resume
          </Action>
        )}
        <Action class="pause" disabled={idle} run={() => order('pause')}>
          Pause
        </Action>
        <button class="danger" disabled={idle} onClick={() => openSheet({ kind: 'order', order: 'recall' })}>
          Recall
        </button>
        <button class="more" disabled={idle} onClick={() => openSheet({ kind: 'emergency' })}>
          Land…
        </button>
      </div>
      <div class="overlays">{children}</div>
    </header>
  );
}
