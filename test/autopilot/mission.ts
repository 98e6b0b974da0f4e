export const PAD = { lat: 47, lon: 8 };
export const CONTEXT = { expected: {}, altitudeM: 30, ceilingM: 120 };
export const ITEM = { takeoff: 1, shortHold: 2, longHold: 3, land: 4 };
export const SHORT_HOLD_S = 20;

const item = (command, param1, altitudeM) => ({ command, frame: 3, params: [param1, 0, 0, 0], ...PAD, altitudeM });

/** Straight up from the pad, two holds, and down. */
export const MISSION = [item(16, 0, 0), item(22, 0, 5), item(19, SHORT_HOLD_S, 5), item(19, 300, 5), item(21, 0, 0)];
