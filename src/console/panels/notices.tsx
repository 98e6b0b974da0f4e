import { useMemo, useState } from 'preact/hooks';
import { useConsole } from '../context.js';
import { openAlerts } from '../data/alerts.js';
import { order } from '../data/api.js';
import { stretchList } from '../data/words.js';
import { Action } from './controls.js';

const SHOWN_ALERTS = 2;
const DISMISSED_KEY = 'hoverline-alerts-dismissed';

export interface Failure {
  verdict: string;
  cause: string;
}

interface Props {
  failure: Failure | null;
  /** The name of a file that is being read. */
  reading: string | null;
  onDismissFailure: () => void;
}

/** Whatever wants the operator now: refusals, proposals and alerts. Beside the map, where they hide no dark stretch. */
export function Notices({ failure, reading, onDismissFailure }: Props) {
  const { status, events, staleS } = useConsole();
  const [dismissedMs, setDismissedMs] = useState(() => Number(sessionStorage.getItem(DISMISSED_KEY)));
  const alerts = useMemo(() => openAlerts(events, dismissedMs), [events, dismissedMs]);
  const dismiss = () => {
    sessionStorage.setItem(DISMISSED_KEY, String(alerts[0]!.atMs));
    setDismissedMs(alerts[0]!.atMs);
  };

  return (
    <div class="notices scroll">
      {failure && (
        <div class="notice failure" role="alert">
          <p>
            <b>{failure.verdict}</b> {failure.cause}
          </p>
          <button onClick={onDismissFailure}>Close</button>
        </div>
      )}
      {status.proposals.map(({ id, message, dark }) => (
        <div key={id} class="notice proposal" role="alert">
          <p>
            <b>Your decision:</b> {message} {dark.length > 0 && <b>Still dark after it: {stretchList(dark)}.</b>}
          </p>
          <Action class="primary" disabled={staleS !== null} run={() => order('accept', { proposalId: id })}>
            Accept
          </Action>
          <Action run={() => order('decline', { proposalId: id })}>Decline</Action>
        </div>
      ))}
      {alerts.length > 0 && (
        <div class="notice alert" role="alert">
          <div>
            {alerts.slice(0, SHOWN_ALERTS).map(({ key, message }) => (
              <p key={key}>
                <b>Alert:</b> {message}
              </p>
            ))}
            {alerts.length > SHOWN_ALERTS && <p>And {alerts.length - SHOWN_ALERTS} more, in the log.</p>}
          </div>
          <button onClick={dismiss}>Dismiss</button>
        </div>
      )}
      {reading !== null && (
        <div class="notice" role="status">
          <p>Reading {reading}…</p>
        </div>
      )}
    </div>
  );
}
