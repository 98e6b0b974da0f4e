import { buildMission } from '../autopilot/mission.js';
import { checkMission } from '../checker/check.js';
import { HoverlineError } from '../errors.js';
import { Line } from '../site/line.js';
import type { Context, Services } from './context.js';
import { fold, type Swarm } from './journal/fold.js';
import type { Decision, Sighted } from './journal/records.js';
import { isAloft } from './vehicle/conduct.js';
import { Member } from './vehicle/member.js';
import type { FlightState } from './vehicle/state.js';

/** Joins a swarm to its journal, and keeps one member for each drone that has a flight. */
export function openContext(services: Services, from: Swarm): Context & { close(): void } {
  const { now, write } = services;
  const line = new Line(from.job.line);
  const members = new Map<number, Member>();
  let swarm = from;
  let closed = false;

  const enlist = (sysid: number): void => {
    const state = swarm.drones.get(sysid);
    const member = members.get(sysid);
    if (state?.flight) {
      if (member) member.state = state;
      else
        members.set(
          sysid,
          memberOf(swarm, sysid, state, line, now, () => swarm.job),
        );
    } else {
      member?.helm?.close();
      members.delete(sysid);
    }
  };
  for (const sysid of swarm.drones.keys()) enlist(sysid);

  const decide = (decision: Decision): void => {
    if (closed) return;
    const record = { atMs: Math.round(now()), ...decision };
    write(record);
    swarm = fold(swarm, record);
    for (const sysid of 'sysid' in decision ? [decision.sysid] : swarm.drones.keys()) enlist(sysid);
    if (decision.type === 'clock-stepped') for (const { track } of members.values()) track.clockStepped(decision.byMs);
  };

  return {
    ...services,
    line,
    members,
    decide,
    get swarm() {
      return swarm;
    },
    assign(sortie) {
      const mission = buildMission(sortie);
      const [problem] = checkMission(sortie, mission.items);
      if (problem) throw new HoverlineError('unsafe-mission', `The checker refused a mission: ${problem}`);
      decide({ type: 'assigned', sysid: sortie.sysid, sortie, mission });
    },
    recordSightings(those) {
      const drones = [...those].flatMap(({ sysid, state, track: { last, errors }, progress }): Sighted | [] => {
        const isNew = last && isAloft(state) && last.bootMs !== swarm.sighted.get(sysid)?.bootMs;
        if (!isNew) return [];
        const { geo: position, atMs, bootMs } = last;
        return { sysid, position, atMs: Math.round(atMs), bootMs, progress, heightBasis: errors.basis };
      });
      if (drones.length > 0) decide({ type: 'sighted', drones });
    },
    close() {
      closed = true;
      for (const { helm } of members.values()) helm?.close();
    },
  };
}

/** With what the journal knows of where it was. */
export function memberOf(
  swarm: Swarm,
  sysid: number,
  state: FlightState,
  { frame }: Line,
  now: () => number,
  jobNow = () => swarm.job,
): Member {
  const member = new Member(sysid, state, jobNow, frame, now);
  const sighted = swarm.sighted.get(sysid);
  if (!sighted) return member;
  const { position: geo, atMs, bootMs, progress, heightBasis } = sighted;
  member.track.last = {
    geo,
    ...member.course.locate(geo, null),
    velocity: { x: 0, y: 0, z: 0 },
    atMs,
    bootMs,
    accuracyM: null,
  };
  if (progress) member.progress = progress;
  if (heightBasis) member.track.errors.restore(heightBasis);
  return member;
}
