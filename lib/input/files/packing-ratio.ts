import { inputError } from '../input-error.ts';
import { MAX_PACKING_RATIO, PACKING_GRACE_BYTES } from '../limits.ts';

export function refuseBomb(name: string, packedBytes: number, unpackedBytes: number): void {
  if (unpackedBytes <= Math.max(PACKING_GRACE_BYTES, packedBytes * MAX_PACKING_RATIO)) return;
  throw inputError(
    name,
    `it unpacks to more than ${MAX_PACKING_RATIO} times its size, which is the limit. If you trust it, unpack it first.`,
  );
}
