import { embedded } from './rig.js';
import { flightScenarios } from './scenarios.js';

flightScenarios(embedded);
