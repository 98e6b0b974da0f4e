import type { MavLinkData } from 'node-mavlink';
import { build, common, decode, type Fields, type MessageType } from '../codec.js';
import { TIMING } from '../timing.js';
import type { Frame, Message, MissionItem } from '../types.js';
import { autopilotOf, isAddressedTo, type Context, type Target } from './exchange.js';

/** MAV_MISSION_RESULT, as plain numbers. */
export const RESULT: Record<keyof typeof common.MavMissionResult, number> = common.MavMissionResult;

/** MAV_MISSION_TYPE. The same messages carry each list. */
export const LIST = { mission: 0, fence: 1 };
export type List = keyof typeof LIST;

const DEGREE_UNITS = 1e7;

export function resultName(result: number): string {
  return (common.MavMissionResult[result] ?? `code ${result}`).toLowerCase().replaceAll('_', ' ');
}

/** The frame's fields, if it is this message, to us, and about this list. */
export function replyOf<T extends MavLinkData>(frame: Frame, type: MessageType<T>, { us }: Context, list: List) {
  const reply = decode(frame, type) as (Fields<T> & Target & { missionType: number }) | undefined;
  return reply?.missionType === LIST[list] && isAddressedTo(us, reply) ? reply : undefined;
}

export function itemMessage(sysid: number, item: MissionItem, seq: number, list: List): Message {
  const [param1, param2, param3, param4] = item.params;
  return build(common.MissionItemInt, {
    ...autopilotOf(sysid),
    seq,
    missionType: LIST[list],
    command: item.command,
    frame: item.frame,
    autocontinue: 1,
    param1,
    param2,
    param3,
    param4,
    x: Math.round(item.lat * DEGREE_UNITS),
    y: Math.round(item.lon * DEGREE_UNITS),
    z: item.altitudeM,
  });
}

export function itemOf(fields: Fields<common.MissionItemInt>): MissionItem {
  const { command, frame, param1, param2, param3, param4, x, y, z } = fields;
  const params: MissionItem['params'] = [param1, param2, param3, param4];
  return { command, frame, params, lat: x / DEGREE_UNITS, lon: y / DEGREE_UNITS, altitudeM: z };
}

/** How long a transfer has stood at its present step. */
export interface Patience {
  tries: number;
  sinceMs: number;
  /** The vehicle has said that it is busy with another upload. */
  denied: boolean;
}

export function freshPatience({ nowMs }: Context): Patience {
  return { tries: 1, sinceMs: nowMs, denied: false };
}

/** How to go on after a timeout, or undefined when it is time to give up. */
export function retry(patience: Patience, context: Context) {
  const { stallTries, stallMs, quickTries, slowRetryMs } = TIMING.mission;
  if (patience.tries >= stallTries && context.nowMs - patience.sinceMs >= stallMs) return undefined;
  const tries = patience.tries + 1;
  const slowedMs = Math.min(slowRetryMs, context.timeoutMs * 1.5 ** (tries - quickTries));
  return {
    patience: { ...patience, tries },
    timeoutMs: Math.max(context.timeoutMs, slowedMs),
    tryAnotherLink: tries % quickTries === 0,
  };
}

export type TransferFailure = { kind: 'unanswered' } | { kind: 'refused'; result: number; seq?: number };

export function stalled({ denied }: Patience): TransferFailure {
  return denied ? { kind: 'refused', result: RESULT.DENIED } : { kind: 'unanswered' };
}
