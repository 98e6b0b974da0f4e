import { bench } from '../probe.js';
import { BATTERY } from './battery.js';
import { BOOT } from './boot.js';
import { FAILSAFES } from './failsafes.js';
import { FENCE } from './fence.js';
import { FLIGHT } from './flight.js';
import { GUIDED } from './guided.js';
import { LAUNCH } from './launch.js';
import { POSITION } from './position.js';
import { RETURNING } from './returning.js';
import { STEERING } from './steering.js';
import { TERRAIN } from './terrain.js';
import { UPLOAD } from './upload.js';
import { WIND } from './wind.js';

export const SCENARIOS = [
  ...BOOT,
  ...UPLOAD,
  ...LAUNCH,
  ...FLIGHT,
  ...STEERING,
  ...GUIDED,
  ...FAILSAFES,
  ...BATTERY,
  ...POSITION,
  ...RETURNING,
  ...FENCE,
  ...TERRAIN,
  ...WIND,
];

export const flyEmbedded = ({ fly, copter, cold, world }) => fly(bench(copter, { skipBoot: !cold, ...world }));
