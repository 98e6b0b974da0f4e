import { expect, it } from 'vitest';
import { parseWind } from '../../src/formats/wind.js';
import { refusalOf } from './support.js';

it.each([
  ['270/6', { fromDeg: 270, speedMps: 6 }],
  ['270/6G9', { fromDeg: 270, speedMps: 6, gustMps: 9 }],
  ['090/10g20KT', { fromDeg: 90, speedMps: 5.14, gustMps: 10.29 }],
  ['360/18kmh', { fromDeg: 0, speedMps: 5 }],
  [' 22.5° / 3.5 m/s', { fromDeg: 22.5, speedMps: 3.5 }],
  ['0/0', { fromDeg: 0, speedMps: 0 }],
])('reads the wind %j', (text, wind) => expect(parseWind(text)).toStrictEqual(wind));

it.each([
  ['270', /is not a wind.*270\/6/],
  ['270/6,5', /is not a wind/],
  ['270/-6', /is not a wind/],
  ['270/6mph', /kt or kmh/],
  ['400/6', /beyond 360°/],
  ['6/270', /the direction comes first/],
  ['270/6G3', /gusts that are slower/],
])('refuses the wind %j', (text, cause) => expect(refusalOf(() => parseWind(text))).toMatch(cause));
