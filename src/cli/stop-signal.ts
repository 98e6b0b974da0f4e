/** Resolves on Ctrl-C, SIGTERM or a closed terminal. The handlers stay, so that a second one cannot cut the exit short. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}
