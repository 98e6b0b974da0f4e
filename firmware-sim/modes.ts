import type { ModeName } from './types.js';

export const MODE_NUMBERS: Record<ModeName, number> = {
  STABILIZE: 0,
  ALT_HOLD: 2,
  AUTO: 3,
  GUIDED: 4,
  LOITER: 5,
  RTL: 6,
  LAND: 9,
  POSHOLD: 16,
  BRAKE: 17,
  SMART_RTL: 21,
  AUTO_RTL: 27,
};

export function modeNamed(modeNumber: number): ModeName | undefined {
  return (Object.keys(MODE_NUMBERS) as ModeName[]).find((name) => MODE_NUMBERS[name] === modeNumber);
}
