import type { ComponentChildren } from 'preact';

export type StepName = 'Line' | 'Fleet' | 'Plan' | 'Confirm' | 'Launch' | 'Hold' | 'Home';

export interface StepProps {
  goTo: (step: StepName) => void;
}

interface Props {
  title: string;
  /** The way on, which stays in view however long the rest is. */
  footer?: ComponentChildren;
  children: ComponentChildren;
}

export function Step({ title, footer, children }: Props) {
  return (
    <>
      <div class="step scroll">
        <h2>{title}</h2>
        {children}
      </div>
      {footer && <div class="step-footer buttons">{footer}</div>}
    </>
  );
}
