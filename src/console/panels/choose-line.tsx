import { useState } from 'preact/hooks';
import { useConsole } from '../context.js';

/** The refusal lists the first few lines as: 1 "Road", 2 unnamed. */
function listedLines(message: string): { number: string; label: string }[] {
  const list = message.slice(message.indexOf(' lines '));
  return [...list.matchAll(/(\d+) (?:"((?:[^"\\]|\\.)*)"|unnamed)/g)].map(([, number, name]) => ({
    number: number!,
    label: `${number}. ${name ?? 'Unnamed'}`,
  }));
}

export function ChooseLine({ file, message }: { file: File; message: string }) {
  const { loadFile, openSheet } = useConsole();
  const [typed, setTyped] = useState('');
  const lines = listedLines(message);
  const listsAll = lines.length > 0 && !message.includes(', …)');
  const choose = (lineName: string) => {
    openSheet(null);
    void loadFile(file, 'line', lineName);
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        choose(typed);
      }}
    >
      <p>{file.name} holds more than one line.</p>
      {lines.map(({ number, label }) => (
        <button key={number} type="button" onClick={() => choose(number)}>
          {label}
        </button>
      ))}
      {!listsAll && (
        <label>
          Another, by its name or number
          <input required onInput={(event) => setTyped(event.currentTarget.value)} />
        </label>
      )}
      <div class="buttons">
        <button type="button" onClick={() => openSheet(null)}>
          Cancel
        </button>
        {!listsAll && <button class="primary">Use this line</button>}
      </div>
    </form>
  );
}
