import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { useConsole, type ConsoleState } from '../context.js';
import { isFlying } from '../data/drone-state.js';
import { ConfirmStep } from './confirm-step.js';
import { HoldStep, HomeStep, LaunchStep } from './flight-steps.js';
import { PlanStep } from './plan-step.js';
import { FleetStep, LineStep } from './setup-steps.js';
import type { StepName } from './step.js';

const STEPS = {
  Line: LineStep,
  Fleet: FleetStep,
  Plan: PlanStep,
  Confirm: ConfirmStep,
  Launch: LaunchStep,
  Hold: HoldStep,
  Home: HomeStep,
} satisfies Record<StepName, unknown>;
const NAMES = Object.keys(STEPS) as StepName[];

/** Where the deployment stands. */
function dueStep({ status, line, fleet }: ConsoleState): StepName {
  if (status.stage === 'launching') return 'Launch';
  if (status.stage === 'holding') return 'Hold';
  if (status.stage === 'returning' || status.stage === 'finished') return 'Home';
  return !line ? 'Line' : fleet.length === 0 ? 'Fleet' : 'Plan';
}

export function Steps({ children }: { children: ComponentChildren }) {
  const state = useConsole();
  const { status, plan, line, fleet, sketch, setSketch } = state;
  const due = dueStep(state);
  const [chosen, goTo] = useState<StepName | null>(null);
  useLayoutEffect(() => goTo(null), [due, status.planId]);

  const flying = isFlying(status.stage);
  const open: Record<StepName, boolean> = {
    Line: !flying,
    Fleet: !flying,
    Plan: flying ? plan !== null : line !== null && fleet.length > 0,
    Confirm: status.stage === 'planned' && plan !== null,
    Launch: due === 'Launch',
    Hold: due === 'Hold',
    Home: due === 'Home',
  };
  const current = sketch ? 'Line' : chosen && open[chosen] ? chosen : due;
  const reached = NAMES.indexOf(open.Confirm ? 'Confirm' : due);
  const Step = STEPS[current];
  useLayoutEffect(() => void (flying && setSketch(null)), [flying]);

  return (
    <section class="steps" aria-label="Stages">
      <nav>
        {NAMES.map((name, index) => (
          <button
            key={name}
            class={index < reached ? 'done' : ''}
            aria-current={name === current ? 'step' : undefined}
            disabled={!open[name] || (sketch !== null && name !== 'Line')}
            onClick={() => goTo(name)}
          >
            <span aria-hidden="true">{index < reached ? '✓' : index + 1}</span>
            {name}
          </button>
        ))}
      </nav>
      {children}
      <Step key={current === 'Confirm' ? status.planId : current} goTo={goTo} />
    </section>
  );
}
