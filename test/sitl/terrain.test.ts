import { real } from '../flight/rig.js';
import { terrainScenarios } from '../flight/scenarios/terrain.js';

terrainScenarios(real);
