import type { VersionInfo } from '../../../schemas/results.ts';
import type { StoredArray, VersionManifest } from '../../../schemas/versions.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import type { ModelParameters, ParameterArray } from '../../core/models/model.ts';
import { MODEL_NAMES, type ModelName } from '../../core/models/model-table.ts';
import { isTreeArray } from '../../core/models/stored-parts.ts';
import { applyPart, checkPartFormat, indexesIn, partId } from './array-parts.ts';
import { blankArray } from './parameter-words.ts';

export interface LoadedVersion {
  readonly info: VersionInfo;
  readonly parameters: ModelParameters;
}

/** A manifest with all of its parts, each checked against its id. */
export interface GatheredVersion {
  readonly manifest: VersionManifest;
  readonly model: ModelName;
  readonly parts: ReadonlyMap<string, Uint8Array>;
}

export interface DecodedVersion extends GatheredVersion {
  readonly loaded: LoadedVersion;
}

type PartSource = (id: string) => Uint8Array | null | undefined;

export function partsNamed(manifest: VersionManifest): Set<string> {
  const ids = new Set<string>();
  for (const { parts } of manifest.arrays) for (const id of parts) ids.add(id);
  return ids;
}

/** `partOf` is asked only for the parts that `earlier` lacks. */
export function gatherVersion(
  manifest: VersionManifest,
  partOf: PartSource,
  earlier: GatheredVersion | null = null,
): GatheredVersion {
  const { version } = manifest.info;
  const model = MODEL_NAMES.find((name) => name === manifest.model);
  if (model === undefined) {
    throw new TripcastError('state', `Version ${version} is a "${manifest.model}" model. Upgrade tripcast to read it.`);
  }
  const checkedPart = (id: string): Uint8Array => {
    const bytes = partOf(id);
    if (!bytes || partId(bytes) !== id) {
      const problem = bytes ? 'is damaged' : 'is missing';
      throw new TripcastError('state', `Part ${id} of version ${version} ${problem}. Choose another version.`);
    }
    checkPartFormat(bytes);
    return bytes;
  };
  const parts = new Map([...partsNamed(manifest)].map((id) => [id, earlier?.parts.get(id) ?? checkedPart(id)]));
  return { manifest, model, parts };
}

/** Writes what has changed into the arrays of `replaced`, which must not be used again. */
export function decodeOver(version: GatheredVersion, replaced: DecodedVersion | null): DecodedVersion {
  const { manifest, model } = version;
  const head = JSON.parse(manifest.head);
  const arrays = manifest.arrays.map((stored) => [
    stored.name,
    (replaced && overwritten(stored, version, replaced)) ?? written(blankArray(stored), bytesOf(stored.parts, version)),
  ]);
  return {
    ...version,
    loaded: { info: manifest.info, parameters: { model, head, arrays: Object.fromEntries(arrays) } },
  };
}

export function decodeVersion(manifest: VersionManifest, partOf: PartSource): LoadedVersion {
  return decodeOver(gatherVersion(manifest, partOf), null).loaded;
}

/** Null unless the two versions share a base, and the new one's own parts write every word that the old one's did. */
function overwritten(stored: StoredArray, version: GatheredVersion, replaced: DecodedVersion): ParameterArray | null {
  const old = replaced.manifest.arrays.find(({ name }) => name === stored.name);
  if (old?.element !== stored.element || old.length !== stored.length) return null;
  let shared = 0;
  while (shared < old.parts.length && old.parts[shared] === stored.parts[shared]) shared++;
  const isSame = shared === old.parts.length && shared === stored.parts.length;
  // What is worked out from trees is cached by their arrays, so new trees need new ones.
  if (!isSame && (shared === 0 || isTreeArray(stored.name, replaced.loaded.parameters))) return null;
  const [dropped, added] = [bytesOf(old.parts.slice(shared), replaced), bytesOf(stored.parts.slice(shared), version)];
  if (dropped.length > 0) {
    const rewritten = new Set(added.flatMap((part) => [...indexesIn(part)]));
    if (!dropped.every((part) => indexesIn(part).every((index) => rewritten.has(index)))) return null;
  }
  return written(replaced.loaded.parameters.arrays[stored.name], added);
}

/** `array` is from `blankArray`, so its memory is a whole number of words. */
function written(array: ParameterArray, parts: readonly Uint8Array[]): ParameterArray {
  const words = new Int32Array(array.buffer);
  for (const part of parts) applyPart(words, part);
  return array;
}

function bytesOf(ids: readonly string[], { parts }: GatheredVersion): Uint8Array[] {
  return ids.map((id) => parts.get(id) as Uint8Array);
}
