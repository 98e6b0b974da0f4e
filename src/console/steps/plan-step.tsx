import { useMemo, useState } from 'preact/hooks';
import { HoverlineError } from '../../errors.js';
import type { Objective, Plan } from '../../planning/types.js';
import { useConsole } from '../context.js';
import { call, download, request } from '../data/api.js';
import { isFlying } from '../data/drone-state.js';
import { count, darkMetres, duration, stretchList, wattHours } from '../data/words.js';
import { Action, Bar, Figures } from '../panels/controls.js';
import { MarginFigures, RtlWarnings } from './plan-safety.js';
import { Remarks } from './remarks.js';
import { RouteProfile } from './route-profile.js';
import { Step, type StepProps } from './step.js';

const OBJECTIVES: Record<Objective, string> = { energy: 'Least energy', endurance: 'Longest cover' };

function PlanFiles() {
  const { attempt } = useConsole();
  const [files, setFiles] = useState<{ fileName: string }[]>();
  const list = async () => setFiles((await call<{ files: typeof files }>('GET', 'plan/files')).files);
  return (
    <details onToggle={(event) => event.currentTarget.open && !files && void attempt(list)}>
      <summary>Export for other programs</summary>
      <div class="buttons">
        {files?.map(({ fileName }) => (
          <Action key={fileName} run={() => download(`plan/files/${encodeURIComponent(fileName)}`, fileName)}>
            {fileName}
          </Action>
        )) ?? 'Preparing…'}
      </div>
    </details>
  );
}

function PlanSummary({ plan }: { plan: Plan }) {
  const { solver, stations, spares, endurance, dark, notes } = plan;
  const gap = solver.optimal ? '0%, proven' : `at most ${(Math.ceil(solver.gap * 10_000) / 100).toFixed(2)}%`;
  return (
    <>
      {dark.length > 0 && (
        <p class="callout alert">
          <b>{darkMetres(dark)} will stay dark:</b> {stretchList(dark)}.
        </p>
      )}
      <RtlWarnings plan={plan} />
      {plan.profiles && <RouteProfile profiles={plan.profiles} />}
      <Figures
        rows={[
          ['Drones', `${stations.length} fly, ${spares.length} spare`],
          ['Expected cover', duration(endurance.coveredS)],
          ['First to tire', `drone ${endurance.limitedBySysid}`],
          ['Distance from optimal', gap],
          ['Worst energy, straight', wattHours(plan.maxEnergyWh)],
          ['Worst energy, as routed', wattHours(plan.maxRoutedEnergyWh)],
        ]}
      />
      <MarginFigures plan={plan} />
      <h3>Energy to reach each station</h3>
      <ol class="energies">
        {stations.map(({ sysid, routedEnergyWh }) => (
          <li key={sysid}>
            <span>Drone {sysid}</span>
            <Bar share={routedEnergyWh / plan.maxRoutedEnergyWh} />
            <span>{wattHours(routedEnergyWh)}</span>
          </li>
        ))}
      </ol>
      <ul class="plan-notes">
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
      <PlanFiles key={plan.id} />
    </>
  );
}

export function PlanStep({ goTo }: StepProps) {
  const { status, plan } = useConsole();
  const [objective, setObjective] = useState<Objective>();
  const [shortfall, setShortfall] = useState<string | null>(null);
  const [redoing, setRedoing] = useState(false);
  const summary = useMemo(() => plan && <PlanSummary plan={plan} />, [plan]);
  const listed = status.drones.filter((drone) => drone.listed);
  const unready = listed.filter(({ ready }) => !ready);
  const readyCount = listed.length - unready.length;
  const planning = status.stage === 'planning';

  async function makePlan(partial?: true): Promise<void> {
    setShortfall(null);
    try {
      // The feed fetches the plan, whoever made it. With terrain it is too large to read twice.
      await (await request('POST', 'plan', { objective, partial })).body?.cancel();
      setRedoing(false);
    } catch (error) {
      if (partial || !(error instanceof HoverlineError && error.code === 'cannot-cover')) throw error;
      setShortfall(error.message);
    }
  }

  if (isFlying(status.stage)) return <Step title="The plan, as it was launched">{summary}</Step>;
  if (status.stage === 'planned' && !redoing) {
    const footer = (
      <>
        <button onClick={() => setRedoing(true)}>Plan again</button>
        <button class="primary" disabled={!plan} onClick={() => goTo('Confirm')}>
          Next: confirm
        </button>
      </>
    );
    return (
      <Step title="The plan" footer={footer}>
        {summary}
      </Step>
    );
  }

  const footer = (
    <>
      {status.stage === 'planned' && <button onClick={() => setRedoing(false)}>Back</button>}
      <Action class="primary" disabled={readyCount === 0 || planning} busyLabel="Planning…" run={() => makePlan()}>
        {planning
          ? 'Planning…'
          : readyCount === 0
            ? 'No drone is ready yet'
            : `Plan with ${count(readyCount, 'drone')}`}
      </Action>
    </>
  );
  return (
    <Step title="Make a plan" footer={footer}>
      {shortfall ? (
        <>
          <p class="callout alert" role="alert">
            {shortfall}
          </p>
          <Action run={() => makePlan(true)}>Cover as much as possible</Action>
        </>
      ) : (
        <p>Planning commands nothing. You see the plan before anything arms.</p>
      )}
      <Remarks title="Not ready, and left out" drones={unready} of="reasons" />
      <label>
        Plan for
        <select onChange={(event) => setObjective((event.currentTarget.value || undefined) as Objective | undefined)}>
          <option value="" selected={!objective}>
            As in the settings
          </option>
          {Object.entries(OBJECTIVES).map(([name, label]) => (
            <option key={name} value={name} selected={name === objective}>
              {label}
            </option>
          ))}
        </select>
      </label>
    </Step>
  );
}
