import { bench } from '../probe.js';
import { BOOT } from './boot.js';
import { FAILSAFES } from './failsafes.js';
import { FLIGHT } from './flight.js';
import { LAUNCH } from './launch.js';
import { STEERING } from './steering.js';
import { UPLOAD } from './upload.js';

export const SCENARIOS = [...BOOT, ...UPLOAD, ...LAUNCH, ...FLIGHT, ...STEERING, ...FAILSAFES];

export const flyEmbedded = ({ fly, copter, cold, wind }) => fly(bench(copter, { skipBoot: !cold, wind }));
