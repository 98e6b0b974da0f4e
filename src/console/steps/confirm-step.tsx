import { useState } from 'preact/hooks';
import { useConsole } from '../context.js';
import { order } from '../data/api.js';
import { count, darkMetres, duration, idList, metres } from '../data/words.js';
import { Action } from '../panels/controls.js';
import { MarginFigures, RtlWarnings } from './plan-safety.js';
import { Remarks } from './remarks.js';
import { RouteProfile } from './route-profile.js';
import { Step } from './step.js';

/** Empty is no limit. Anything but a plain number is NaN. */
function holdSeconds(minutes: string): number | undefined {
  if (minutes.trim() === '') return undefined;
  return /^\s*\d*[.,]?\d+\s*$/.test(minutes) ? Math.round(Number(minutes.replace(',', '.')) * 60) : NaN;
}

export function ConfirmStep() {
  const { plan, status, staleS } = useConsole();
  const [minutes, setMinutes] = useState('');
  const [clear, setClear] = useState(false);
  if (!plan) return null;
  const flying = plan.stations.map(({ sysid }) => sysid);
  const spares = plan.spares.map(({ sysid }) => sysid);
  const involved = status.drones.filter(({ sysid }) => flying.includes(sysid) || spares.includes(sysid));
  const overTerrain = plan.site?.ground.kind === 'terrain';
  const holdS = holdSeconds(minutes);
  const badHold = Number.isNaN(holdS);
  const highestM = Math.max(
    ...plan.sorties
      .flatMap(({ outbound, homebound }) => [outbound, ...homebound].flat())
      .map(({ altitudeM }) => altitudeM),
  );

  const footer = (
    <>
      <label class="choice whole">
        <input type="checkbox" checked={clear} onChange={() => setClear(!clear)} />
        Everyone is clear of the drones
      </label>
      <Action
        class="launch"
        disabled={!clear || badHold || staleS !== null}
        busyLabel="Sending…"
        run={() => order('dispatch', { planId: plan.id, holdS })}
      >
        Launch {count(flying.length, 'drone')}
      </Action>
    </>
  );
  return (
    <Step title="Launch this plan?" footer={footer}>
      <p>
        <b>
          {flying.length === 1 ? 'Drone' : 'Drones'} {idList(flying)} will arm and fly
        </b>
        , up to {metres(highestM)} above the pads.{' '}
        {overTerrain ? 'Routes clear the ground of the terrain data.' : 'Heights assume level ground.'}
      </p>
      <RtlWarnings plan={plan} />
      {plan.dark.length > 0 && <p class="callout alert">{darkMetres(plan.dark)} of the line will stay dark.</p>}
      <p class={spares.length > 0 && status.authority === 'automatic' ? 'callout warning' : 'callout'}>
        {spares.length === 0 ? (
          'There are no spares to replace a drone that fails or tires.'
        ) : status.authority === 'automatic' ? (
          <>
            <b>
              {spares.length === 1
                ? `Spare ${spares[0]} may launch by itself`
                : `Spares ${idList(spares)} may launch by themselves`}
            </b>
            , at any time, to replace a drone that fails or tires.
          </>
        ) : (
          `No spare (${idList(spares)}) launches until you accept a proposal.`
        )}
      </p>
      <label class="inline">
        Hold, in minutes
        <input
          inputMode="decimal"
          placeholder="until recalled or low"
          aria-invalid={badHold}
          value={minutes}
          onInput={(event) => setMinutes(event.currentTarget.value)}
        />
      </label>
      {badHold && <p class="bad">Give a number of minutes, or leave it empty.</p>}
      {(holdS ?? 0) > plan.endurance.coveredS && (
        <p class="bad">Without relief, the batteries give only {duration(plan.endurance.coveredS)}.</p>
      )}
      <Remarks title="Pre-flight warnings" drones={involved} of="warnings" />
      {plan.profiles && <RouteProfile profiles={plan.profiles} />}
      <MarginFigures plan={plan} />
    </Step>
  );
}
