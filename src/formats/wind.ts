import type { Wind } from '../site/site.js';
import { refusal, shown } from './refusal.js';

const KNOT_MPS = 1852 / 3600;
const KMH_MPS = 1000 / 3600;
const UNITS_MPS = { mps: 1, 'm/s': 1, kt: KNOT_MPS, kts: KNOT_MPS, kn: KNOT_MPS, kmh: KMH_MPS, 'km/h': KMH_MPS };
const FIGURE = String.raw`(\d{1,3}(?:\.\d{1,6})?)`;
const WIND = new RegExp(`^${FIGURE}°? ?/ ?${FIGURE}(?: ?g ?${FIGURE})? ?(${Object.keys(UNITS_MPS).join('|')})?$`);
/** No multicopter flies in more. */
const STRONGEST_MPS = 50;

/** Reads `270/6`, `270/6G9` or `270/12G18kt`. `subject` is the flag or the file that gave it. */
export function parseWind(text: string, subject = 'wind'): Wind {
  const bad = (causeAndRemedy: string) => refusal('bad-wind', subject, `${shown(text)} ${causeAndRemedy}`);
  const [, from, speed, gust, unit = 'mps'] = WIND.exec(text.trim().toLowerCase()) ?? [];
  if (from === undefined) {
    throw bad(
      'is not a wind; give the degrees that it blows from and its m/s, as 270/6, or 270/6G9 with gusts; kt or kmh may follow',
    );
  }
  const inMps = (figure?: string) => Math.round(100 * Number(figure) * UNITS_MPS[unit as keyof typeof UNITS_MPS]) / 100;
  const [speedMps, gustMps] = [inMps(speed), inMps(gust ?? speed)];
  if (Number(from) > 360) throw bad('has a direction beyond 360°; give the degrees that it blows from');
  if (gustMps < speedMps) throw bad('has gusts that are slower than the wind; give their whole speed, as 270/6G9');
  if (gustMps > STRONGEST_MPS) {
    throw bad(`is over the limit of ${STRONGEST_MPS} m/s; the direction comes first, and kt or kmh may follow`);
  }
  return { fromDeg: Number(from) % 360, speedMps, ...(gust !== undefined && { gustMps }) };
}
