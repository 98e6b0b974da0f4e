import type { LowRtl, Plan } from '../../planning/types.js';
import { latLon, metres } from '../data/words.js';
import { Figures } from '../panels/controls.js';

const MOST_SHOWN = 4;

function describeLowRtl({ place, heightM, clearsAtM }: LowRtl): string {
  const what = heightM <= 0 ? 'would hit the ground' : `would pass only ${metres(Math.floor(heightM))} over the ground`;
  return `${what} at ${latLon(place)}. An RTL height of ${metres(Math.ceil(clearsAtM))} clears it.`;
}

/** The autopilot's own RTL flies straight home, whatever is in the way. The lowest come first. */
export function RtlWarnings({ plan: { lowRtls = [], rtlCrossings = [] } }: { plan: Plan }) {
  const warnings = [
    ...lowRtls
      .toSorted((a, b) => a.heightM - b.heightM)
      .map((rtl) => ({ sysid: rtl.sysid, text: describeLowRtl(rtl) })),
    ...rtlCrossings.map(({ sysid, zone }) => ({ sysid, text: `would enter ${zone}.` })),
  ];
  if (warnings.length === 0) return null;
  return (
    <div class={`callout ${lowRtls.some(({ heightM }) => heightM <= 0) ? 'alert' : 'warning'}`}>
      <b>An RTL is not safe for every drone</b>
      {warnings.slice(0, MOST_SHOWN).map(({ sysid, text }, index) => (
        <p key={index}>
          <b>Drone {sysid}</b> {text}
        </p>
      ))}
      {warnings.length > MOST_SHOWN && <p>And {warnings.length - MOST_SHOWN} more: see the plan's notes.</p>}
    </div>
  );
}

export function MarginFigures({ plan: { margins } }: { plan: Plan }) {
  if (!margins) return null;
  const tenths = (lengthM: number) => `${lengthM.toFixed(1)} m`;
  return (
    <>
      <h3>Margins</h3>
      <Figures
        rows={[
          ['Between routes', tenths(margins.clearanceM)],
          ['From a parked drone', tenths(margins.padSpacingM)],
          ['Taken off each radius', tenths(margins.overlapM)],
          ['Added to the arrival radius', tenths(margins.extraArrivalM)],
        ]}
      />
    </>
  );
}
