import type { Type } from 'avsc';

const SLAB_BYTES = 64 * 1024;

// Records are written straight into a shared slab and handed out as views, which saves an allocation and a copy each.
let slab = Buffer.alloc(0);
let used = 0;

/** The frame, then the value in Avro's binary encoding. */
export function writeRecord(frame: Buffer, type: Type, value: unknown): Buffer {
  let end = type.encode(value, slab, used + frame.length);
  if (end < 0) {
    // avsc answers with the number of bytes that it lacked.
    slab = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, slab.length - end - used));
    used = 0;
    end = type.encode(value, slab, frame.length);
  }
  for (let i = 0; i < frame.length; i++) slab[used + i] = frame[i];
  const record = slab.subarray(used, end);
  used = end;
  return record;
}
