import type { Rover } from '../types.js';

const STEPS_PER_MINUTE = 100_000;

function degreesAndMinutes(angleDeg: number, degreeDigits: number, [positive, negative]: string): string {
  // Rounded first, so that 59.999999 minutes carry into the degrees.
  const minutes = Math.round(Math.abs(angleDeg) * 60 * STEPS_PER_MINUTE) / STEPS_PER_MINUTE;
  const degrees = String(Math.floor(minutes / 60)).padStart(degreeDigits, '0');
  return `${degrees}${(minutes % 60).toFixed(5).padStart(8, '0')},${angleDeg < 0 ? negative : positive}`;
}

/** NMEA's position sentence, with no line end. A caster wants only the place, so the quality is a nominal plain fix. */
export function ggaSentence({ lat, lon, elevationM }: Rover, nowMs: number): string {
  const time = new Date(nowMs).toISOString().slice(11, 22).replaceAll(':', '');
  const place = `${degreesAndMinutes(lat, 2, 'NS')},${degreesAndMinutes(lon, 3, 'EW')}`;
  const body = `GPGGA,${time},${place},1,12,1.0,${(elevationM ?? 0).toFixed(1)},M,0.0,M,,`;
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}`;
}
