const [CLEAR, END, FIRST_FREE] = [256, 257, 258];
const MOST_CODES = 4096;

/**
 * TIFF's LZW, up to `size` bytes of it. The geotiff package's own is many times slower, and unpacks without limit.
 * Each code stands for a run that is in the output already, so the table holds only where that is.
 */
export function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  const starts = new Int32Array(MOST_CODES);
  const lengths = new Int32Array(MOST_CODES);
  let [filled, read, pending, pendingBits] = [0, 0, 0, 0];
  let [free, codeBits, lastLength] = [FIRST_FREE, 9, 0];
  while (filled < size) {
    for (; pendingBits < codeBits && read < packed.length; pendingBits += 8) pending = (pending << 8) | packed[read++]!;
    if (pendingBits < codeBits) break;
    pendingBits -= codeBits;
    const code = (pending >>> pendingBits) & ((1 << codeBits) - 1);
    if (code === CLEAR) {
      [free, codeBits, lastLength] = [FIRST_FREE, 9, 0];
      continue;
    }
    if (lastLength > 0 && free < MOST_CODES) {
      starts[free] = filled - lastLength;
      lengths[free++] = lastLength + 1;
      if (free + 1 === 1 << codeBits && free + 1 < MOST_CODES) codeBits++;
    }
    if (code === END || code >= free) break;
    if (code < CLEAR) {
      bytes[filled++] = code;
      lastLength = 1;
      continue;
    }
    lastLength = Math.min(lengths[code]!, size - filled);
    for (let from = starts[code]!, until = filled + lastLength; filled < until;) bytes[filled++] = bytes[from++]!;
  }
  return bytes.subarray(0, filled);
}
