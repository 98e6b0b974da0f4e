// ArduCopter parameters that change what a failsafe does. With none of them, a drone is stock.
const ACTION = { land: 1, rtl: 2, returnPath: 6 };
const FS_OPTIONS = { stock: 16, continueInAuto: 2 };

export const LOW_FRACTION = 0.15;
const CRITICAL_FRACTION = 0.08;

export const RADIO_RETURN_PATH = { FS_THR_ENABLE: ACTION.returnPath };

/** It flies on in its mission, so it acts only on a drone that is stopped or giving way. */
export const stationFailsafe = (byReturnPath) => ({
  FS_GCS_ENABLE: byReturnPath ? ACTION.returnPath : 1,
  FS_OPTIONS: FS_OPTIONS.stock | FS_OPTIONS.continueInAuto,
});

export const batteryFailsafe = (capacityMah, lowAction: keyof typeof ACTION) => ({
  BATT_LOW_MAH: LOW_FRACTION * capacityMah,
  BATT_CRT_MAH: CRITICAL_FRACTION * capacityMah,
  BATT_FS_LOW_ACT: ACTION[lowAction],
  BATT_FS_CRT_ACT: ACTION.land,
});
