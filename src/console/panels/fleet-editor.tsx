import { useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../errors.js';
import type { FleetEntry } from '../../planning/types.js';
import { useConsole } from '../context.js';
import { call } from '../data/api.js';
import { count } from '../data/words.js';

interface Row {
  used: boolean;
  name: string;
  radius: string;
  height: string;
}

const BLANK: Row = { used: true, name: '', radius: '', height: '' };
/** A positive number, with a decimal point or comma. "1,000" could mean either of two. */
const METRES = '\\s*(?=.*[1-9])\\d*(\\.\\d+|,\\d{1,2})?\\s*';

const toNumber = (text: string) => Number(text.replace(',', '.'));

function rowOf({ name = '', radiusM, altitudeM }: FleetEntry): Row {
  return { used: true, name, radius: String(radiusM), height: String(altitudeM) };
}

function MetresInput(props: { label: string; value: string; required: boolean; onText: (text: string) => void }) {
  return (
    <input
      inputMode="decimal"
      aria-label={props.label}
      title="Metres, such as 40 or 37.5"
      pattern={props.required ? METRES : '.*'}
      required={props.required}
      value={props.value}
      onInput={(event) => props.onText(event.currentTarget.value)}
    />
  );
}

/** The fleet table, with a row for each drone that is listed or heard. Columns that it does not show are kept. */
export function FleetEditor() {
  const { fleet, status, openSheet } = useConsole();
  const [refusal, setRefusal] = useState<string | null>(null);
  const heard = status.drones.map(({ sysid }) => sysid);
  const [rows, setRows] = useState(() => {
    const unlisted = heard.map((sysid) => [sysid, { ...BLANK, used: fleet.length === 0 }] as const);
    return new Map([...unlisted, ...fleet.map((entry) => [entry.sysid, rowOf(entry)] as const)]);
  });
  const [common, setCommon] = useState({ radius: '', height: '' });
  const sysids = [...new Set([...rows.keys(), ...heard])].sort((a, b) => a - b);
  const rowFor = (sysid: number) => rows.get(sysid) ?? { ...BLANK, ...common, used: false };
  const used = sysids.filter((sysid) => rowFor(sysid).used);

  const edit = (which: number[], change: Partial<Row>) =>
    setRows(new Map([...rows, ...which.map((sysid) => [sysid, { ...rowFor(sysid), ...change }] as const)]));
  const forAll = (field: 'radius' | 'height') => (
    <MetresInput
      label={`Every drone's ${field}`}
      value={common[field]}
      required={false}
      onText={(text) => {
        setCommon({ ...common, [field]: text });
        edit(sysids, { [field]: text });
      }}
    />
  );

  function save(event: Event): void {
    event.preventDefault();
    const entries = used.map((sysid): FleetEntry => {
      const { name, radius, height } = rowFor(sysid);
      const listed = fleet.find((entry) => entry.sysid === sysid);
      return {
        ...listed,
        sysid,
        name: name.trim() || undefined,
        radiusM: toNumber(radius),
        altitudeM: toNumber(height),
      };
    });
    call('PUT', 'fleet', { fleet: entries }).then(
      () => openSheet(null),
      (error) => setRefusal(messageOf(error)),
    );
  }

  const body = useMemo(
    () =>
      sysids.map((sysid) => {
        const row = rowFor(sysid);
        const metresCell = (field: 'radius' | 'height') => (
          <td>
            <MetresInput
              label={`Drone ${sysid}'s ${field}`}
              value={row[field]}
              required={row.used}
              onText={(text) => edit([sysid], { [field]: text })}
            />
          </td>
        );
        return (
          <tr key={sysid}>
            <td>
              <label class="choice">
                <input type="checkbox" checked={row.used} onChange={() => edit([sysid], { used: !row.used })} />
                Drone {sysid}
              </label>
            </td>
            <td>
              <input
                aria-label={`Drone ${sysid}'s name`}
                value={row.name}
                onInput={(event) => edit([sysid], { name: event.currentTarget.value })}
              />
            </td>
            {metresCell('radius')}
            {metresCell('height')}
          </tr>
        );
      }),
    [rows, sysids.join()],
  );

  return (
    <form onSubmit={save}>
      <p>Radius is how far its radio covers. Height is above the ground. Only ticked drones are ever commanded.</p>
      <div class="scroll">
        <table class="editor">
          <thead>
            <tr>
              <th>Use</th>
              <th>Name (optional)</th>
              <th>Radius, m</th>
              <th>Height, m</th>
            </tr>
          </thead>
          <tbody>
            <tr class="common">
              <th colSpan={2}>The same for every drone</th>
              <td>{forAll('radius')}</td>
              <td>{forAll('height')}</td>
            </tr>
            {body}
          </tbody>
        </table>
      </div>
      {refusal && (
        <p class="callout alert" role="alert">
          {refusal}
        </p>
      )}
      <div class="buttons">
        <button type="button" onClick={() => openSheet(null)}>
          Cancel
        </button>
        <button class="primary" disabled={used.length === 0}>
          Use {count(used.length, 'drone')}
        </button>
      </div>
    </form>
  );
}
