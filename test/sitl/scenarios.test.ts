import { real } from '../flight/rig.js';
import { flightScenarios } from '../flight/scenarios.js';

flightScenarios(real);
