import { real } from '../flight/rig.js';
import { keepingScenarios } from '../flight/scenarios/keeping.js';

keepingScenarios(real);
