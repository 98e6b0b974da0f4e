import type { SchedulerLike } from 'rxjs';
import type { Port } from './port.js';
import type { Router } from './router.js';
import type { Broadcaster } from './types.js';
import { CHECKSUM_BYTES, HEADER_V2_BYTES, SIGNATURE_BYTES } from './wire.js';

export function broadcasterOn(port: Port, router: Router, scheduler: SchedulerLike, signed: boolean): Broadcaster {
  return {
    name: port.link.name,
    framingBytes: HEADER_V2_BYTES + CHECKSUM_BYTES + (signed ? SIGNATURE_BYTES : 0),
    isOpen: () => port.isOpen,
    bytesPerS: () => port.broadcastBytesPerS(scheduler.now()),
    send: (message, expiresInMs) =>
      new Promise((resolve) => {
        const expiresAtMs = scheduler.now() + expiresInMs;
        const onSettled = (): void => resolve(port.isOpen && scheduler.now() <= expiresAtMs);
        router.sendOn(port, message, { lane: 'broadcast', expiresInMs, onSettled });
      }),
  };
}
