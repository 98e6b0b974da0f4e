import type { ComponentChildren } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useConsole } from '../context.js';
import { SIGNS, type DroneState } from '../data/drone-state.js';
import type { FileKind } from '../data/files.js';

interface ActionProps {
  run: () => Promise<unknown>;
  class?: string;
  disabled?: boolean;
  /** Shown while it runs. */
  busyLabel?: string;
  children: ComponentChildren;
}

/** A button that calls the daemon, and shows its refusal. */
export function Action({ run, disabled, busyLabel, children, ...rest }: ActionProps) {
  const { attempt } = useConsole();
  const [busy, setBusy] = useState(false);
  const click = ({ detail }: MouseEvent) => {
    // The second half of a double tap may land on a button that the first half uncovered.
    if (detail > 1) return;
    setBusy(true);
    void attempt(run).then(() => setBusy(false));
  };
  return (
    <button type="button" {...rest} disabled={disabled || (busy && !!busyLabel)} aria-busy={busy} onClick={click}>
      {(busy && busyLabel) || children}
    </button>
  );
}

export function FileButton({ kind, primary, children }: { kind: FileKind; primary: boolean; children: string }) {
  const { loadFile } = useConsole();
  const input = useRef<HTMLInputElement>(null);
  const chosen = () => {
    const [file] = input.current!.files ?? [];
    // Cleared, so that the same file can be chosen again once it is mended.
    input.current!.value = '';
    if (file) void loadFile(file, kind);
  };
  return (
    <>
      <button class={primary ? 'primary' : ''} onClick={() => input.current!.click()}>
        {children}
      </button>
      <input type="file" hidden ref={input} onChange={chosen} />
    </>
  );
}

export function StateChip({ tone, label }: Pick<DroneState, 'tone' | 'label'>) {
  const ready = label === 'Ready' || label === 'Spare';
  return (
    <span class={`chip ${tone}${ready ? ' ready' : ''}`}>
      <span aria-hidden="true">{SIGNS[ready ? 'good' : tone]}</span> {label}
    </span>
  );
}

export function Bar({ share, tone = 'moving' }: { share: number; tone?: string }) {
  return (
    <span class={`bar ${tone}`} aria-hidden="true">
      <span style={{ width: `${Math.round(Math.min(1, Math.max(0, share || 0)) * 100)}%` }} />
    </span>
  );
}

export function Figures({ rows }: { rows: [label: string, value: string][] }) {
  return (
    <dl class="figures">
      {rows.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
