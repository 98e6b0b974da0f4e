import { EventEmitter, on, once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import {
  MAX_CLIENTS,
  MAX_EVENT_BACKLOG_BYTES,
  MAX_STALL_MS,
  SNAPSHOT_EVERY_MS,
  Stream,
} from '../../src/server/stream.js';
import { at, fakeStation, holding } from './fake-station.js';
import { serve } from './harness.js';

describe('over a real socket', () => {
  function connect(url, protocols, options) {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/api/v1/stream`, protocols, options);
    onTestFinished(() => socket.on('error', () => undefined).terminate());
    return socket;
  }

  test('a client gets the state and the history, and then what changes', async () => {
    const [station, scheduler] = [fakeStation(holding(2)), createSteppedClock()];
    station.emit({ message: 'earlier' });
    const { url, token } = await serve({ station, scheduler });
    const socket = connect(url, [`token.${token}`, 'hoverline.v1'], { origin: url });
    const messages = on(socket, 'message');
    const next = async () => JSON.parse((await messages.next()).value[0]);

    const { line, ...snapshot } = station.state;
    expect(await next()).toEqual({ type: 'setup', line, fleet: [] });
    expect(await next()).toEqual({ type: 'snapshot', sentMs: scheduler.now(), snapshot });
    expect(await next()).toMatchObject({ type: 'history', events: [{ message: 'earlier' }] });
    expect(socket.protocol).toBe('hoverline.v1');

    station.emit({ message: 'later' });
    expect(await next()).toMatchObject({ type: 'event', event: { message: 'later' } });
    await scheduler.advance(SNAPSHOT_EVERY_MS);
    expect((await next()).type).toBe('snapshot');
    station.setLine([at(0), at(5)]);
    await scheduler.advance(SNAPSHOT_EVERY_MS);
    expect(await next()).toMatchObject({ type: 'setup', line: [at(0), at(5)] });
  });

  test('the token, Origin and Host are checked before the upgrade', async () => {
    const { url, token } = await serve();
    const refusal = async (...args) => (await once(connect(url, ...args), 'error'))[0].message;
    const authorization = `Bearer ${token}`;
    expect(await refusal(['hoverline.v1'])).toContain('401');
    expect(await refusal(['hoverline.v1', 'token.wrong'])).toContain('401');
    expect(await refusal([], { headers: { authorization }, origin: 'http://other.example' })).toContain('403');
    expect(await refusal([], { headers: { authorization, host: 'other.example' } })).toContain('403');
    await once(connect(url, [], { headers: { authorization } }), 'open');
  });

  test('closing does not wait for a client that has stopped reading, and leaves no timer', async () => {
    const scheduler = createSteppedClock();
    const { url, token, close } = await serve({ scheduler });
    const socket = connect(url, ['hoverline.v1', `token.${token}`]);
    await once(socket, 'open');
    socket.pause();
    await close();
    expect(scheduler.pendingTimers).toBe(0);
  });
});

describe('a slow client', () => {
  /** One that is `stalled` takes nothing off its buffer. */
  function client(stalled) {
    const socket = Object.assign(new EventEmitter(), {
      bufferedAmount: 0,
      got: [],
      terminate: vi.fn(),
      close: vi.fn(),
      send(text) {
        socket.got.push(JSON.parse(text));
        if (stalled) socket.bufferedAmount += text.length;
      },
      count: (type) => socket.got.filter((message) => message.type === type).length,
    });
    return socket;
  }

  function streamTo(...sockets) {
    const [station, clock] = [fakeStation(holding(3)), createSteppedClock()];
    const stream = new Stream(station, clock);
    for (const socket of sockets) stream.add(socket);
    return { station, clock, stream };
  }

  test('skips snapshots while others get them, and then catches up with what it missed', async () => {
    const [slow, quick] = [client(true), client(false)];
    const { station, clock } = streamTo(slow, quick);
    station.setLine([at(0), at(5)]);
    await clock.advance(20 * SNAPSHOT_EVERY_MS);
    expect([slow.count('snapshot'), quick.count('snapshot')]).toEqual([1, 21]);

    slow.bufferedAmount = 0;
    await clock.advance(SNAPSHOT_EVERY_MS);
    expect(slow.got.slice(-2)).toMatchObject([{ line: [at(0), at(5)] }, { sentMs: clock.now() }]);
  });

  test('is dropped before its events pile up', () => {
    const [slow, quick] = [client(true), client(false)];
    const { station } = streamTo(slow, quick);
    const before = slow.bufferedAmount;
    for (let sent = 0; sent < 300; sent++) station.emit({ message: 'x'.repeat(10_000) });
    expect(slow.terminate).toHaveBeenCalledOnce();
    expect(slow.bufferedAmount - before).toBeLessThanOrEqual(MAX_EVENT_BACKLOG_BYTES);
    expect(quick.count('event')).toBe(300);
  });

  test('is told of a fault in the status, which does not stop the stream', async () => {
    const [first, second] = [client(false), client(false)];
    const { station, clock, stream } = streamTo(first);
    vi.spyOn(station, 'snapshot').mockImplementationOnce(() => JSON.parse('{'));
    await clock.advance(SNAPSHOT_EVERY_MS);
    expect(first.close).toHaveBeenCalledWith(1011, expect.any(String));
    stream.add(second);
    await clock.advance(SNAPSHOT_EVERY_MS);
    expect(second.count('snapshot')).toBe(2);
  });

  test('gives up its place in the end', async () => {
    const { stream, clock } = streamTo(...Array.from({ length: MAX_CLIENTS }, () => client(true)));
    const [early, late] = [client(false), client(false)];
    stream.add(early);
    await clock.advance(MAX_STALL_MS + SNAPSHOT_EVERY_MS);
    stream.add(late);
    expect(early.close).toHaveBeenCalledWith(1013, expect.any(String));
    expect([early.count('snapshot'), late.count('snapshot')]).toEqual([0, 1]);
  });
});
