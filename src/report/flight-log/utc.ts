/** Gives the time of a moment that is counted from the start of the recording. */
export type Utc = (atS: number) => string;

/** To the second. */
export const utcFrom =
  (startMs: number): Utc =>
  (atS) =>
    new Date(startMs + atS * 1000).toISOString().replace(/\.\d+Z$/, 'Z');

/** As 14:05:09. */
export const timeOfDay = (utc: string): string => utc.slice(-9, -1);
