// What only the embedded copter can be made to do. The faults that both kinds have are in behaviours/.
import { expect, it } from 'vitest';
import { common, minimal, standard } from '../../src/mavlink/codec.js';
import { expectNear, hoverAt } from './behaviours/scenario.js';
import { bench, ground, RETURN_PATH_START, takeoff } from './probe.js';

async function hovering(options = {}) {
  const rig = bench(options);
  await hoverAt(rig, 0, 20);
  return rig;
}

it('flies heights above its own raised pad, and reports the pad above sea level', async () => {
  const rig = bench({ padElevationM: 8, groundAmslM: 100 });
  const { probe, copter, wait, until } = rig;
  await probe.launch([takeoff(10)]);
  await wait(20);
  expectNear(copter.position.z, 18, 0.3);
  expectNear(copter.position.altitudeM, 10, 0.3);
  expectNear((await probe.request(common.GlobalPositionInt)).alt / 1000, 118, 0.3);
  await probe.setMode('LAND');
  await until(() => !copter.armed, 60);
  expect(copter).toMatchObject({ position: { z: 8 }, crashed: false });
});

it('is heard while deaf, and obeys while mute', async () => {
  const { probe, copter, wait } = await hovering();
  const orderRtl = async () => {
    await wait(0.5);
    const since = probe.frames.length;
    probe.send(common.CommandLong, { command: 20 });
    await wait(2);
    return [copter.mode, probe.frames.length > since];
  };
  copter.setDeaf(true);
  expect(await orderRtl()).toEqual(['AUTO', true]);
  copter.setDeaf(false);
  copter.setMute(true);
  expect(await orderRtl()).toEqual(['RTL', false]);
});

it('holds back what it sends, and loses none of it', async () => {
  const { probe, copter, wait } = bench();
  await probe.stream(common.SystemTime, 1);
  await wait(2.5);
  const since = probe.frames.length;
  const heard = () => probe.heard(common.SystemTime, since).map(({ timeBootMs }) => timeBootMs);
  copter.setDelay(5000);
  await wait(10);
  expect(heard()).toHaveLength(5);
  copter.setDelay(0);
  await wait(1);
  expect(heard()).toEqual(Array.from({ length: 11 }, (_, second) => heard()[0] + second * 1000));
});

it('is taken off and flown by its pilot, and logs who chose each mode', async () => {
  const { probe, copter, wait } = bench();
  copter.pilotTakeOff(12);
  await wait(15);
  expectNear(copter.position.z, 12, 0.3);
  copter.pilotFly({ x: 3, y: -4, z: 1 });
  await wait(10);
  expectNear(Math.hypot(copter.velocity.x - 3, copter.velocity.y + 4, copter.velocity.z - 1), 0, 0.2);
  copter.setRcLink(false);
  await wait(2);
  await probe.setMode('BRAKE');
  expect(copter.modeChanges.map(({ to, cause }) => `${to} ${cause}`)).toEqual([
    'LOITER pilot',
    'RTL failsafe',
    'BRAKE command',
  ]);
});

it('loses its voltage and then its lift while the percentage looks good', async () => {
  const { probe, copter, wait } = await hovering();
  const cellV = async () => (await probe.request(common.SysStatus)).voltageBattery / 3000;
  copter.collapseVoltage();
  await wait(10);
  expectNear(await cellV(), 3.2, 0.1);
  await wait(60);
  expect(await cellV()).toBeLessThan(3);
  await wait(75);
  expect(copter.airborne).toBe(true);
  expect(probe.latest(common.SysStatus).batteryRemaining).toBeGreaterThan(85);
  await wait(10);
  expect(copter.crashed).toBe(true);
});

it('falls when it reboots in the air, and starts its clock again', async () => {
  const { probe, copter, wait } = await hovering();
  copter.reboot();
  await wait(5);
  expect(copter).toMatchObject({ crashed: true, armed: false });
  expect((await probe.request(common.SystemTime)).timeBootMs).toBeLessThan(6000);
  expect(probe.latest(minimal.Heartbeat).customMode).toBe(0);
});

it('refuses DO_RETURN_PATH_START as version 4.5', async () => {
  const { probe } = bench({ firmware: '4.5' });
  expect((await probe.request(standard.AutopilotVersion)).flightSwVersion >> 16).toBe(0x0405);
  expect((await probe.upload([takeoff(10), RETURN_PATH_START])).type).toBe(3);
});

it('reports a crewed aircraft until it is taken away', async () => {
  const { swarm, probe, wait } = bench({ groundAmslM: 100 });
  const motion = { position: { x: -500, y: 0, z: 60 }, velocity: { x: 40, y: 0, z: 0 } };
  const remove = swarm.addAircraft({ icao: 0xabc123, callsign: 'RESCUE1', ...motion });
  await wait(10.5);
  const told = probe.latest(common.AdsbVehicle);
  expect(told).toMatchObject({ ICAOAddress: 0xabc123, callsign: 'RESCUE1', altitude: 160_000, heading: 9000 });
  expectNear(ground.toLocal(told.lat / 1e7, told.lon / 1e7).x, -100, 5);
  remove();
  await wait(5);
  expect(probe.latest(common.AdsbVehicle)).toEqual(told);
});

it('is blown off its hover by a wind that is stronger than it', async () => {
  const { swarm, copter, wait } = await hovering();
  swarm.setWind({ speedMps: 14, fromDeg: 270 });
  await wait(20);
  expectNear(copter.velocity.x, 3.7, 0.3);
});
