import { createRequire } from 'node:module';
import type { Encoder } from 'cbor-x';

let loaded: Encoder | undefined;

/** Loaded on first use. A backtest seldom needs it, and loading it on both threads adds about 3% for a small file. */
function cbor(): Encoder {
  if (loaded !== undefined) return loaded;
  const library: typeof import('cbor-x') = createRequire(import.meta.url)('cbor-x');
  loaded = new library.Encoder({ useRecords: false, mapsAsObjects: true, tagUint8Array: false, copyBuffers: true });
  return loaded;
}

const SMALL_BYTES = 8192;

const useBuffer = (buffer: Buffer): void => (cbor() as Encoder & { useBuffer(buffer: Buffer): void }).useBuffer(buffer);

/**
 * CBOR for plain data: objects, arrays, typed arrays and Maps, with every double kept exactly (but -0, read as 0).
 * It writes over `room`, if that is given, and takes four times as much where that is too small.
 */
export function encodeState(state: unknown, room?: Buffer): Buffer {
  if (room) useBuffer(room);
  const bytes = cbor().encode(state);
  // The encoder would keep its buffer for good, and write over it.
  useBuffer(Buffer.allocUnsafeSlow(SMALL_BYTES));
  return bytes;
}

export function decodeState<State>(bytes: Uint8Array): State {
  return cbor().decode(bytes) as State;
}
