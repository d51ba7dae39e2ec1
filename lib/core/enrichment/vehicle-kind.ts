import { canonicalId } from '../../base/geo/canonical-id.ts';
import { hashText } from '../../base/text/hash-text.ts';

const hashes = new Map<string, number>();

/** An operator's word for a kind of vehicle, as its hash, or NaN. `Electric Bike` and `electric_bike` are one kind. */
export function vehicleKindOf(vehicle: string | null): number {
  if (!vehicle) return Number.NaN;
  let hash = hashes.get(vehicle);
  if (hash === undefined) {
    const word = canonicalId(vehicle)
      .toLowerCase()
      .replace(/[\s_-]/g, '');
    hash = word === '' ? Number.NaN : hashText(word);
    if (hashes.size >= 1000) hashes.clear();
    hashes.set(vehicle, hash);
  }
  return hash;
}
