// Room for rounding and for a different map projection, and for nothing else.

/** MAVLink carries positions to about a centimetre. */
export const POSITION_TOLERANCE_M = 0.05;
export const TIME_TOLERANCE_S = 0.5;
/** As a share of the energy that a flight takes. */
export const ENERGY_TOLERANCE = 0.001;

export const metres = (value: number): string => `${value.toFixed(2)} m`;
export const seconds = (value: number): string => `${value.toFixed(1)} s`;
export const wattHours = (value: number): string => `${value.toFixed(2)} Wh`;
