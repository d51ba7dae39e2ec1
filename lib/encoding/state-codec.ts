import { Encoder } from 'cbor-x';

const cbor = new Encoder({ useRecords: false, mapsAsObjects: true, tagUint8Array: false, copyBuffers: true });

/** CBOR for plain data: objects, arrays, typed arrays and Maps, with every double kept exactly (but -0, read as 0). */
export function encodeState(state: unknown): Buffer {
  const bytes = cbor.encode(state);
  // The encoder would keep its buffer, up to four times a snapshot's size, for good, and write over it.
  (cbor as Encoder & { useBuffer(buffer: Buffer): void }).useBuffer(Buffer.allocUnsafeSlow(8192));
  return bytes;
}

export function decodeState<State>(bytes: Uint8Array): State {
  return cbor.decode(bytes) as State;
}
