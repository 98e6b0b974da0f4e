import { real } from '../flight/rig.js';
import { zoneScenarios } from '../flight/scenarios/zones.js';

zoneScenarios(real);
