import { real } from '../flight/rig.js';
import { interruptedScenarios } from '../flight/scenarios/interrupted.js';

interruptedScenarios(real);
