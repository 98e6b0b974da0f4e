// A tlog ten times as long is reported in about ten times the time, and in no more memory.
import { appendFileSync, statSync } from 'node:fs';
import { reportHtml } from '../../src/report/html.js';
import { buildReport } from '../../src/report/report.js';
import { abeam, plan, sortie } from '../checker/plans.js';
import { dispatch, fly, journalOf, records, scratch } from '../report/flights.js';
import { target } from './target.js';

const DRONES = 12;
const SHORT_S = 1440;
const { write, remove } = scratch();
const places = Array.from({ length: DRONES }, (_, index) => 33 + 66 * index);
const sorties = places.map((eastM, index) => sortie(index + 1, { out: abeam(eastM) }));
const lengthM = 66 * DRONES;
const journal = write(
  'journal.jsonl',
  journalOf(
    dispatch(
      plan(sorties, {
        line: [
          [0, 0],
          [lengthM, 0],
        ],
        lengthM,
      }),
    ),
  ),
);

/** The drones keep moving, so that their tracks have something to thin. */
function* errands(eastM, forS) {
  const [, top, station] = abeam(eastM);
  yield top;
  for (let timeS = 0; timeS < forS; timeS += 60) yield* [station, 51, top];
}

function recorded(forS) {
  const tlog = write(`${forS}.tlog`, '');
  const drones = places.map((eastM, index) => ({
    sysid: index + 1,
    states: fly(abeam(eastM)[0], errands(eastM, forS)),
  }));
  const batch = [];
  for (const bytes of records(drones))
    if (batch.push(bytes) === 10_000) appendFileSync(tlog, Buffer.concat(batch.splice(0)));
  appendFileSync(tlog, Buffer.concat(batch));
  return tlog;
}

async function cpuSeconds(tlog) {
  const before = process.cpuUsage();
  reportHtml(await buildReport({ journal, tlog }));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** In a run of its own, since it collects garbage as it goes. */
async function peakLiveMb(tlog) {
  let peak = 0;
  const look = () => {
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    peak = Math.max(peak, (heapUsed + arrayBuffers) / 1e6);
  };
  const timer = setInterval(look, 100);
  await buildReport({ journal, tlog }).finally(() => clearInterval(timer));
  look();
  return peak;
}

try {
  const logs = [recorded(SHORT_S), recorded(10 * SHORT_S)];
  await cpuSeconds(logs[0]);
  const runs = [];
  for (const tlog of logs) {
    const run = { seconds: await cpuSeconds(tlog), liveMb: await peakLiveMb(tlog) };
    console.log(
      `${(statSync(tlog).size / 1e6).toFixed(1)} MB tlog: ${run.seconds.toFixed(2)} CPU s, ${run.liveMb.toFixed(1)} MB live`,
    );
    runs.push(run);
  }
  target(`time for ${DRONES} drones over 4 h against 24 min`, runs[1].seconds / runs[0].seconds, {
    atMost: 12,
    unit: 'x',
  });
  target('live memory for the same', runs[1].liveMb / runs[0].liveMb, { atMost: 1.25, unit: 'x' });
} finally {
  remove();
}
