import { Unzip, UnzipInflate } from 'fflate';
import { HoverlineError } from '../../errors.js';
import { LIMITS, megabytes } from '../limits.js';
import { counted, refusal } from '../refusal.js';

/** Deflate expands at most a thousandfold, so no one step unpacks more than about 4 MB. */
const STEP_BYTES = 4096;

const isKml = (name: string) => /\.kml$/i.test(name) && !/(?:^|\/)(?:__MACOSX\/|\._)/.test(name);

/** The KML files in a KMZ. It counts what comes out, since the sizes that an archive states may be false. */
export function unpackKml(bytes: Uint8Array, fileName: string): { name: string; bytes: Uint8Array }[] {
  const files: { name: string; bytes: Uint8Array }[] = [];
  const tooLarge = (excess: string) =>
    refusal('file-too-large', fileName, `${excess}; save only what is needed, as KML`);
  const damaged = () =>
    refusal('file-malformed', fileName, 'the archive is damaged or encrypted; save it again, or as KML');
  let [entries, unpackedBytes, unfinished] = [0, 0, 0];

  const unzip = new Unzip((entry) => {
    if (++entries > LIMITS.archiveEntries)
      throw tooLarge(`it holds more than the limit of ${counted(LIMITS.archiveEntries, 'file')}`);
    if (!isKml(entry.name)) return;
    const chunks: Uint8Array[] = [];
    unfinished++;
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      unpackedBytes += chunk.length;
      if (unpackedBytes > LIMITS.unpackedBytes)
        throw tooLarge(`it unpacks to more than the limit of ${megabytes(LIMITS.unpackedBytes)}`);
      chunks.push(chunk);
      if (!final) return;
      files.push({ name: entry.name, bytes: Buffer.concat(chunks) });
      unfinished--;
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      unzip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof HoverlineError ? error : damaged();
  }
  if (unfinished > 0) throw damaged();
  if (files.length === 0) {
    throw refusal(
      'no-line',
      fileName,
      'the archive holds no KML file; if it is a workbook or a shapefile, save it as CSV or GeoJSON',
    );
  }
  return files;
}
