import { useEffect } from 'preact/hooks';

/** Keeps the screen on, where the browser allows it. */
export function useWakeLock(wanted: boolean): void {
  useEffect(() => {
    if (!wanted || !('wakeLock' in navigator)) return undefined;
    let lock: Promise<WakeLockSentinel | undefined>;
    const acquire = () => void (lock = navigator.wakeLock.request().catch(() => undefined));
    acquire();
    document.addEventListener('visibilitychange', acquire);
    return () => {
      document.removeEventListener('visibilitychange', acquire);
      void lock.then((held) => held?.release());
    };
  }, [wanted]);
}
