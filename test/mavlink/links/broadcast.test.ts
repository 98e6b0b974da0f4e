import { expect, it } from 'vitest';
import { isOn, subnetsReachedBy } from '../../../src/mavlink/links/broadcast.js';

const WIFI = { address: '192.168.4.2', netmask: '255.255.255.0' };
const WIDE = { address: '10.0.1.7', netmask: '255.255.0.0' };
const TUNNEL = { address: '10.9.0.1', netmask: '255.255.255.255' };

it.each([
  ['192.168.4.255', [WIFI]],
  ['10.0.255.255', [WIDE]],
  ['255.255.255.255', [WIFI, WIDE, TUNNEL]],
  ['10.0.1.255', []],
  ['10.9.0.1', []],
])('knows which networks %s is the broadcast address of', (target, reached) => {
  expect(subnetsReachedBy(target, [WIFI, WIDE, TUNNEL])).toEqual(reached);
});

it('tells a host of that network from any other', () => {
  expect(['192.168.4.1', '192.168.5.1'].map((host) => isOn(host, WIFI))).toEqual([true, false]);
});
