/** MAV_CMD. */
export const COMMAND = {
  rtl: 20,
  land: 21,
  takeoff: 22,
  setMode: 176,
  setHome: 179,
  returnPathStart: 188,
  landStart: 189,
  reposition: 192,
  pauseContinue: 193,
  setMissionCurrent: 224,
  missionStart: 300,
  armDisarm: 400,
  runPrearmChecks: 401,
  getHome: 410,
  setMessageInterval: 511,
  requestMessage: 512,
  requestCapabilities: 520,
  resetBattery: 42651,
} as const;

/** In DO_REPOSITION's second parameter. */
export const REPOSITION_CHANGES_MODE = 1;
