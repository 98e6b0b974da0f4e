import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useConsole, type Sheet } from '../context.js';
import { order } from '../data/api.js';
import { droneList } from '../data/words.js';
import { RtlWarnings } from '../steps/plan-safety.js';
import { ChooseLine } from './choose-line.js';
import { Action } from './controls.js';
import { FleetEditor } from './fleet-editor.js';

const QUESTIONS = {
  recall: { verb: (who: string) => `Recall ${who}`, effect: 'The way home is by separated routes.' },
  land: {
    verb: (who: string) => `Land ${who} here`,
    effect: 'This gives up separation. A drone comes straight down, on whatever is below it.',
  },
  rtl: {
    verb: (who: string) => `RTL ${who}`,
    effect: 'This gives up separation. A drone flies straight home, through whoever is in the way.',
  },
  resume: {
    verb: (who: string) => `Take back ${who}`,
    effect: 'Its pilot or a failsafe has it. Hoverline will command it again, so agree this with the pilot first.',
  },
};

function Frame({ title, wide, children }: { title: string; wide?: boolean; children: ComponentChildren }) {
  const { openSheet } = useConsole();
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => frame.current!.focus(), []);
  return (
    <div
      class={`sheet${wide ? ' wide' : ''}`}
      role="dialog"
      aria-label={title}
      tabIndex={-1}
      ref={frame}
      onKeyDown={({ key }) => key === 'Escape' && openSheet(null)}
    >
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function SheetView({ sheet }: { sheet: Sheet }) {
  const { openSheet, plan } = useConsole();
  const cancel = <button onClick={() => openSheet(null)}>Cancel</button>;
  const confirm = (label: string, className: string, run: () => Promise<unknown>) => (
    <Action class={className} run={() => run().finally(() => openSheet(null))}>
      {label}
    </Action>
  );

  switch (sheet.kind) {
    case 'order': {
      const { verb, effect } = QUESTIONS[sheet.order];
      const label = verb(sheet.sysid === undefined ? 'every drone' : `drone ${sheet.sysid}`);
      return (
        <Frame title={`${label}?`}>
          <p>{effect}</p>
          {sheet.order === 'rtl' && plan && <RtlWarnings plan={plan} sysid={sheet.sysid} />}
          <div class="buttons">
            {cancel}
            {confirm(label, 'danger', () => order(sheet.order, { sysid: sheet.sysid }))}
          </div>
        </Frame>
      );
    }
    case 'emergency':
      return (
        <Frame title="Get down without separation?">
          <p class="callout warning">Both of these give up separation, so drones may collide. Recall keeps it.</p>
          <p>
            <b>Land here:</b> each comes straight down, on whatever is below it.
          </p>
          <p>
            <b>RTL:</b> each flies straight home, through whoever is in the way.
          </p>
          {plan && <RtlWarnings plan={plan} />}
          <div class="buttons">
            {confirm('Land all here', 'danger', () => order('land'))}
            {confirm('RTL all', 'danger', () => order('rtl'))}
            {cancel}
          </div>
        </Frame>
      );
    case 'release':
      return (
        <Frame title={`Release ${droneList(sheet.sysids)}?`}>
          <p>A released drone is a spare again, and its propellers may start with no further warning.</p>
          <div class="buttons">
            {cancel}
            {confirm('Hands are off: release', 'primary', () =>
              Promise.all(sheet.sysids.map((sysid) => order('release', { sysid }))),
            )}
          </div>
        </Frame>
      );
    case 'fleet':
      return (
        <Frame title="Fleet table" wide>
          <FleetEditor />
        </Frame>
      );
    case 'choose-line':
      return (
        <Frame title="Which line?">
          <ChooseLine {...sheet} />
        </Frame>
      );
  }
}
