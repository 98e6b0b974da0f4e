import { log } from './output.js';

/** Resolves on the first of these signals. The handlers stay, so that a second one cannot cut the exit short. */
export function stopSignal(signals = ['SIGINT', 'SIGTERM', 'SIGHUP']): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of signals) process.on(signal, () => resolve());
  });
}

/** By default a closed terminal ends a process and Ctrl-Z freezes it. Neither may happen to a station. */
export function outliveTerminal(): void {
  process.on('SIGHUP', () => undefined);
  if (process.platform === 'win32') return;
  process.on('SIGTSTP', () => log('Ctrl-Z is ignored: a suspended station would watch nothing.'));
}
