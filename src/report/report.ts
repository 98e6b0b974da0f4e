import { HoverlineError } from '../errors.js';
import { extraAcrossM, heightErrorAmong } from '../site/margins.js';
import type { Site } from '../site/site.js';
import { DeploymentLog } from './deployment-log.js';
import { EventLog } from './events.js';
import { fittedFleet, wasWindy } from './fitted-fleet.js';
import { Logbook } from './flight-log/logbook.js';
import { usableRecords } from './journal-records.js';
import { clock } from './page/scales.js';
import { replayTlog } from './replay-tlog.js';
import { round } from './round.js';
import { SeparationLog } from './separation.js';
import { SwarmLog } from './swarm-log.js';
import type { DroneReport, Report, ReportEvent, ReportInput } from './types.js';

/** Reads the tlog once, from end to end, in memory that does not grow with it. */
export async function buildReport({ journal, tlog, fleet }: ReportInput): Promise<Report> {
  const notes: string[] = [];
  const events = new EventLog();
  const records = journal === undefined ? [] : usableRecords(journal, notes);
  const dispatched = records.find((record) => record.type === 'dispatched');
  const logbook = new Logbook();
  const deployment = dispatched && new DeploymentLog(dispatched, records, events, logbook.told);
  const onEvent = (event: ReportEvent) => {
    events.add(event);
    logbook.note(event);
  };
  const swarm = new SwarmLog(onEvent, deployment?.line.frame, deployment);
  const separation = new SeparationLog();

  let startMs: number | undefined;
  let endMs = -Infinity;
  try {
    const damage = await replayTlog(tlog, (frame, atMs) => {
      startMs ??= Math.min(atMs, records[0]?.atMs ?? atMs);
      endMs = Math.max(endMs, atMs);
      const atS = (atMs - startMs) / 1000;
      deployment?.playUntil(atMs, startMs);
      const seen = swarm.take(frame, atS);
      if (seen) {
        separation.add(seen.drone, seen.sample, swarm.drones);
        logbook.add(seen.drone, seen.sample);
        deployment?.add(seen.drone.sysid, seen.sample);
      }
      deployment?.coverage.look(atS, swarm.drones, deployment.isOnDuty);
    });
    notes.push(...damage);
  } catch (error) {
    if (!deployment || !(error instanceof HoverlineError)) throw error;
    notes.push(`Only the journal could be used, so nothing is measured. ${error.message}`);
  }
  if (!deployment && swarm.drones.length === 0) {
    throw new HoverlineError('bad-tlog', `${tlog}: no autopilot is heard in it; name a log of a flight.`);
  }
  startMs ??= records[0]!.atMs;
  deployment?.playUntil(Infinity, startMs);
  endMs = Math.max(endMs, deployment?.endMs ?? endMs);
  const journalled = deployment?.report() ?? { outcome: null, sorties: [] };
  const onSite = deployment?.siteReport(journalled.sorties);
  const windy = wasWindy(onSite?.wind);

  const flown = fleet ?? dispatched?.job.fleet ?? [];
  const nameOf = (sysid: number) => flown.find((entry) => entry.sysid === sysid)?.name ?? `drone ${sysid}`;
  const planned = new Map(deployment?.plannedDrones().map((drone) => [drone.sysid, drone]));
  const drones = swarm.drones
    .toSorted((a, b) => a.sysid - b.sysid)
    .map((drone) => drone.report(nameOf(drone.sysid), swarm.frame, planned.get(drone.sysid)?.airframe));
  const fitted = fittedFleet(flown, drones, planned, windy);

  if (journal === undefined)
    notes.push('There is no journal, so there is no plan to compare with and no line to cover.');
  else if (deployment && !journalled.outcome) notes.push('The journal ends before the deployment does.');
  if (flown.length === 0 && fitted.length > 0) {
    notes.push('A tlog holds no radius or working height: fill those into the fitted fleet file, or pass --fleet.');
  }
  if (windy && drones.length > 0) {
    notes.push(
      'The measured costs include the wind. The fitted fleet file is for calm air, so it keeps its cost of cruising, and takes a cost of climbing or hovering only where that is higher.',
    );
  }
  if (dispatched && drones.length > 1) notes.push(...errorNotes(dispatched.job.site));
  const padSpreadM = heightErrorAmong(swarm.drones.flatMap(({ reportedPadElevationM }) => reportedPadElevationM ?? []));
  if (!dispatched && padSpreadM > 0) {
    notes.push(
      `The pads' reported elevations differ by up to ${padSpreadM} m. With no plan they are taken to be level, so the closest approach may be out by as much.`,
    );
  }
  if (events.omitted > 0) notes.push(`${events.omitted} events from the middle of the flight are left out.`);
  const aloft = new Set(swarm.drones.filter((drone) => drone.endsAloft).map(({ sysid }) => sysid));
  notes.push(...holeNotes(drones), ...drones.filter(({ sysid }) => aloft.has(sysid)).flatMap(lastHeardNote));

  const plan = dispatched?.plan;
  return {
    format: 'hoverline-report',
    version: 1,
    startedAt: new Date(startMs).toISOString(),
    durationS: round((endMs - startMs) / 1000, 2),
    plan: plan ? { id: plan.id, line: plan.line, lengthM: plan.lengthM, separationM: plan.rules.separationM } : null,
    ...journalled,
    drones,
    coverage: deployment && drones.length > 0 ? deployment.coverage.report() : null,
    separation: separation.report(),
    ...onSite,
    events: events.inOrder(),
    flightLog: logbook.report({
      startMs,
      frame: swarm.frame,
      hasTerrain: !!deployment && !deployment.ground.isLevel,
      fleets: deployment?.fleets ?? [],
      fleet,
      orders: deployment?.orders,
    }),
    fleet: fitted,
    notes,
  };
}

function errorNotes(site: Site): string[] {
  const errors = [
    extraAcrossM(site) > 0 && `${site.positionErrorM} m over the ground`,
    site.heightErrorM > 0 && `${site.heightErrorM} m in height`,
  ].filter(Boolean);
  if (errors.length === 0) return [];
  return [
    `The closest approach rests on the drones' own positions. The plan allowed for a pair to be out by ${errors.join(' and ')}.`,
  ];
}

function holeNotes(drones: DroneReport[]): string[] {
  const listed = (which: (drone: DroneReport) => boolean) =>
    drones
      .filter(which)
      .map(({ name }) => name)
      .join(', ');
  const unheard = listed((drone) => drone.unheardS > 0);
  const unmetered = listed((drone) => drone.airborneS > 0 && drone.energyWh === null);
  return [
    unheard &&
      `Positions are missing for part of the flight for ${unheard}. The figures for coverage and separation leave those times out.`,
    unmetered && `Too few readings of voltage and current to give an energy: ${unmetered}.`,
  ].filter(Boolean);
}

/** Where to start looking. */
function lastHeardNote({ name, track }: DroneReport): string[] {
  return track.slice(-1).map(({ atS, lat, lon, altitudeM, aboveGroundM }) => {
    const height =
      typeof aboveGroundM === 'number'
        ? `${aboveGroundM.toFixed(0)} m above the ground`
        : `${altitudeM.toFixed(0)} m ${aboveGroundM === null ? 'above its pad' : 'up'}`;
    return `${name} was still in the air when last heard, at ${clock(atS)}: ${lat}, ${lon}, ${height}.`;
  });
}
