import { startSitl } from '../../firmware-sim/sitl.js';
import { deployScenarios } from '../cli/deploy-scenarios.js';

deployScenarios((copters) => startSitl({ copters, speedup: 4 }));
