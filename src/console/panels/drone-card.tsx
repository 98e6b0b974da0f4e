import type { DroneView } from '../../station/types.js';
import { useConsole } from '../context.js';
import { order } from '../data/api.js';
import { awaitsRelease, hasFlight } from '../data/drone-state.js';
import { known, latLon, metres, percent, stretchList, windWords } from '../data/words.js';
import { Action, Figures, StateChip } from './controls.js';

function heightRow({ position, aboveGroundM }: DroneView): [label: string, value: string] {
  const abovePad = known(position?.altitudeM, metres);
  return aboveGroundM === undefined
    ? ['Above its pad', abovePad]
    : ['Above the ground, its pad', `${known(aboveGroundM, metres)}, ${abovePad}`];
}

/** The selected drone, with the orders that apply to it alone. */
export function DroneCard() {
  const { scene, selected, select, openSheet } = useConsole();
  const drone = scene.drones.find(({ view }) => view.sysid === selected);
  if (!drone) return null;
  const { view, state } = drone;
  const { sysid, position, armed } = view;
  const ask = (name: 'recall' | 'land' | 'rtl' | 'resume', label: string) => (
    <button onClick={() => openSheet({ kind: 'order', order: name, sysid })}>{label}</button>
  );

  return (
    <aside class="drone-card" aria-label={`Drone ${sysid}`}>
      <div class="title">
        <h2>
          {sysid} · <bdi>{view.name}</bdi>
        </h2>
        <StateChip {...state} />
        <button aria-label="Close" onClick={() => select(null)}>
          ✕
        </button>
      </div>
      {hasFlight(view) && (
        <div class="buttons">
          {view.phase === 'taken-over' ? (
            ask('resume', 'Take back')
          ) : (
            <>
              <Action run={() => order(view.paused ? 'resume' : 'pause', { sysid })}>
                {view.paused ? 'Resume' : 'Pause'}
              </Action>
              {ask('recall', 'Recall')}
            </>
          )}
          {ask('land', 'Land')}
          {ask('rtl', 'RTL')}
        </div>
      )}
      {awaitsRelease(view) && <button onClick={() => openSheet({ kind: 'release', sysids: [sysid] })}>Release…</button>}
      {[...new Set([...state.notes, ...view.warnings])].map((note) => (
        <p key={note}>{note}</p>
      ))}
      <Figures
        rows={[
          ['Mode', `${view.mode ?? '?'}${armed === null ? '' : armed ? ', armed' : ', disarmed'}`],
          ['Battery', `${known(view.batteryFraction, percent)}, ${known(view.voltageV, (v) => `${v.toFixed(1)} V`)}`],
          heightRow(view),
          ['Speed', known(view.speedMps, (v) => `${v.toFixed(1)} m/s`)],
          ...(view.wind ? [['Wind', windWords(view.wind)] satisfies [string, string]] : []),
          ['Position', position ? latLon(position) : '?'],
          ['Covers', stretchList(view.covers) || 'nothing'],
        ]}
      />
    </aside>
  );
}
