import type { common, Fields } from '../../mavlink/codec.js';
import type { Aircraft } from '../types.js';
import { isRealPlace } from './readings.js';

/** A transponder reports every second, and an autopilot passes on one aircraft at a time. */
const STALE_AFTER_MS = 20_000;
const VALID = { place: 1, altitude: 2, heading: 4, speed: 8, callsign: 16 };

/** The crewed aircraft that any receiver on the network reports. */
export class AircraftReports {
  private readonly byIcao = new Map<number, Aircraft>();

  take(fields: Fields<common.AdsbVehicle>, nowMs: number): void {
    const has = (flags: number): boolean => (fields.flags & flags) === flags;
    const icao = fields.ICAOAddress;
    const place = { lat: fields.lat / 1e7, lon: fields.lon / 1e7 };
    const atMs = nowMs - fields.tslc * 1000;
    if (!has(VALID.place) || !isRealPlace(place) || atMs < (this.byIcao.get(icao)?.atMs ?? -Infinity)) return;
    const speedMps = has(VALID.heading | VALID.speed) ? fields.horVelocity / 100 : 0;
    const course = ((fields.heading / 100) * Math.PI) / 180;
    this.byIcao.set(icao, {
      icao,
      callsign: has(VALID.callsign) ? fields.callsign.replace(/[^ -~]/g, '').trim() : '',
      ...place,
      elevationM: has(VALID.altitude) ? fields.altitude / 1000 : null,
      northMps: speedMps * Math.cos(course),
      eastMps: speedMps * Math.sin(course),
      upMps: fields.verVelocity / 100,
      atMs,
    });
  }

  forgetStale(nowMs: number): void {
    for (const { icao, atMs } of this.byIcao.values()) if (nowMs - atMs > STALE_AFTER_MS) this.byIcao.delete(icao);
  }

  list(): Aircraft[] {
    return [...this.byIcao.values()];
  }
}
