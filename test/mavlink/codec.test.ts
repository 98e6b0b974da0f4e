import { MavLinkProtocolV2 } from 'node-mavlink';
import { describe, expect, it } from 'vitest';
import { build, common, decode, encode, minimal, standard, targetSystemOf } from '../../src/mavlink/codec.js';
import { commandTo, frameOf, speaker } from './rig.js';

describe('codec', () => {
  it("frames byte for byte as node-mavlink's serializer does", () => {
    const theirs = Object.assign(new common.CommandLong(), { targetSystem: 7, command: 176, _param1: 1, _param2: 4.5 });
    const ours = build(common.CommandLong, { targetSystem: 7, command: 176, param1: 1, param2: 4.5 });
    expect(encode(ours, { sysid: 255, compid: 190, seq: 300 })).toEqual(
      new MavLinkProtocolV2(255, 190).serialize(theirs, 44),
    );
  });

  it.each([
    [common.CommandLong, { _param1: 1 }, /no field _param1/],
    [common.CommandLong, { param1: NaN }, /param1 cannot hold NaN/],
    [common.CommandLong, { param1: 1e40 }, /param1/],
    [common.CommandLong, { param1: undefined }, /param1/],
    [common.CommandLong, { command: 'NAV_LAND' }, /command/],
    [common.CommandLong, { targetSystem: 256 }, /targetSystem/],
    [common.MissionItemInt, { x: 1.5 }, /x cannot/],
    [common.MissionItemInt, { x: 2 ** 31 }, /x cannot/],
    [common.ParamRequestRead, { paramId: 'A_NAME_OF_17_CHAR' }, /paramId/],
    [common.SetupSigning, { secretKey: [123, 999] }, /secretKey cannot hold that$/],
  ])('refuses bad field %#', (type, fields, reason) => {
    expect(() => build(type, fields)).toThrow(reason);
  });

  it('restores the zeros that MAVLink 2 cuts off, whatever was decoded before', () => {
    const say = speaker(1);
    decode(frameOf(say(build(common.StatusText, { text: 'x'.repeat(50), id: 999 }))), common.StatusText);
    const short = frameOf(say(build(common.StatusText, { severity: 2, text: 'Hi' })));
    expect(short.bytes).toHaveLength(15);
    expect(decode(short, common.StatusText)).toEqual({ severity: 2, text: 'Hi', id: 0, chunkSeq: 0 });
    expect(decode(short, minimal.Heartbeat)).toBeUndefined();
  });

  it('carries 64-bit and array fields', () => {
    const fields = { capabilities: 2n ** 40n, flightCustomVersion: [1, 2, 3, 4, 5, 6, 7, 8] };
    const frame = frameOf(speaker(1)(build(standard.AutopilotVersion, fields)));
    expect(decode(frame, standard.AutopilotVersion)).toMatchObject(fields);
  });

  it('finds the target without decoding', () => {
    const say = speaker(255);
    const messages = [commandTo(9), build(common.CommandLong, { param1: 1 }), undefined];
    expect(messages.map((message) => targetSystemOf(frameOf(say(message))))).toEqual([9, 0, undefined]);
  });
});
