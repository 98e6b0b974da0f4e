import { useMemo, useState } from 'preact/hooks';
import type { LoggedEvent } from '../data/feed.js';

const SHOWN_EVENTS = 150;
const MARKS = { info: '', warning: '! ', alert: '!! ' };
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

export function EventLog({ events }: { events: LoggedEvent[] }) {
  const [onlyProblems, setOnlyProblems] = useState(false);
  const items = useMemo(
    () =>
      events
        .filter(({ level }) => !onlyProblems || level !== 'info')
        .slice(-SHOWN_EVENTS)
        .reverse()
        .map(({ key, level, atMs, message }) => (
          <li key={key} class={level}>
            <time>{TIME.format(atMs)}</time>
            <span>
              {MARKS[level]}
              {message}
            </span>
          </li>
        )),
    [events, onlyProblems],
  );

  return (
    <section class="log" aria-label="Event log">
      <div class="title">
        <h2>Events</h2>
        <label class="choice">
          <input type="checkbox" checked={onlyProblems} onChange={() => setOnlyProblems(!onlyProblems)} />
          Problems only
        </label>
      </div>
      <ol class="scroll" tabIndex={0}>
        {items}
      </ol>
    </section>
  );
}
