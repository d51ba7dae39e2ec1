// Node has CRC-32 but not the Castagnoli variant that Kafka checks. Sixteen tables take sixteen bytes a step.
const TABLES = new Int32Array(16 * 256);
for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0x82f63b78 ^ (crc >>> 1) : crc >>> 1;
  TABLES[byte] = crc;
}
for (let i = 256; i < TABLES.length; i++) TABLES[i] = TABLES[TABLES[i - 256] & 0xff] ^ (TABLES[i - 256] >>> 8);

/** What four bytes add to the checksum, where `after` more bytes follow them in the step. */
const fold = (word: number, after: number): number =>
  TABLES[256 * (after + 3) + (word & 0xff)] ^
  TABLES[256 * (after + 2) + ((word >>> 8) & 0xff)] ^
  TABLES[256 * (after + 1) + ((word >>> 16) & 0xff)] ^
  TABLES[256 * after + (word >>> 24)];

export function crc32c(bytes: Uint8Array): number {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  let crc = -1;
  let i = 0;
  for (; i + 16 <= length; i += 16) {
    const ahead =
      fold(view.getInt32(i + 4, true), 8) ^ fold(view.getInt32(i + 8, true), 4) ^ fold(view.getInt32(i + 12, true), 0);
    crc = ahead ^ fold(crc ^ view.getInt32(i, true), 12);
  }
  for (; i < length; i++) crc = TABLES[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
