import { describe, expect, it } from 'vitest';
import { remainingFraction } from '../../src/autopilot/telemetry/battery.js';
import { fresh, isSilent } from '../../src/autopilot/telemetry/fresh.js';
import { build, common, decode, standard } from '../../src/mavlink/codec.js';
import { CRC_EXTRA } from '../../src/mavlink/dialect.js';
import { checksum } from '../../src/mavlink/wire.js';
import { CONTEXT } from './mission.js';
import { ekf, gps, heartbeat, position, scriptedFleet } from './scripted.js';

const signal = new AbortController().signal;

describe('identity', () => {
  it('lets only an autopilot make or update a drone', async () => {
    const { clock, fleet, sender, state } = scriptedFleet();
    const others = [
      [sender({ compid: 154 }), { type: 26, autopilot: 3 }],
      [sender({ compid: 191 }), { type: 18, autopilot: 8 }],
      [sender({ sysid: 51, compid: 68 }), { type: 0, autopilot: 8 }],
      [sender({ sysid: 254, compid: 190 }), { type: 6, autopilot: 8 }],
      [sender({ sysid: 7 }), { type: 18, autopilot: 0 }],
    ];
    const chatter = () => others.forEach(([each, kind]) => each.send(heartbeat({ ...kind, baseMode: 128 }), gps()));
    chatter();
    expect(fleet.vehicles()).toEqual([]);

    sender().send(heartbeat());
    await clock.advance(4900);
    chatter();
    expect(fleet.vehicles()).toHaveLength(1);
    expect(state().heartbeat.value.armed).toBe(false);
    expect(state().gps).toBeUndefined();
    expect(isSilent(state(), clock.now())).toBe(true);
  });

  it.each([
    ['a plane', { type: 1 }],
    ['a rover', { type: 10 }],
    ['PX4', { autopilot: 12 }],
  ])('lists %s as unsupported, and never commands it', async (name, kind) => {
    const { clock, fleet, sender, state, written } = scriptedFleet();
    sender().send(heartbeat({ ...kind, customMode: 4 }));
    await clock.advance(3000);
    const vehicle = fleet.vehicle(1);
    expect(state().unsupported).toBe(name);
    expect(vehicle.readiness(CONTEXT).reasons).toEqual([expect.stringContaining(name)]);
    for (const command of [
      () => vehicle.setMode('RTL', signal),
      () => vehicle.arm(signal),
      () => vehicle.startMission(signal),
      () => vehicle.setCurrentItem(1, signal),
      () => vehicle.uploadMission([], signal),
    ]) {
      await expect(command()).rejects.toMatchObject({ code: 'vehicle-unsupported' });
    }
    const harmless = [0, common.TimeSync.MSG_ID];
    expect(written.filter(({ msgid }) => !harmless.includes(msgid))).toEqual([]);
  });

  it.each([
    ['clocks alike, pads 3 m apart', 20, 270],
    ['clocks 2 s apart, pads 3 m apart', 2000, 270],
    ['clocks a minute apart, at one place', 60_000, 0],
  ])('names two aircraft as a conflict (%s) until one goes', async (_name, aheadMs, northE7) => {
    const { clock, sender, state } = scriptedFleet();
    const [first, second] = [sender(), sender({ seq: 100 })];
    for (let ms = 0; ms < 25_000; ms += 250) {
      first.send(heartbeat(), position(50_000 + ms));
      if (ms < 6000) second.send(position(50_000 + aheadMs + ms, { lat: 470_000_000 + northE7 }));
      if (ms === 5750) expect(state()).toMatchObject({ idConflict: true, bootCount: 0 });
      await clock.advance(250);
    }
    expect(state().idConflict).toBe(false);
  });

  it.each([
    ['soon after', 600_000, 5000, 4000],
    ['with a later clock than before', 20_000, 120_000, 40_000],
    ['with a clock that ran fast', 600_000, 1000, 30_000],
  ])('sees one reboot, and no conflict, in a vehicle that returns %s', async (_name, upMs, awayMs, backMs) => {
    const { clock, sender, state } = scriptedFleet();
    sender().send(heartbeat(), gps(), ekf(), position(upMs));
    await clock.advance(awayMs);
    const rebooted = sender();
    for (let ms = 0; ms < 8000; ms += 250) {
      rebooted.send(heartbeat(), position(backMs + ms, { lat: 0, lon: 0 }));
      await clock.advance(250);
      expect(state().idConflict).toBe(false);
    }
    expect(state().bootCount).toBe(1);
    expect(state().position).toBeUndefined();
  });

  it('sees each of a run of reboots, and never doubts that they are one aircraft', async () => {
    const { clock, fleet, sender, state } = scriptedFleet();
    for (let boot = 0; boot < 5; boot++) {
      const copter = sender();
      for (let ms = 500; ms < 9000; ms += 250) {
        copter.send(heartbeat(), position(ms, ms < 4000 ? { lat: 0, lon: 0 } : {}));
        await clock.advance(250);
        expect(fleet.vehicle(1).readiness(CONTEXT).reasons.join()).not.toContain('system id');
      }
      expect(state().bootCount).toBe(boot);
      await clock.advance(1000);
    }
  });

  it('tells that heartbeats on a second link come from a second aircraft', async () => {
    const { clock, sender, state, written } = scriptedFleet();
    const [first, second] = [sender(), sender({ link: 1, seq: 100 })];
    for (let ms = 0; ms < 10_000; ms += 250) {
      first.send(heartbeat(), position(50_000 + ms));
      second.send(heartbeat());
      const asked = written
        .splice(0)
        .some((frame) => frame.link === 'b' && decode(frame, common.CommandLong)?.param1 === 33);
      if (asked) second.send(position(50_000 + ms, { lat: 470_000_400 }));
      await clock.advance(250);
    }
    expect(state().idConflict).toBe(true);
  });

  it('takes a long blackout for no reboot', async () => {
    const { clock, sender, state } = scriptedFleet();
    const copter = sender();
    copter.send(heartbeat(), gps(), ekf(), position(50_000));
    await clock.advance(300_000);
    copter.send(position(350_000, { lat: 470_100_000 }));
    expect(state()).toMatchObject({ bootCount: 0, idConflict: false, position: { value: { lat: 47.01 } } });
  });
});

describe('order', () => {
  it('lets no late packet roll state back, even as the sequence number wraps', async () => {
    const { clock, sender, state } = scriptedFleet();
    const copter = sender({ seq: 250 });
    copter.send(heartbeat(), gps(), ekf());
    const item = (seq) => build(common.MissionCurrent, { seq });
    const late = [heartbeat({ customMode: 4 }), item(2), position(1000, { relativeAlt: 1000 })].map(copter.hold);
    copter.send(heartbeat({ customMode: 3 }), item(3), position(1250, { relativeAlt: 2000 }));
    await clock.advance(700);
    late.forEach((deliver) => deliver());
    expect(state()).toMatchObject({
      heartbeat: { value: { mode: 'AUTO' } },
      missionSeq: { value: 3 },
      position: { value: { altitudeM: 2 } },
    });
  });

  it('follows one moving aircraft on two links, one 2 s behind, and then on the slow one alone', async () => {
    const { clock, fleet, sender, state } = scriptedFleet();
    const [fast, slow] = [sender(), sender({ link: 1, seq: 77 })];
    const at = (ms) => [
      heartbeat({ customMode: ms < 5000 ? 4 : 3 }),
      gps(),
      ekf(),
      position(60_000 + ms, { lat: 470_000_000 + Math.round(ms * 0.9), vx: 1000, relativeAlt: 30_000 }),
    ];
    const modes = [];
    for (let ms = 0; ms < 30_000; ms += 250) {
      if (ms < 20_000) fast.send(...at(ms));
      slow.send(...at(ms - 2000));
      if (modes.at(-1) !== state().heartbeat.value.mode) modes.push(state().heartbeat.value.mode);
      await clock.advance(250);
      expect(fresh(state(), 'heartbeat', clock.now())).toBeDefined();
      expect(state()).toMatchObject({ idConflict: false, bootCount: 0 });
    }
    expect(modes).toEqual(['GUIDED', 'AUTO']);
    expect(fleet.vehicles()).toHaveLength(1);
  });

  it('never changes a state that it has handed out', () => {
    const { fleet, sender } = scriptedFleet();
    const copter = sender();
    copter.send(heartbeat());
    const seen = [];
    fleet.vehicle(1).state$.subscribe((state) => seen.push(state));
    copter.send(heartbeat({ customMode: 6 }));
    expect(seen.map((state) => state.heartbeat.value.mode)).toEqual(['STABILIZE', 'RTL']);
  });
});

describe('readings', () => {
  it.each([
    ['near 0, 0 with no fix', 1, 167, { lat: 13, lon: -41 }],
    ['near 0, 0 though all else is well', 3, 831, { lat: 13, lon: -41 }],
    ['with a fix that the EKF has yet to use', 3, 167, {}],
    ['with the fix lost, once the EKF has given up', 1, 167, {}],
  ])('has no position %s', (_name, fixType, flags, place) => {
    const { sender, state } = scriptedFleet();
    sender().send(heartbeat(), gps(fixType), ekf(flags), position(1000, place));
    expect(state().position).toBeUndefined();
  });

  it('gives height above home, whatever the height above sea level', () => {
    const { fleet, sender } = scriptedFleet();
    [100, 104, 97].forEach((amslM, index) => {
      const report = position(1000, { alt: (amslM + 30) * 1000, relativeAlt: 30_000, vz: -250 });
      sender({ sysid: index + 1 }).send(heartbeat(), gps(), ekf(), report);
    });
    expect(fleet.vehicles().map(({ state }) => state.position.value)).toMatchObject(
      Array(3).fill({ altitudeM: 30, upMps: 2.5 }),
    );
  });

  it('keeps each battery apart, and unknown is neither full nor empty', async () => {
    const { clock, sender, state } = scriptedFleet();
    const copter = sender();
    const unknown = { voltages: Array(10).fill(65535), currentBattery: -1, currentConsumed: -1, batteryRemaining: -1 };
    const voltages = [12_300, ...Array(9).fill(65535)];
    const idle = build(common.BatteryStatus, { ...unknown, id: 1 });
    copter.send(heartbeat(), idle);
    expect(remainingFraction(state(), clock.now())).toBeUndefined();

    copter.send(build(common.BatteryStatus, { voltages, currentBattery: 50, batteryRemaining: 87 }), idle);
    expect(state().batteries.value).toEqual([
      { id: 0, voltageV: 12.3, currentA: 0.5, remainingFraction: 0.87, consumedMah: 0 },
      { id: 1, voltageV: null, currentA: null, remainingFraction: null, consumedMah: null },
    ]);
    expect(remainingFraction(state(), clock.now(), 3)).toBe(0.87);

    await clock.advance(11_000);
    copter.send(idle);
    expect(remainingFraction(state(), clock.now())).toBeUndefined();
  });

  it('joins chunked texts in order, marks a lost chunk, and drops control characters', async () => {
    const { clock, fleet, sender } = scriptedFleet();
    const texts = [];
    fleet.text$.subscribe(({ text }) => texts.push(text));
    const chunk = (id, chunkSeq, text) => build(common.StatusText, { severity: 4, id, chunkSeq, text });
    const [a, b] = ['a'.repeat(50), 'b'.repeat(50)];
    sender().send(heartbeat(), chunk(5, 1, 'end'), chunk(6, 0, b), chunk(5, 0, a), chunk(6, 2, 'tail'));
    sender({ seq: 9 }).send(chunk(0, 0, 'red\x1b[31m\n'));
    sender({ link: 1 }).send(chunk(0, 0, 'red\x1b[31m\n'));
    await clock.advance(3000);
    expect(texts).toEqual([`${a}end`, 'red [31m', `${b}...tail`]);
  });

  it.each([
    [0x040603ff, 'ArduCopter 4.6.3'],
    [0x04070000, 'ArduCopter 4.7.0-dev'],
  ])('names firmware %d', (flightSwVersion, name) => {
    const { sender, state } = scriptedFleet();
    sender().send(heartbeat(), build(standard.AutopilotVersion, { flightSwVersion }));
    expect(state().firmware).toBe(name);
  });
});

describe('readiness', () => {
  it('is refused to a drone far from its home', () => {
    const { fleet, sender } = scriptedFleet();
    const copter = sender();
    copter.send(heartbeat(), gps(), ekf(), position(1000));
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toContainEqual(
      expect.stringContaining('home position is unknown'),
    );
    copter.send(build(common.HomePosition, { latitude: 470_004_500, longitude: 80_000_000 }));
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toContainEqual(expect.stringContaining('home is 50 m from'));
  });

  it('names the parameter of a port that speaks MAVLink 1, for as long as it does', () => {
    const { fleet, links, sender } = scriptedFleet();
    const { payload } = heartbeat();
    const bytes = Buffer.from([0xfe, payload.length, 0, 1, 1, 0, ...payload, 0, 0]);
    bytes.writeUInt16LE(checksum(bytes, 1, bytes.length - 2, CRC_EXTRA.get(0)), bytes.length - 2);
    links[0].data$.next({ peer: 'radio', bytes });
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toEqual([expect.stringMatching(/MAVLink 1.*SERIALn_PROTOCOL/)]);
    sender({ seq: 1 }).send(heartbeat());
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons.join()).not.toContain('MAVLink 1');
  });

  it('quotes the last pre-arm text', () => {
    const { fleet, sender } = scriptedFleet();
    sender().send(
      heartbeat(),
      build(common.SysStatus, { onboardControlSensorsEnabled: 0x1000_0000 }),
      build(common.StatusText, { severity: 2, text: 'PreArm: Compass not calibrated' }),
    );
    expect(fleet.vehicle(1).readiness(CONTEXT).reasons).toContainEqual(
      expect.stringContaining('Compass not calibrated'),
    );
  });
});

it("reports other stations' orders to this vehicle, and not their reads", () => {
  const { fleet, sender } = scriptedFleet();
  sender().send(heartbeat());
  const heard = [];
  fleet.vehicle(1).foreignCommand$.subscribe((text) => heard.push(text));
  const to = { targetSystem: 1, targetComponent: 1 };
  sender({ sysid: 254, compid: 190 }).send(
    heartbeat({ type: 6, autopilot: 8 }),
    build(common.ParamRequestList, to),
    build(common.MissionRequestList, to),
    build(common.MissionAck, to),
    build(common.RequestDataStream, to),
    build(common.CommandLong, { ...to, command: 511, param1: 33 }),
    build(common.MissionCount, { ...to, count: 4, missionType: 1 }),
    build(common.CommandLong, { targetSystem: 2, command: 20 }),
    build(common.SetMode, { targetSystem: 1, baseMode: 1, customMode: 6 }),
    build(common.MissionCount, { ...to, count: 4 }),
    build(common.CommandInt, { ...to, command: 192 }),
    build(common.CommandLong, { targetSystem: 0, command: 21 }),
  );
  expect(heard).toEqual(
    ['a change of mode to RTL', 'a mission', 'a position to fly to', 'a landing'].map(
      (order) => `ground station 254 sent it ${order}`,
    ),
  );
});
