import { ardupilotmega, common, minimal, standard, MSG_ID_MAGIC_NUMBER } from 'node-mavlink';
import type { MavLinkPacketRegistry } from 'node-mavlink';

/** Each registry holds only its own dialect. */
const REGISTRY: MavLinkPacketRegistry = {
  ...minimal.REGISTRY,
  ...standard.REGISTRY,
  ...common.REGISTRY,
  ...ardupilotmega.REGISTRY,
};

/** The byte that each message's definition adds to its checksum. */
export const CRC_EXTRA: ReadonlyMap<number, number> = new Map([
  ...Object.entries(MSG_ID_MAGIC_NUMBER).map(([msgid, extra]) => [Number(msgid), extra] as const),
  ...Object.values(REGISTRY).map((type) => [type.MSG_ID, type.MAGIC_NUMBER] as const),
]);

/** Where in its payload each addressed message names its target system. */
export const TARGET_OFFSET: ReadonlyMap<number, number> = new Map(
  Object.values(REGISTRY).flatMap((type) => {
    const field = type.FIELDS.find(({ name }) => name === 'targetSystem' || name === 'target');
    return field ? [[type.MSG_ID, field.offset] as const] : [];
  }),
);

/** Messages that carry a block of raw bytes, which may itself hold frames: file transfers, tunnels, logs. */
export const CARRIERS: ReadonlySet<number> = new Set(
  Object.values(REGISTRY)
    .filter((type) => type.FIELDS.some((field) => field.type === 'uint8_t[]' && field.length > 32))
    .map((type) => type.MSG_ID),
);

/** It carries the key in the clear. */
export const SETUP_SIGNING_ID = common.SetupSigning.MSG_ID;

export function messageName(msgid: number): string {
  return REGISTRY[msgid]?.MSG_NAME ?? `message ${msgid}`;
}
