import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';

const MAX_UNPACKED_MIB = 32;
const MAX_UNPACKED_BYTES = MAX_UNPACKED_MIB * 1024 * 1024;
/** Kafka's Java producer wraps snappy blocks in this framing; librdkafka sends one bare block. */
const XERIAL_MAGIC = Buffer.from('82534e4150505900', 'hex');
const XERIAL_HEADER_BYTES = 16;

// Each codec is loaded when another producer first uses it.
const load = createRequire(import.meta.url);
const tooLarge = (): Error => new Error(`it unpacks to more than ${MAX_UNPACKED_MIB} MiB`);

/** `codec` is the number in a batch's attributes. */
export function decompress(codec: number, bytes: Buffer): Buffer {
  if (codec === 0) return bytes;
  const unpack = [gzip, snappy, lz4, zstd][codec - 1];
  if (!unpack) throw new Error(`its compression (${codec}) is unknown`);
  const pieces: Uint8Array[] = [];
  let size = 0;
  unpack(bytes, (piece) => {
    size += piece.length;
    if (size > MAX_UNPACKED_BYTES) throw tooLarge();
    pieces.push(piece);
  });
  return Buffer.concat(pieces);
}

type Emit = (piece: Uint8Array) => void;

function gzip(bytes: Buffer, emit: Emit): void {
  try {
    emit(gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES }));
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error;
  }
}

function snappy(bytes: Buffer, emit: Emit): void {
  const unpack = (block: Buffer): void => emit(load('snappyjs').uncompress(block, MAX_UNPACKED_BYTES));
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    unpack(bytes);
    return;
  }
  for (let start = XERIAL_HEADER_BYTES; start < bytes.length; ) {
    const end = start + 4 + bytes.readUInt32BE(start);
    unpack(bytes.subarray(start + 4, end));
    start = end;
  }
}

function lz4(bytes: Buffer, emit: Emit): void {
  const { decompressBound, decompressFrame } = load('lz4js');
  const room = Buffer.allocUnsafe(Math.min(decompressBound(bytes), MAX_UNPACKED_BYTES));
  const size = decompressFrame(bytes, room);
  if (size > room.length) throw tooLarge();
  emit(room.subarray(0, size));
}

function zstd(bytes: Buffer, emit: Emit): void {
  const { Decompress }: typeof import('fzstd') = load('fzstd');
  new Decompress(emit).push(bytes, true);
}
