import { real } from '../flight/rig.js';
import { coveringScenarios } from '../flight/scenarios/covering.js';

coveringScenarios(real);
