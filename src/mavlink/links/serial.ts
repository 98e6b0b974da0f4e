import type { SerialAddress } from './address.js';
import type { Transport } from './reopening-link.js';

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;
/** The send queue keeps to the baud rate, so a backlog of this long means that the port has stalled. */
const MAX_BACKLOG_S = 0.25;

export function serial({ path, baudRate }: SerialAddress): Transport {
  const bytesPerS = baudRate / BITS_PER_BYTE;
  return {
    bytesPerS,
    // An idle port may raise no event when its other end goes.
    reopenWhenQuiet: 'always',
    async connect({ opened, data, failed }) {
      // Loaded late: it is native code, and most runs do without it.
      const { SerialPort } = await import('serialport');
      const port = new SerialPort({ path, baudRate, autoOpen: false })
        .on('data', (bytes: Buffer) => data(path, bytes))
        .on('error', failed)
        .on('close', () => failed('the port was closed or unplugged'));
      const opening = new Promise<void>((resolve) => {
        port.open((error) => {
          if (error) failed(error);
          else opened();
          resolve();
        });
      });
      return {
        write(bytes) {
          if (port.isOpen && port.writableLength <= bytesPerS * MAX_BACKLOG_S) port.write(bytes);
        },
        async close(discard) {
          await opening;
          if (port.isOpen && discard) await new Promise((resolve) => port.flush(resolve));
          if (port.isOpen) await new Promise((resolve) => port.close(resolve));
        },
      };
    },
  };
}
