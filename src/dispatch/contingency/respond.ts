import { lowPointAhead } from '../clearance/terrain.js';
import type { Context } from '../context.js';
import type { FaultCode } from '../types.js';
import { isOnPad, isOurs } from '../vehicle/conduct.js';
import { routeHomeInstead } from '../vehicle/handover.js';
import type { Member } from '../vehicle/member.js';
import { stationError } from '../vehicle/watch.js';
import { CONTINGENCIES, type Fault } from './table.js';

const CODES = Object.keys(CONTINGENCIES) as FaultCode[];

/**
 * Finds a drone's faults, says those that are new, and sends it home where the gravest says so. The other actions need
 * a clearance or a plan, and those who give them read `member.faults`.
 */
export function respond(context: Context, member: Member): void {
  const { sysid, state } = member;
  const facts = {
    member,
    heard: context.fleet.vehicle(sysid)?.state,
    nowMs: context.now(),
    limits: context.settings.flight,
  };
  const codes: FaultCode[] = isOnPad(state) ? ['silent'] : state.is === 'falling' ? [] : CODES;
  const before = member.faults;
  member.faults = codes.flatMap((code): Fault | [] => {
    const row = CONTINGENCIES[code];
    const found = row.found(facts);
    const counts = member.spells.note(code, !!found) >= row.afterS * 1000;
    return counts ? { code, action: row.action, message: `${context.roster.label(sysid)} ${found}` } : [];
  });

  for (const { code, message } of member.faults) {
    if (before.some((fault) => fault.code === code)) continue;
    const [type, level] = CONTINGENCIES[code].event;
    context.announce(type, level, message, {
      sysid,
      data: { fault: code, ...(code === 'off-station' && stationError(member)) },
    });
  }
  for (const { code, action } of before) {
    if (action !== 'keep-clear' || member.has(code) || member.track.silent) continue;
    const news = { silent: 'is heard again', deaf: 'hears us again' }[code as string] ?? 'has a position again';
    context.announce('heard-again', 'info', `${context.roster.label(sysid)} ${news}.`, {
      sysid,
      data: { fault: code },
    });
  }

  if (member.has('ground-ahead') && member.returnsByOrder && (lowPointAhead(member, 0)?.shortM ?? 0) > 0)
    return routeHomeInstead(context, member);
  const [gravest] = member.faults;
  const mustLeave = gravest?.action === 'return' || gravest?.action === 'land' || gravest?.action === 'climb';
  if (!mustLeave || !isOurs(state) || (state.flight.aim === 'home' && !state.flight.paused)) return;
  context.decide({ type: 'aimed', sysid, aim: 'home', cause: gravest.code === 'battery-due' ? 'time-up' : 'fault' });
}
