const EMPTY = 0xc15d213aa4d7a795n;

const TABLE = Array.from({ length: 256 }, (_, byte) => {
  let entry = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) entry = (entry >> 1n) ^ (EMPTY & -(entry & 1n));
  return entry;
});

/** CRC-64-AVRO of a schema's Parsing Canonical Form, little-endian. avsc lacks this checksum. */
export function fingerprintOf(canonicalForm: string): Buffer {
  let crc = EMPTY;
  for (const byte of Buffer.from(canonicalForm)) crc = (crc >> 8n) ^ TABLE[Number(crc & 0xffn) ^ byte];
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(crc);
  return bytes;
}
