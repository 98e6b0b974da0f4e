import { describe, expect, it } from 'vitest';
import { parseLinkAddress } from '../../../src/mavlink/links/address.js';

describe('link addresses', () => {
  it.each([
    ['udpin:0.0.0.0:14550', 'udp-in', '0.0.0.0'],
    ['udp:127.0.0.1:14550', 'udp-in', '127.0.0.1'],
    ['127.0.0.1:14550', 'udp-in', '127.0.0.1'],
    ['localhost:14550', 'udp-in', 'localhost'],
    ['[::1]:14550', 'udp-in', '::1'],
    ['udpbcast:10.0.0.255:14550', 'udp-out', '10.0.0.255'],
    ['udpin://:14550', 'udp-in', '0.0.0.0'],
    ['udp://:14550', 'udp-in', '0.0.0.0'],
    ['udpout:tablet.local:14550', 'udp-out', 'tablet.local'],
    ['udpout://[::1]:14550', 'udp-out', '::1'],
    [' TCP:localhost:14550 ', 'tcp-out', 'localhost'],
    ['tcpout://10.0.0.2:14550', 'tcp-out', '10.0.0.2'],
    ['tcpin:0.0.0.0:14550', 'tcp-in', '0.0.0.0'],
    ['tcpin://127.0.0.1:14550', 'tcp-in', '127.0.0.1'],
  ])('reads %s', (address, kind, host) => {
    expect(parseLinkAddress(address)).toEqual({ kind, host, port: 14550 });
  });

  it('calls a bare address when it is an output, as MAVProxy does', () => {
    expect(parseLinkAddress('127.0.0.1:14550', 'out')).toEqual({ kind: 'udp-out', host: '127.0.0.1', port: 14550 });
  });

  it.each([
    ['/dev/ttyUSB0,115200', '/dev/ttyUSB0', 115200],
    ['/dev/ttyACM0', '/dev/ttyACM0', 57600],
    ['/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0', '/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0', 57600],
    ['COM3', 'COM3', 57600],
    ['com12,9600', 'com12', 9600],
    ['\\\\.\\COM12', '\\\\.\\COM12', 57600],
    ['serial:///dev/ttyUSB0:921600', '/dev/ttyUSB0', 921600],
    ['serial://COM3:115200', 'COM3', 115200],
  ])('reads %s', (address, path, baudRate) => {
    expect(parseLinkAddress(address)).toEqual({ kind: 'serial', path, baudRate });
  });

  it.each([
    ['', /kind is unknown/],
    ['14550', /kind is unknown/],
    ['127.0.0.1:0', /port must/],
    ['constructor:a:1', /kind is unknown/],
    ['udpin:14550', /host and a port/],
    ['udpin:0.0.0.0:70000', /port must/],
    ['udpin:0.0.0.0:1e3', /port must/],
    ['udpout://:14550', /host to call/],
    ['/dev/ttyUSB0,fast', /baud rate/],
    ['/dev/ttyUSB0,0', /baud rate/],
    ['serial://', /no device/],
    ['/dev/a\n\x1b[2J', /^Link "\/dev\/a\\n\\u001b\[2J": it holds a control/],
  ])('refuses %j', (address, reason) => {
    expect(() => parseLinkAddress(address)).toThrow(reason);
  });
});
