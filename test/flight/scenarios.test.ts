import { embedded } from './rig.js';
import { coveringScenarios } from './scenarios/covering.js';
import { interruptedScenarios } from './scenarios/interrupted.js';
import { keepingScenarios } from './scenarios/keeping.js';
import { terrainScenarios } from './scenarios/terrain.js';
import { zoneScenarios } from './scenarios/zones.js';

coveringScenarios(embedded);
keepingScenarios(embedded);
interruptedScenarios(embedded);
zoneScenarios(embedded);
terrainScenarios(embedded);
