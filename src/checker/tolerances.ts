// Room for rounding and for a different map projection, and for nothing else.

/** MAVLink carries positions to about a centimetre. */
export const POSITION_TOLERANCE_M = 0.05;
/** For the height over what lies beside a track. */
export const SIDE_TOLERANCE_M = 0.5;
export const SPEED_TOLERANCE_MPS = 0.05;
/** North on two maps of one site differs by up to this, and so does the wind's direction. */
export const NORTH_TOLERANCE_DEG = 0.5;
export const TIME_TOLERANCE_S = 0.5;
/** As a share of the energy that a flight takes. */
export const ENERGY_TOLERANCE = 0.001;

export const metres = (value: number): string => `${value.toFixed(2)} m`;
export const seconds = (value: number): string => `${value.toFixed(1)} s`;
export const speed = (value: number): string => `${value.toFixed(1)} m/s`;
export const wattHours = (value: number): string => `${value.toFixed(2)} Wh`;
