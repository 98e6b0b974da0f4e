import { Ajv } from 'ajv';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/formats/limits.js';
import { apart } from '../checker/plans.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { at } from './fake-station.js';
import { serve } from './harness.js';

describe('orders', () => {
  test('each reaches the station, for one drone or for all', async () => {
    const { send, station } = await serve();
    const cases = [
      ['pause', undefined, ['pause', undefined]],
      ['resume', { sysid: 3 }, ['resume', 3]],
      ['recall', {}, ['recall', undefined]],
      ['land', { sysid: 4 }, ['landHere', 4]],
      ['rtl', { sysid: 5 }, ['returnToLaunch', 5]],
      ['release', { sysid: 6 }, ['release', 6]],
      ['accept', { proposalId: 'p' }, ['decide', 'p', true]],
      ['decline', { proposalId: 'p' }, ['decide', 'p', false]],
      ['dispatch', { planId: 'abc', holdS: 90 }, ['dispatch', 'abc', { holdS: 90 }]],
    ];
    for (const [route, body] of cases) expect((await send('POST', route, body)).json).toMatchObject({ ok: true });
    expect(station.calls).toEqual(cases.map(([, , call]) => call));
    expect((await send('POST', 'recall', '', { 'content-type': 'application/json' })).status).toBe(200);
  });

  test.each(['pause', 'resume', 'recall', 'land', 'rtl'])(
    "%s gives each drone's outcome, and fails if it moved nobody",
    async (route) => {
      const { send, station } = await serve();
      station.outcomes = { 2: 'not-heard' };
      expect(await send('POST', route)).toMatchObject({
        status: 200,
        json: {
          ok: true,
          results: [
            { sysid: 1, outcome: 'done' },
            { sysid: 2, outcome: 'not-heard' },
          ],
        },
      });
      station.outcomes[1] = 'left-to-pilot';
      expect(await send('POST', route)).toMatchObject({
        status: 409,
        json: {
          error: {
            code: 'order-moved-nobody',
            message: 'The order moved nobody. Drone 1: left-to-pilot. Drone 2: not-heard.',
          },
          results: [{ outcome: 'left-to-pilot' }, { outcome: 'not-heard' }],
        },
      });
    },
  );

  test('a mistake in an order for one drone never becomes an order for all', async () => {
    const { send, station } = await serve();
    const json = { 'content-type': 'application/json' };
    for (const body of [
      { sysId: 3 },
      { sysid: null },
      { sysid: '3' },
      { sysid: 0 },
      { sysid: 2.5 },
      [3],
      'null',
      '{',
    ]) {
      expect([body, (await send('POST', 'land', body, json)).status]).toEqual([body, 400]);
    }
    expect((await send('POST', 'land', { sysId: 3 })).json.error.message).toContain('sysId');
    expect((await send('POST', 'land?sysid=3')).status).toBe(400);
    expect((await send('POST', 'land', '{"sysid":3}', { 'content-type': 'text/plain' })).status).toBe(415);
    expect((await send('POST', 'land', '{"sysid":3}')).status).toBe(415);
    expect((await send('GET', 'land')).status).toBe(404);
    expect(station.calls).toEqual([]);
  });

  test('a dispatch must name its plan, and a null hold is not a hold of zero', async () => {
    const { send, station } = await serve();
    for (const body of [undefined, { holdS: 5 }, { planId: 'a', holdS: null }, { planId: 'a', holdS: -1 }]) {
      expect((await send('POST', 'dispatch', body)).status).toBe(400);
    }
    expect(station.calls).toEqual([]);
  });

  test("the station's refusal comes back with its code and its message", async () => {
    const { send, station } = await serve();
    station.refuses = () => 'Drone 2 has moved: plan again.';
    const { status, json } = await send('POST', 'dispatch', { planId: 'abc' });
    expect([status, json]).toEqual([409, { error: { code: 'refused', message: 'Drone 2 has moved: plan again.' } }]);
  });

  test('bodies are limited', async () => {
    const { send } = await serve();
    expect((await send('POST', 'dispatch', { planId: 'a'.repeat(20_000) })).json.error.code).toBe('too-large');
    const claim = { 'content-length': LIMITS.fileBytes + 1, 'content-type': 'text/csv' };
    expect((await send('PUT', 'line/file?name=a.csv', 'lat', claim)).status).toBe(413);
  });
});

describe('the line and the fleet', () => {
  test('a line file is taken as bytes, whatever type it is sent as', async () => {
    const { send, station } = await serve();
    const file = '{"type": "LineString", "coordinates": [[8.5, 47.4, 410], [8.51, 47.4, 415]]}';
    const line = [
      { lat: 47.4, lon: 8.5 },
      { lat: 47.4, lon: 8.51 },
    ];
    const { json } = await send('PUT', 'line/file?name=road.json', file, { 'content-type': 'application/json' });
    expect([json.line, station.state.line, (await send('GET', 'line')).json.line]).toEqual([line, line, line]);
  });

  test("a spreadsheet's UTF-16 fleet is read, and comes back as CSV", async () => {
    const { send } = await serve();
    const file = Buffer.from('\ufeffSysid;Name;Radius_m;Altitude_m\r\n7;Möwe;37,5;30\r\n', 'utf16le');
    const { json } = await send('PUT', 'fleet/file?name=fleet.csv', file);
    expect(json.fleet).toEqual([{ sysid: 7, name: 'Möwe', radiusM: 37.5, altitudeM: 30 }]);
    const { bytes, headers } = await send('GET', 'fleet/file');
    expect(String(bytes)).toContain('7,Möwe,37.5,30');
    expect(headers['content-disposition']).toBe('attachment; filename="fleet.csv"');
  });

  test('bad input is a 400 that names the cause, and the station keeps what it had', async () => {
    const { send, station } = await serve();
    const refusal = async (...request) => {
      const { status, json } = await send('PUT', ...request);
      return `${status} ${json.error.message}`;
    };
    const drone = { sysid: 1, radiusM: 40, altitudeM: 30 };
    expect(await refusal('line/file?name=road.kml')).toMatch(/^400 road.kml.*empty/);
    expect(await refusal('line', { line: [at(0), at(0)] })).toMatch(/^400 .*no length/);
    expect(await refusal('line', { line: [at(0), { lat: 47, lon: null }] })).toMatch(/^400 .*lon/);
    expect(await refusal('fleet', { fleet: [drone, drone] })).toMatch(/^400 /);
    expect(await refusal('fleet', { fleet: [{ ...drone, radiusM: -1 }] })).toMatch(/^400 .*radius/);
    expect(station.calls).toEqual([]);
  });
});

test('a plan is made, read and exported', async () => {
  const { send, station } = await serve();
  for (const route of ['plan', 'plan/files', 'report']) expect((await send('GET', route)).status).toBe(404);
  station.planned = apart();
  expect((await send('POST', 'plan', { objective: 'endurance' })).json).toEqual(station.planned);
  expect(station.calls).toEqual([['plan', { objective: 'endurance' }]]);

  const names = (await send('GET', 'plan/files')).json.files.map(({ fileName }) => fileName);
  expect(names).toEqual(expect.arrayContaining(['plan.zip', 'plan.kml', 'drone-2.waypoints', 'drone-3.plan']));
  const archive = unzipSync((await send('GET', 'plan/files/plan.zip')).bytes);
  expect(Object.keys(archive)).toEqual(names.slice(1));
  const waypoints = String((await send('GET', 'plan/files/drone-2.waypoints')).bytes);
  expect(waypoints).toMatch(/^QGC WPL 110/);
  expect(strFromU8(archive['drone-2.waypoints'])).toBe(waypoints);
  expect((await send('GET', 'plan/files/other.txt')).status).toBe(404);
});

describe('on the real station', () => {
  function field(...others) {
    const rig = embedded({ line: eastward(140), drones: [...row(2, 60), ...others] });
    onTestFinished(() => rig.close());
    return rig;
  }

  test('a dispatch is refused once a drone has moved, and nothing arms', async () => {
    // The third copter is drone 1 after it has been carried off.
    const rig = field({ pad: [0, -30], copter: { sysid: 1 } });
    const [before, , after] = rig.swarm.copters;
    after.setSilent(true);
    rig.station.setFleet((rig.fleet = rig.fleet.slice(0, 2)));
    const plan = await rig.plan();
    before.setSilent(true);
    await rig.clock.advance(10_000);
    after.setSilent(false);
    await rig.clock.advance(30_000);

    const { send } = await serve({ station: rig.station });
    const { status, json } = await send('POST', 'dispatch', { planId: plan.id });
    expect([status, json.error.code]).toEqual([409, 'plan-stale']);
    expect(json.error.message).toContain('Drone 1 has moved');
    await rig.clock.advance(10_000);
    expect(rig.swarm.copters.map(({ armCount }) => armCount)).toEqual([0, 0, 0]);
  });

  test('a dispatch is harmless to repeat, and the OpenAPI document describes every stage of its flight', async () => {
    const rig = field();
    const plan = await rig.plan();
    const { send } = await serve({ station: rig.station });
    const { paths, components } = (await send('GET', 'openapi.json')).json;
    expect(paths['/api/v1/line/file'].put.requestBody.content).toHaveProperty(['application/octet-stream']);
    const ajv = new Ajv({ strict: false });
    const validators = ['status', 'events', 'line', 'fleet', 'plan'].map((route) => {
      const { schema } = paths[`/api/v1/${route}`].get.responses[200].content['application/json'];
      return [route, ajv.compile({ ...schema, components })];
    });
    expect(validators[0][1]({ ...rig.station.snapshot(), stage: 'hovering' })).toBe(false);

    for (const reach of [() => undefined, () => rig.next('launched'), () => rig.next('covered'), () => rig.recall()]) {
      await reach();
      for (const [route, validate] of validators) {
        validate((await send('GET', route)).json);
        expect([route, validate.errors]).toEqual([route, null]);
      }
      expect((await send('POST', 'dispatch', { planId: plan.id })).json).toEqual({ ok: true });
    }
    await rig.clock.advance(20_000);
    expect(rig.swarm.copters.map(({ armCount }) => armCount)).toEqual([1, 1]);
  });
});
