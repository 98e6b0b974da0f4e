import type { MavLinkData, MavLinkDataConstructor, MavLinkPacketField } from 'node-mavlink';
import { DESERIALIZERS, SERIALIZERS } from 'node-mavlink/dist/lib/serialization.js';
import { CRC_EXTRA, TARGET_OFFSET } from './dialect.js';
import type { Signer } from './signing.js';
import type { Frame, Message } from './types.js';
import {
  checksum,
  CHECKSUM_BYTES,
  FLAG_SIGNED,
  HEADER_V1_BYTES,
  HEADER_V2_BYTES,
  MAX_PAYLOAD_BYTES,
  SIGNATURE_BYTES,
  START_V2,
} from './wire.js';

export { ardupilotmega, common, minimal, standard } from 'node-mavlink';
export { messageName } from './dialect.js';

export type MessageType<T extends MavLinkData> = MavLinkDataConstructor<T>;

/** A message's fields. Enums are plain numbers, as the wire may hold any, and COMMAND_LONG's `_param1` is `param1`. */
export type Fields<T> = {
  [Key in keyof T as Key extends `_${infer Name}` ? Name : Key]: T[Key] extends number ? number : T[Key];
};

interface Field {
  name: string;
  offset: number;
  length: number;
  isValid(value: unknown): boolean;
  read(bytes: Buffer, offset: number, length: number): unknown;
  write(value: unknown, bytes: Buffer, offset: number, length: number): void;
}

interface Layout {
  fields: Field[];
  byName: Map<string, Field>;
}

const layouts = new Map<MessageType<MavLinkData>, Layout>();

function layoutOf(type: MessageType<MavLinkData>): Layout {
  let layout = layouts.get(type);
  if (!layout) {
    const fields = type.FIELDS.map((field) => ({
      name: field.name.replace(/^_/, ''),
      offset: field.offset,
      length: field.length,
      isValid: validatorOf(field),
      read: (DESERIALIZERS as Record<string, Field['read']>)[field.type]!,
      write: (SERIALIZERS as Record<string, Field['write']>)[field.type]!,
    }));
    layout = { fields, byName: new Map(fields.map((field) => [field.name, field])) };
    layouts.set(type, layout);
  }
  return layout;
}

function validatorOf({ type, length, size }: MavLinkPacketField): (value: unknown) => boolean {
  if (type === 'char[]') return (value) => typeof value === 'string' && value.length <= length;
  const isElement = numberValidator(type.replace('[]', ''), size * 8);
  if (!type.endsWith('[]')) return isElement;
  return (value) => Array.isArray(value) && value.length <= length && value.every(isElement);
}

function numberValidator(type: string, bits: number): (value: unknown) => boolean {
  if (type === 'float') return (value) => typeof value === 'number' && Number.isFinite(Math.fround(value));
  if (type === 'double') return Number.isFinite;
  if (bits === 64) return (value) => typeof value === 'bigint';
  const least = type.startsWith('int') ? -(2 ** (bits - 1)) : 0;
  const limit = least + 2 ** bits;
  return (value) => typeof value === 'number' && Number.isInteger(value) && value >= least && value < limit;
}

/** Fields that are left out are 0. Throws for an unknown name, and for a value that its field cannot hold. */
export function build<T extends MavLinkData>(type: MessageType<T>, values: Partial<Fields<NoInfer<T>>>): Message {
  const { byName } = layoutOf(type);
  const payload = Buffer.allocUnsafe(type.PAYLOAD_LENGTH).fill(0);
  for (const name in values as object) {
    const field = byName.get(name);
    const value = (values as Record<string, unknown>)[name];
    if (!field) throw new TypeError(`${type.MSG_NAME} has no field ${name}`);
    if (!field.isValid(value)) {
      // An array may be a signing key.
      throw new RangeError(`${type.MSG_NAME}.${name} cannot hold ${Array.isArray(value) ? 'that' : String(value)}`);
    }
    field.write(value, payload, field.offset, field.length);
  }
  return { msgid: type.MSG_ID, payload };
}

export interface Sender {
  sysid: number;
  compid: number;
  /** Taken modulo 256. */
  seq: number;
  signer?: Signer | undefined;
  /** Tells a sender's signed streams apart. */
  linkId?: number;
}

/** A MAVLink 2 frame. */
export function encode({ msgid, payload }: Message, { sysid, compid, seq, signer, linkId }: Sender): Buffer {
  const crcExtra = CRC_EXTRA.get(msgid);
  if (crcExtra === undefined) throw new TypeError(`No dialect defines message ${msgid}`);
  let length = payload.length;
  while (length > 1 && payload[length - 1] === 0) length--;
  const end = HEADER_V2_BYTES + length;
  const bytes = Buffer.allocUnsafe(end + CHECKSUM_BYTES + (signer ? SIGNATURE_BYTES : 0));
  bytes[0] = START_V2;
  bytes[1] = length;
  bytes[2] = signer ? FLAG_SIGNED : 0;
  bytes[3] = 0;
  bytes[4] = seq;
  bytes[5] = sysid;
  bytes[6] = compid;
  bytes.writeUIntLE(msgid, 7, 3);
  for (let at = 0; at < length; at++) bytes[HEADER_V2_BYTES + at] = payload[at]!;
  bytes.writeUInt16LE(checksum(bytes, 1, end, crcExtra), end);
  signer?.sign(bytes, linkId);
  return bytes;
}

const payloadStart = (frame: Frame): number => (frame.version === 2 ? HEADER_V2_BYTES : HEADER_V1_BYTES);

/** MAVLink 2 cuts trailing zeros off a payload; they are put back here. */
const padded = Buffer.alloc(MAX_PAYLOAD_BYTES);

/** The frame's fields, or undefined, at the cost of one comparison, if it is another message. Floats may be NaN. */
export function decode<T extends MavLinkData>(frame: Frame, type: MessageType<T>): Fields<T> | undefined {
  if (frame.msgid !== type.MSG_ID) return undefined;
  const { bytes } = frame;
  const start = payloadStart(frame);
  const length = bytes[1]!;
  for (let at = 0; at < type.PAYLOAD_LENGTH; at++) padded[at] = at < length ? bytes[start + at]! : 0;
  const values: Record<string, unknown> = {};
  for (const field of layoutOf(type).fields) values[field.name] = field.read(padded, field.offset, field.length);
  return values as Fields<T>;
}

/** The system that a frame is addressed to: 0 for all, undefined for a message that names none. */
export function targetSystemOf(frame: Frame): number | undefined {
  const offset = TARGET_OFFSET.get(frame.msgid);
  if (offset === undefined) return undefined;
  return offset < frame.bytes[1]! ? frame.bytes[payloadStart(frame) + offset] : 0;
}
