import { createSwarm } from '../../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../../src/clock.js';
import { crashedDeployScenario } from '../scenarios/crashed-deploy.js';

// Another process cannot share a stepped clock, so the copters run in scaled time here.
crashedDeployScenario((copters) => createSwarm({ scheduler: realTimeScheduler(8), copters, skipBoot: true }));
