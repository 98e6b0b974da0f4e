import type { Plan } from '../../planning/types.js';
import { droneList, metres } from '../data/words.js';
import { Figures } from '../panels/controls.js';

const listed = (rtls: { sysid: number }[]) => droneList([...new Set(rtls.map(({ sysid }) => sysid))]);

/** The autopilot's own RTL flies straight home, whatever is in the way. Without `sysid`, this is of every drone. */
export function RtlWarnings({ plan, sysid }: { plan: Plan; sysid?: number | undefined }) {
  const concerns = (rtl: { sysid: number }) => sysid === undefined || rtl.sysid === sysid;
  const lowRtls = plan.lowRtls?.filter(concerns) ?? [];
  const crossings = plan.rtlCrossings?.filter(concerns) ?? [];
  const [hits, skims] = [lowRtls.filter(({ heightM }) => heightM <= 0), lowRtls.filter(({ heightM }) => heightM > 0)];
  if (lowRtls.length + crossings.length === 0) return null;
  return (
    <div class={`callout rtl ${hits.length > 0 ? 'alert' : 'warning'}`}>
      {hits.length > 0 && <b>An RTL could take {listed(hits)} into the ground.</b>}
      {skims.length > 0 &&
        ` An RTL could take ${listed(skims)} as low as ${metres(Math.floor(Math.min(...skims.map(({ heightM }) => heightM))))} over the ground.`}
      {lowRtls.length > 0 &&
        ` An RTL height of ${metres(Math.ceil(Math.max(...lowRtls.map(({ clearsAtM }) => clearsAtM))))} clears the ground.`}
      {crossings.length > 0 && ` An RTL could take ${listed(crossings)} where a zone forbids.`}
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
