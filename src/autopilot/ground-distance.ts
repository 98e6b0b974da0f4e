const METRES_PER_DEGREE = 111_195;

interface Place {
  lat: number;
  lon: number;
}

/** Good to half a percent nearby, which is all that a sanity check needs. */
export function groundDistanceM(a: Place, b: Place): number {
  const eastDeg = (((a.lon - b.lon + 540) % 360) - 180) * Math.cos((a.lat * Math.PI) / 180);
  return Math.hypot(a.lat - b.lat, eastDeg) * METRES_PER_DEGREE;
}
