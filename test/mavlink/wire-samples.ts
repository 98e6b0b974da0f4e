import { MavLinkProtocolV1, minimal, x25crc } from 'node-mavlink';

/** A frame of an id that no dialect defines, with the checksum that some definition would give it. */
export function unknownFrame({ sysid = 1, seq = 0, payload = Buffer.from([1, 2, 3]) } = {}) {
  const header = Buffer.from([0xfd, payload.length, 0, 0, seq, sysid, 1, 0x31, 0xd4, 0]);
  const bytes = Buffer.concat([header, payload, Buffer.alloc(2)]);
  bytes.writeUInt16LE(x25crc(bytes, 1, 2, 77), bytes.length - 2);
  return bytes;
}

export function version1Heartbeat(sysid) {
  const heartbeat = Object.assign(new minimal.Heartbeat(), { type: 2, autopilot: 3, baseMode: 0, systemStatus: 3 });
  return new MavLinkProtocolV1(sysid, 1).serialize(heartbeat, 9);
}

/** Cuts bytes into pieces of the given sizes, in turn. */
export function chunked(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}
