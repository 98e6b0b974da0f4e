import type { LatLon } from '../../site/types.js';
import { useConsole } from '../context.js';
import { call, download } from '../data/api.js';
import { LinePath } from '../data/line-path.js';
import { count, droneList, metres } from '../data/words.js';
import { Action, Figures, FileButton } from '../panels/controls.js';
import { Step, type StepProps } from './step.js';

/** More handles than this could not be told apart. */
const MAX_EDITED_POINTS = 100;

function Drawing({ points }: { points: LatLon[] }) {
  const { setSketch } = useConsole();
  const save = () => call('PUT', 'line', { line: points }).then(() => setSketch(null));
  return (
    <Step
      title="Draw the line"
      footer={
        <Action class="primary" disabled={points.length < 2} run={save}>
          Use this line
        </Action>
      }
    >
      <p>Tap the map to add a point. Drag a point to move it.</p>
      <Figures
        rows={[
          ['Length', `about ${metres(new LinePath(points).lengthM)}`],
          ['Points', String(points.length)],
        ]}
      />
      <div class="buttons">
        <button disabled={points.length === 0} onClick={() => setSketch(points.slice(0, -1))}>
          Undo point
        </button>
        <button onClick={() => setSketch(null)}>Cancel</button>
      </div>
    </Step>
  );
}

export function LineStep({ goTo }: StepProps) {
  const { line, status, sketch, setSketch } = useConsole();
  if (sketch) return <Drawing points={sketch} />;
  const next = (
    <button class="primary" onClick={() => goTo('Fleet')}>
      Next: the fleet
    </button>
  );
  return (
    <Step title="Which line is to be covered?" footer={line && next}>
      {line && (
        <Figures
          rows={[
            ['Length', metres(status.lengthM ?? 0)],
            ['Points', String(line.length)],
          ]}
        />
      )}
      <p>Drop a file anywhere on this page: KML or KMZ from Google Earth, GeoJSON, GPX, CSV, .plan or .waypoints.</p>
      <FileButton kind="line" primary={!line}>
        Choose a line file
      </FileButton>
      <div class="buttons">
        <button onClick={() => setSketch([])}>Draw on the map</button>
        {line && line.length <= MAX_EDITED_POINTS && <button onClick={() => setSketch(line)}>Adjust</button>}
      </div>
    </Step>
  );
}

export function FleetStep({ goTo }: StepProps) {
  const { fleet, line, status, openSheet } = useConsole();
  const unlisted = status.drones.filter(({ listed }) => !listed).map(({ sysid }) => sysid);
  const reachM = fleet.reduce((sum, { radiusM }) => sum + 2 * radiusM, 0);
  const edit = () => openSheet({ kind: 'fleet' });
  const next = (
    <button class="primary" onClick={() => goTo(line ? 'Plan' : 'Line')}>
      Next: the {line ? 'plan' : 'line'}
    </button>
  );

  if (fleet.length === 0) {
    return (
      <Step title="Which drones may fly?">
        <p>Each drone needs its radio's radius and its working height.</p>
        <button class="primary" disabled={unlisted.length === 0} onClick={edit}>
          {unlisted.length === 0
            ? 'No drone is heard yet'
            : `Fill in from the ${count(unlisted.length, 'drone')} heard`}
        </button>
        <p>
          Or drop a table with the columns <code>sysid</code>, <code>radius_m</code> and <code>altitude_m</code>.
        </p>
        <FileButton kind="fleet" primary={false}>
          Choose a fleet file
        </FileButton>
      </Step>
    );
  }
  return (
    <Step title="Which drones may fly?" footer={next}>
      <Figures
        rows={[
          ['Listed', count(fleet.length, 'drone')],
          ['Ready now', String(status.drones.filter(({ listed, ready }) => listed && ready).length)],
          ['Footprints end to end', metres(reachM)],
        ]}
      />
      {unlisted.length > 0 && <p>Heard but not listed, and so never commanded: {droneList(unlisted)}.</p>}
      <div class="buttons">
        <button onClick={edit}>Edit the table</button>
        <Action run={() => download('fleet/file', 'fleet.csv')}>Save as CSV</Action>
      </div>
      <FileButton kind="fleet" primary={false}>
        Choose a fleet file
      </FileButton>
    </Step>
  );
}
