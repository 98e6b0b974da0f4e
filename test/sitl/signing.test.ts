// The station is on ArduCopter's channel 1, where signing is enforced. The truth comes over channel 0.
import { Subject } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findArducopter, startSitl } from '../../firmware-sim/sitl.js';
import { createFleet } from '../../src/autopilot/fleet.js';
import { build, common, encode } from '../../src/mavlink/codec.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { keyFromPassphrase, Signer } from '../../src/mavlink/signing.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { CONTEXT, MISSION, PAD } from '../autopilot/mission.js';
import { fieldsOf } from '../autopilot/rig.js';
import { collect, frameOf } from '../mavlink/rig.js';

const signal = new AbortController().signal;
const KEY = keyFromPassphrase('over the line');
const SET_MODE = 176;
const GUIDED = build(common.CommandLong, {
  targetSystem: 1,
  targetComponent: 1,
  command: SET_MODE,
  param1: 1,
  param2: 4,
});
/** Far longer than an order takes to show. */
const SETTLE_MS = 8000;

async function signingCopter() {
  const swarm = await startSitl({ copters: [{ sysid: 1, ...PAD, signingKey: KEY }], speedup: 4, firstInstance: 10 });
  onTestFinished(() => swarm.close());
  return { swarm, clock: swarm.clock, copter: swarm.copter(1) };
}

/** `inject` hands the station bytes as if the radio had. */
function stationOn(swarm, signingKey, behindMs = 0) {
  const scheduler = { ...swarm.clock, now: () => swarm.clock.now() - behindMs };
  const { radio } = DEFAULT_SETTINGS;
  const [link, data$] = [swarm.link(), new Subject()];
  link.data$.subscribe(data$);
  const network = createNetwork({ scheduler, links: [{ ...link, data$ }], radio, signingKey });
  const fleet = createFleet(network, { scheduler, radio });
  onTestFinished(() => (fleet.close(), network.close()));
  return { network, fleet, link, inject: (bytes) => data$.next({ peer: 'recording', bytes }) };
}

describe.skipIf(!findArducopter())('signing with real ArduCopter', () => {
  it('works both ways, from discovery to arming, with its clock minutes ahead of ours', async () => {
    const { swarm, clock, copter } = await signingCopter();
    const { network, fleet } = stationOn(swarm, KEY, 180_000);
    const traffic = collect(network.traffic$);
    await clock.until(() => fleet.vehicle(1)?.readiness(CONTEXT).reasons.length === 0, 240_000);
    const vehicle = fleet.vehicle(1);
    await vehicle.uploadMission(MISSION, signal);
    await vehicle.setMode('GUIDED', signal);
    await vehicle.arm(signal);
    await clock.until(() => copter.armCount === 1, SETTLE_MS);
    const kinds = traffic.map(
      ({ direction, bytes }) => `${direction} ${frameOf(bytes).signed ? 'signed' : 'unsigned'}`,
    );
    expect(new Set(kinds)).toEqual(new Set(['in signed', 'out signed']));
    expect(network.signingFailure(1)).toBeUndefined();
  });

  it.each([
    ['another key', keyFromPassphrase('another'), 'wrong-key'],
    ['no key', undefined, 'no-key'],
  ])('is named as the cause when the station has %s, and the copter does not obey', async (_, key, problem) => {
    const { swarm, clock, copter } = await signingCopter();
    const { network, fleet, link } = stationOn(swarm, key);
    const reason = () => fleet.vehicle(1)?.readiness(CONTEXT).reasons[0] ?? fleet.whyUnheard(1);
    await clock.until(() => network.signingFailure(1)?.problem === problem && /signing/.test(reason()), 90_000);
    await swarm.ready();
    // Its timestamp is well ahead, so that only the key can be at fault.
    const signerOf = (signingKey) => signingKey && new Signer(signingKey, () => clock.now() + 3_600_000);
    const order = (signingKey) => encode(GUIDED, { sysid: 255, compid: 190, seq: 0, signer: signerOf(signingKey) });
    link.write(order(key));
    await clock.advance(SETTLE_MS);
    expect(copter.mode).toBe('STABILIZE');
    link.write(order(KEY));
    await clock.until(() => copter.mode === 'GUIDED', SETTLE_MS);
  });

  it('makes both ends reject a replay', async () => {
    const { swarm, clock, copter } = await signingCopter();
    const { network, fleet, link, inject } = stationOn(swarm, KEY);
    const traffic = collect(network.traffic$);
    await clock.until(() => fleet.vehicle(1)?.state.ekf, 90_000);
    await swarm.ready();
    const vehicle = fleet.vehicle(1);
    await vehicle.setMode('GUIDED', signal);
    const recording = [...traffic];
    await vehicle.setMode('LAND', signal);
    await clock.advance(SETTLE_MS);

    const orders = recording.filter(
      (each) => each.direction === 'out' && fieldsOf(each, common.CommandLong)?.command === SET_MODE,
    );
    expect(orders).not.toEqual([]);
    for (const { bytes } of orders) link.write(bytes);
    const frames = collect(network.frames$);
    for (const { direction, bytes } of recording) if (direction === 'in') inject(bytes);
    expect(frames).toEqual([]);
    await clock.advance(SETTLE_MS);
    expect([copter.mode, vehicle.state.heartbeat.value.mode]).toEqual(['LAND', 'LAND']);

    await vehicle.setMode('GUIDED', signal);
    await clock.until(() => copter.mode === 'GUIDED', SETTLE_MS);
  });
});
