// The bytes before an Avro record that say which schema wrote it. A frame's hex text is that schema's key.

const SINGLE_OBJECT_BYTES = 10;
const CONFLUENT_BYTES = 5;

/** Avro's single-object encoding: C3 01 and the schema's fingerprint. */
export function singleObjectFrame(fingerprint: Buffer): Buffer {
  return Buffer.concat([Buffer.of(0xc3, 0x01), fingerprint]);
}

/** Confluent's: 00 and the registry's id, big-endian. */
export function confluentFrame(registryId: number): Buffer {
  const frame = Buffer.alloc(CONFLUENT_BYTES);
  frame.writeUInt32BE(registryId, 1);
  return frame;
}

/** The length of the frame that a record starts with; 0 if it has none. */
export function frameLength(record: Buffer): number {
  if (record[0] === 0xc3 && record[1] === 0x01 && record.length >= SINGLE_OBJECT_BYTES) return SINGLE_OBJECT_BYTES;
  return record[0] === 0 && record.length >= CONFLUENT_BYTES ? CONFLUENT_BYTES : 0;
}

export function registryIdOf(record: Buffer): number | null {
  return frameLength(record) === CONFLUENT_BYTES ? record.readUInt32BE(1) : null;
}

export function frameKey(record: Buffer): string {
  return record.toString('hex', 0, frameLength(record));
}

/** A plain loop: for ten bytes, Buffer's own comparison costs more in checks than in comparing. */
export function hasFrame(record: Buffer, frame: Buffer): boolean {
  for (let i = frame.length - 1; i >= 0; i--) if (record[i] !== frame[i]) return false;
  return true;
}
