import { HoverlineError, messageOf } from '../../errors.js';

interface Cause {
  /** Tried on the error's code and message, since serialport gives only a message. */
  pattern: RegExp;
  code: string;
  advice: string;
  fatal: boolean;
}

const CAUSES: Cause[] = [
  {
    pattern: /EADDRINUSE|cannot lock port|resource busy|access denied/i,
    code: 'link-in-use',
    advice: 'the port is already in use. Close the program that holds it, or have that program forward to another port',
    fatal: true,
  },
  {
    pattern: /send EACCES/,
    code: 'link-denied',
    advice:
      "sending there is not allowed. Check the firewall, and that a broadcast address is that of this computer's network",
    fatal: false,
  },
  {
    pattern: /EACCES|permission denied/i,
    code: 'link-denied',
    advice: 'permission was denied. For a serial port, join its group (often dialout); else try a port above 1023',
    fatal: true,
  },
  {
    pattern: /EADDRNOTAVAIL/,
    code: 'link-not-found',
    advice: 'this computer has no such address. Listen on one of its own, or on 0.0.0.0',
    fatal: true,
  },
  {
    pattern: /ENOTFOUND/,
    code: 'link-not-found',
    advice: 'there is no such host. Check its name, or give its IP address',
    fatal: true,
  },
  {
    pattern: /no such file|file not found/i,
    code: 'link-not-found',
    advice: 'there is no such device. Plug the radio in, or check its name',
    fatal: true,
  },
  {
    pattern: /inappropriate ioctl|is a directory/i,
    code: 'link-not-found',
    advice: 'it is not a serial port. Check its name',
    fatal: true,
  },
  {
    pattern: /ECONNREFUSED/,
    code: 'link-down',
    advice: 'nothing is listening there. Start the vehicle or router; the link keeps trying',
    fatal: false,
  },
];

export function explainLinkError(name: string, cause: unknown): { error: HoverlineError; fatal: boolean } {
  const text = `${(cause as NodeJS.ErrnoException | undefined)?.code ?? ''} ${messageOf(cause)}`;
  const known = CAUSES.find(({ pattern }) => pattern.test(text));
  const advice = known?.advice ?? `${messageOf(cause).split('\n')[0]}. Check the far end; the link keeps trying`;
  return {
    error: new HoverlineError(known?.code ?? 'link-down', `Link ${name}: ${advice}.`),
    fatal: known?.fatal ?? false,
  };
}
