import { describe, expect, it } from 'vitest';
import { build, common } from '../../../src/mavlink/codec.js';
import { ARM, rig, speaker } from '../rig.js';

function commandRig(options) {
  const parts = rig(options);
  const say = speaker(1);
  parts.link.hear(say());
  return {
    ...parts,
    say,
    commands: () => parts.link.sent(common.CommandLong),
    ack: (fields = {}, from = say) =>
      parts.link.hear(
        from(build(common.CommandAck, { command: ARM, targetSystem: 255, targetComponent: 190, ...fields })),
      ),
  };
}

describe('a command', () => {
  it('takes only the acknowledgement from its autopilot, of its number, to us', async () => {
    const { clock, network, commands, ack } = commandRig();
    const outcome = network.command({ sysid: 1, command: ARM, params: [1, 2] });
    ack({ command: 176 });
    ack({ targetSystem: 254 });
    ack({ targetComponent: 191 });
    ack({}, speaker(2));
    ack({}, speaker(1, 154));
    await clock.advance(120);
    ack({ result: 4 });
    expect(await outcome).toEqual({ kind: 'acknowledged', result: 4, attempts: 1 });
    expect(commands()).toMatchObject([{ targetSystem: 1, targetComponent: 1, param1: 1, param2: 2, param3: 0 }]);
    expect(network.system(1).latencyMs).toBe(120);
  });

  it('counts its retries in `confirmation`, and gives up', async () => {
    const { clock, network, commands } = commandRig();
    const outcome = await clock.resolve(network.command({ sysid: 1, command: ARM, attempts: 3 }));
    expect(outcome).toEqual({ kind: 'unanswered', attempts: 3 });
    expect(commands().map(({ confirmation }) => confirmation)).toEqual([0, 1, 2]);
  });

  it('is retried only when its guard says so', async () => {
    const { clock, network, commands } = commandRig();
    const startMs = clock.now();
    const guard = (sentMs) => (clock.now() - sentMs < 2000 ? 'wait' : sentMs === startMs ? 'retry' : 'stop');
    expect(await clock.resolve(network.command({ sysid: 1, command: 300, guard }))).toEqual({
      kind: 'stopped',
      attempts: 2,
    });
    expect(commands().map(({ atMs }) => atMs - startMs)).toEqual([0, 2000]);
  });

  it('ends if its guard waits for ever, or throws', async () => {
    const { clock, network } = commandRig();
    const run = (guard) => clock.resolve(network.command({ sysid: 1, command: ARM, guard }));
    expect(await run(() => 'wait')).toEqual({ kind: 'unanswered', attempts: 1 });
    await expect(run(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
  });

  it('is not repeated while in progress', async () => {
    const { clock, network, commands, ack } = commandRig();
    const outcome = network.command({ sysid: 1, command: ARM });
    ack({ result: 5 });
    await clock.advance(4000);
    ack();
    expect(await outcome).toMatchObject({ result: 0 });
    expect(commands()).toHaveLength(1);
  });

  it('waits for another of the same number, and not for others', async () => {
    const { clock, network, commands, ack } = commandRig();
    for (const command of [ARM, ARM, 20]) void network.command({ sysid: 1, command });
    expect(commands().map(({ command }) => command)).toEqual([ARM, 20]);
    ack();
    await clock.advance(0);
    expect(commands().map(({ command }) => command)).toEqual([ARM, 20, ARM]);
  });

  it('is withdrawn from the queue on abort, and takes no answer before it has left', async () => {
    const { clock, network, commands, ack } = commandRig({ bytesPerS: 100 });
    await clock.advance(0);
    const abort = new AbortController();
    const outcome = network.command({ sysid: 1, command: ARM, signal: abort.signal });
    ack();
    abort.abort();
    await expect(outcome).rejects.toMatchObject({ code: 'aborted' });
    await clock.advance(5000);
    expect(commands()).toEqual([]);
  });

  it('tries the other link when one is dead in our direction only', async () => {
    const { clock, second, network, say, ack } = commandRig();
    second.hear(say());
    second.written$.subscribe(({ frame }) => frame.msgid === common.CommandLong.MSG_ID && ack());
    expect(await clock.resolve(network.command({ sysid: 1, command: ARM }))).toMatchObject({ result: 0, attempts: 2 });
  });

  it.each([[[NaN]], [[1, 2, 3, 4, 5, 6, 7, 8]]])('refuses the parameters %j and sends nothing', async (params) => {
    const { network, commands } = commandRig();
    await expect(network.command({ sysid: 1, command: ARM, params })).rejects.toThrow(/param[18]/);
    expect(commands()).toEqual([]);
  });
});
