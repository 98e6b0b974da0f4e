import { useMemo, useState } from 'preact/hooks';
import { HoverlineError, messageOf } from '../errors.js';
import type { LatLon } from '../site/types.js';
import { ConsoleContext, type ConsoleState, type Sheet } from './context.js';
import { PartlyDone } from './data/api.js';
import { isFlying } from './data/drone-state.js';
import type { Live, Status } from './data/feed.js';
import { kindOfFile, uploadFile } from './data/files.js';
import { LinePath } from './data/line-path.js';
import { sceneOf } from './data/scene.js';
import { MapView } from './map/map-view.js';
import { DroneCard } from './panels/drone-card.js';
import { EventLog } from './panels/event-log.js';
import { FleetTable } from './panels/fleet-table.js';
import { Header } from './panels/header.js';
import { Notices, type Failure } from './panels/notices.js';
import { SheetView } from './panels/sheets.js';
import { SideView } from './panels/side-view.js';
import { Steps } from './steps/steps.js';
import { useFileDrop } from './use-file-drop.js';
import { useWakeLock } from './use-wake-lock.js';

export function Workspace({ live, status }: { live: Live; status: Status }) {
  const [selected, select] = useState<number | null>(null);
  const [sketch, setSketch] = useState<LatLon[] | null>(null);
  const [sheet, openSheet] = useState<Sheet | null>(null);
  const [failure, setFailure] = useState<Failure | null>(null);
  const [reading, setReading] = useState<string | null>(null);
  const path = useMemo(() => live.line && new LinePath(live.line, status.lengthM), [live.line, status.lengthM]);
  const scene = useMemo(() => sceneOf(status, live.plan, path), [status, live.plan, path]);

  const attempt: ConsoleState['attempt'] = async (work) => {
    setFailure(null);
    try {
      await work();
      return true;
    } catch (error) {
      setFailure({
        verdict: error instanceof PartlyDone ? 'Not done by every drone.' : 'Not done.',
        cause: messageOf(error),
      });
      return false;
    }
  };

  const loadFile: ConsoleState['loadFile'] = (file, kind, lineName) =>
    attempt(async () => {
      setReading(file.name);
      try {
        await uploadFile(kind ?? (await kindOfFile(file)), file, lineName);
        setSketch(null);
      } catch (error) {
        if (!(error instanceof HoverlineError && error.code === 'several-lines')) throw error;
        openSheet({ kind: 'choose-line', file, message: error.message });
      } finally {
        setReading(null);
      }
    });

  async function loadAll(files: File[]): Promise<void> {
    for (const file of files) if (!(await loadFile(file))) return;
  }
  const dropping = useFileDrop((files) => void loadAll(files));
  useWakeLock(isFlying(status.stage));

  const state = { ...live, status, scene, selected, select, sketch, setSketch, openSheet, attempt, loadFile };
  return (
    <ConsoleContext.Provider value={state}>
      <div class={`workspace${live.staleS === null ? '' : ' stale'}${live.plan?.profiles ? ' terrain' : ''}`}>
        <Header>{sheet && <SheetView key={sheet} sheet={sheet} />}</Header>
        <Steps>
          <Notices failure={failure} reading={reading} onDismissFailure={() => setFailure(null)} />
        </Steps>
        <MapView>
          <DroneCard />
        </MapView>
        <SideView />
        <FleetTable />
        <EventLog events={live.events} />
        {dropping && <div class="drop-cover">Drop a line or a fleet file</div>}
      </div>
    </ConsoleContext.Provider>
  );
}
