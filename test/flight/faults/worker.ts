// Flies each seed that its parent sends.
import { flyWithFaults } from './fly.js';

process.on('message', (seed) => void flyWithFaults(seed).then((flight) => process.send(flight)));
process.send('ready');
