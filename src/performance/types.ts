export interface Airframe {
  climbMps: number;
  cruiseMps: number;
  descentMps: number;
  /** Over the last 10 m. */
  landMps: number;
  accelerationMps2: number;
  climbWhPerM: number;
  cruiseWhPerM: number;
  /** Also the cost of descending. */
  hoverW: number;
  capacityWh: number;
}
