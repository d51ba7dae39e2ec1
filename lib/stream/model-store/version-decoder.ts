import type { VersionInfo } from '../../../schemas/results.ts';
import type { StoredArray, VersionManifest } from '../../../schemas/versions.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { ModelParameters, ParameterArray } from '../../core/models/model.ts';
import { MODEL_NAMES } from '../../core/models/model-table.ts';
import { applyPart, partId } from './array-parts.ts';
import { blankArray, wordsOf } from './parameter-words.ts';

export interface LoadedVersion {
  readonly info: VersionInfo;
  readonly parameters: ModelParameters;
}

/** A version decoded earlier. What a later one shares with it need not be fetched again. */
export interface DecodedBase {
  readonly manifest: VersionManifest;
  readonly parameters: ModelParameters;
}

export function partsNeeded(manifest: VersionManifest, base: DecodedBase | null = null): string[] {
  return [...new Set(manifest.arrays.flatMap((stored) => startOf(stored, base).rest))];
}

/** `partOf` must have all of `partsNeeded`. Each is checked against its id. */
export function decodeVersion(
  manifest: VersionManifest,
  partOf: (id: string) => Uint8Array | null | undefined,
  base: DecodedBase | null = null,
): LoadedVersion {
  const { info } = manifest;
  const model = MODEL_NAMES.find((name) => name === manifest.model);
  if (model === undefined) {
    throw new TripcastError(
      'state',
      `Version ${info.version} is a "${manifest.model}" model. Upgrade tripcast to read it.`,
    );
  }
  const checkedPart = (id: string): Uint8Array => {
    const bytes = partOf(id);
    if (bytes && partId(bytes) === id) return bytes;
    const problem = bytes ? 'is damaged' : 'is missing';
    throw new TripcastError('state', `Part ${id} of version ${info.version} ${problem}. Choose another version.`);
  };
  const arrays = manifest.arrays.map((stored) => [stored.name, decodeArray(stored, checkedPart, base)]);
  return { info, parameters: { model, head: JSON.parse(manifest.head), arrays: Object.fromEntries(arrays) } };
}

function decodeArray(stored: StoredArray, partOf: (id: string) => Uint8Array, base: DecodedBase | null) {
  const { from, rest } = startOf(stored, base);
  if (from !== null && rest.length === 0) return from;
  const { array, words } = blankArray(stored);
  if (from !== null) words.set(wordsOf(from));
  for (const id of rest) applyPart(words, partOf(id));
  return array;
}

/** The base's array, if its parts are the first of this one's, and the parts that are left to apply. */
function startOf(
  stored: StoredArray,
  base: DecodedBase | null,
): { from: ParameterArray | null; rest: readonly string[] } {
  const earlier = base?.manifest.arrays.find(({ name }) => name === stored.name);
  const alike = earlier?.element === stored.element && earlier.length === stored.length;
  return base && alike && earlier.parts.every((id, i) => id === stored.parts[i])
    ? { from: base.parameters.arrays[stored.name], rest: stored.parts.slice(earlier.parts.length) }
    : { from: null, rest: stored.parts };
}
