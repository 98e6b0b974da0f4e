// Flies each seed that its parent sends, with the module that its command line names.
const { flySeed } = await import(process.argv[2]);

process.on('message', (seed) => void flySeed(seed).then((flight) => process.send(flight)));
process.send('ready');
