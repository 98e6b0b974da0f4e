import { useEffect, useState } from 'preact/hooks';
import { Feed, NOTHING_YET } from './data/feed.js';
import { currentToken, storeToken } from './data/token.js';
import { Workspace } from './workspace.js';

function TokenForm({ refused, onToken }: { refused: boolean; onToken: () => void }) {
  const [text, setText] = useState('');
  return (
    <form
      class="door"
      onSubmit={(event) => {
        event.preventDefault();
        storeToken(text);
        onToken();
      }}
    >
      <h1>Hoverline</h1>
      {refused && <p class="callout alert">The daemon refused this token.</p>}
      <p>
        This console can start propellers, so it needs the daemon's token. Open the address that{' '}
        <code>hoverline status --console-url</code> prints, or paste it here.
      </p>
      <label>
        Address or token
        <input type="password" autocomplete="off" required onInput={(event) => setText(event.currentTarget.value)} />
      </label>
      <button class="primary">Connect</button>
    </form>
  );
}

export function App() {
  const [session, setSession] = useState(() => ({ token: currentToken() }));
  const [live, setLive] = useState(NOTHING_YET);
  const renew = () => setSession({ token: currentToken() });

  useEffect(() => {
    setLive(NOTHING_YET);
    const feed = session.token ? new Feed(session.token, setLive) : undefined;
    addEventListener('hashchange', renew);
    return () => {
      removeEventListener('hashchange', renew);
      feed?.close();
    };
  }, [session]);

  if (!session.token || live.refused) return <TokenForm refused={live.refused} onToken={renew} />;
  if (live.status) return <Workspace live={live} status={live.status} />;
  return (
    <div class="door">
      <h1>Hoverline</h1>
      <p role="status">Connecting to the daemon…</p>
    </div>
  );
}
