import { embedded } from './rig.js';
import { coveringScenarios } from './scenarios/covering.js';
import { interruptedScenarios } from './scenarios/interrupted.js';
import { keepingScenarios } from './scenarios/keeping.js';

coveringScenarios(embedded);
keepingScenarios(embedded);
interruptedScenarios(embedded);
