import { startSitl } from '../../firmware-sim/sitl.js';
import { real } from '../flight/rig.js';
import { crashedDeployScenario } from '../flight/scenarios/crashed-deploy.js';
import { failsafeScenarios } from '../flight/scenarios/failsafes.js';

failsafeScenarios(real);
crashedDeployScenario((copters) => startSitl({ copters, speedup: 4 }));
