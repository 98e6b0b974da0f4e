import { Observable, takeUntil, timer, type SchedulerLike } from 'rxjs';
import type { CasterAddress } from '../address.js';
import { LIMITS } from '../limits.js';
import { request } from './request.js';

/** In a row `STR;mountpoint;…`. */
const NMEA_COLUMN = 11;

/** Whether the mountpoint's row asks for the client's position. Gives nothing if there is no such row to be read. */
export function asksForPosition(caster: CasterAddress, version: 1 | 2, scheduler: SchedulerLike): Observable<boolean> {
  return new Observable<boolean>((subscriber) => {
    let unfinishedRow = '';
    // With no login: where an account may be used once, a second use could end the stream.
    const socket = request(caster, { version, mountpoint: '' }, (part) => {
      if (part.kind !== 'body') return;
      const rows = (unfinishedRow + part.bytes.toString('latin1')).split('\n');
      unfinishedRow = rows.pop()!.slice(0, LIMITS.caster.longestLineBytes);
      const row = rows.find((each) => each.startsWith(`STR;${caster.mountpoint};`));
      if (row) subscriber.next(row.split(';')[NMEA_COLUMN] === '1');
      if (row || rows.some((each) => each.startsWith('ENDSOURCETABLE'))) subscriber.complete();
    });
    for (const event of ['error', 'close']) socket.on(event, () => subscriber.complete());
    return () => socket.destroy();
  }).pipe(takeUntil(timer(LIMITS.caster.tableS * 1000, scheduler)));
}
