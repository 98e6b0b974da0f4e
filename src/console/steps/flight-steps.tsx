import type { DronePhase } from '../../dispatch/types.js';
import { useConsole } from '../context.js';
import { download } from '../data/api.js';
import { awaitsRelease, hasFlight } from '../data/drone-state.js';
import { count, coveredShare, darkMetres, droneList, duration, known, metres, stretchList } from '../data/words.js';
import { Action, Bar, Figures } from '../panels/controls.js';
import { Step, type StepProps } from './step.js';

const ON_STATION: DronePhase[] = ['on-station'];
const LAUNCHED: DronePhase[] = ['outbound', 'retasking', ...ON_STATION];
const VERIFIED: DronePhase[] = ['queued', 'launching', ...LAUNCHED];

function Progress({ label, done, total, unit = '' }: { label: string; done: number; total: number; unit?: string }) {
  const [shown, of] = [Math.round(done), Math.round(total)];
  return (
    <div class="progress" role="progressbar" aria-label={label} aria-valuenow={shown} aria-valuemax={of}>
      <span>{label}</span>
      <b>
        {shown} of {of} {unit}
      </b>
      <Bar share={done / total} tone={shown >= of ? 'good' : 'moving'} />
    </div>
  );
}

function ReportButton({ primary }: { primary?: boolean }) {
  const save = () => download('report', 'flight-report.html');
  return (
    <Action class={primary ? 'primary' : ''} busyLabel="Building…" run={save}>
      {primary ? 'Flight report' : 'Flight report so far'}
    </Action>
  );
}

function ReleaseButton() {
  const { status, openSheet } = useConsole();
  const sysids = status.drones.filter(awaitsRelease).map(({ sysid }) => sysid);
  if (sysids.length === 0) return null;
  return (
    <>
      <p>A drone that is down flies no more until you release it.</p>
      <button onClick={() => openSheet({ kind: 'release', sysids })}>Release {droneList(sysids)}…</button>
    </>
  );
}

export function LaunchStep() {
  const { status } = useConsole();
  const phases = status.drones.map(({ phase }) => phase);
  const within = (wanted: DronePhase[]) => phases.filter((phase) => wanted.includes(phase)).length;
  const total = within(['uploading', ...VERIFIED]);
  return (
    <Step title="Launching">
      <Progress label="Uploaded and read back" done={within(VERIFIED)} total={total} />
      <Progress label="In the air" done={within(LAUNCHED)} total={total} />
      <Progress label="On station" done={within(ON_STATION)} total={total} />
      <Progress label="Line covered" done={status.coveredM} total={status.lengthM ?? 0} unit="m" />
      <p>Where two routes come close, the later drone waits until the earlier one is clear.</p>
      <ReleaseButton />
    </Step>
  );
}

export function HoldStep() {
  const { status } = useConsole();
  const { drones, dark, holdLeftS, coveredM, coveredFraction, lengthM, authority } = status;
  const onStation = drones.filter(({ phase, heard }) => heard && phase === 'on-station');
  const [first] = onStation.filter(({ timeLeftS }) => timeLeftS !== null).sort((a, b) => a.timeLeftS! - b.timeLeftS!);
  const spares = drones.filter(({ phase, ready, listed }) => listed && ready && phase === 'idle');
  return (
    <Step title="Holding the line" footer={<ReportButton />}>
      {dark.length > 0 && (
        <p class="callout alert">
          <b>{darkMetres(dark)} dark:</b> {stretchList(dark)}.
        </p>
      )}
      <Figures
        rows={[
          ['Covered', `${metres(coveredM)} of ${metres(lengthM ?? 0)}`],
          ['Kept covered', known(coveredFraction, (share) => `${coveredShare(share)} of the hold`)],
          ['Hold ends', holdLeftS === null ? 'when recalled or low' : `in ${duration(holdLeftS)}`],
          ['On station', count(onStation.length, 'drone')],
          ['First to tire', first ? `drone ${first.sysid}, in ${duration(first.timeLeftS!)}` : '?'],
          ['Spares ready', spares.length > 0 ? droneList(spares.map(({ sysid }) => sysid)) : 'none'],
          ['Healing and relief', authority === 'automatic' ? 'act by themselves' : 'wait for your yes'],
        ]}
      />
      <ReleaseButton />
    </Step>
  );
}

export function HomeStep({ goTo }: StepProps) {
  const { status } = useConsole();
  const { outcome, drones } = status;
  if (status.stage === 'returning') {
    const out = drones.filter(hasFlight).map(({ sysid }) => sysid);
    const down = drones.filter(({ phase }) => phase === 'landed').length;
    return (
      <Step title="Coming home">
        <Progress label="Down" done={down} total={down + out.length} />
        {out.length > 0 && <p>Still out: {droneList(out)}.</p>}
        <p class="callout warning">Keep the pads clear until every drone is down.</p>
      </Step>
    );
  }
  const footer = (
    <>
      <button onClick={() => goTo('Plan')}>Fly again</button>
      <ReportButton primary />
    </>
  );
  return (
    <Step title="The flight is over" footer={footer}>
      <p class={`callout ${outcome?.success ? 'good' : outcome?.notHome.length ? 'alert' : 'warning'}`}>
        {outcome?.message}
      </p>
      <p>The report shows planned against flown tracks, coverage over time, energy and the closest approach.</p>
    </Step>
  );
}
