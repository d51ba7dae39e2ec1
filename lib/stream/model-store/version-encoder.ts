import type { VersionInfo } from '../../../schemas/results.ts';
import type { StoredArray, VersionManifest, VersionPart } from '../../../schemas/versions.ts';
import type { ModelParameters, ParameterArray } from '../../core/models/model.ts';
import { applyPart, partsBetween } from './array-parts.ts';
import { elementOf, wordsOf } from './parameter-words.ts';

/** An array is stored afresh before its changes outnumber this, or weigh this many times the array. */
const CHAIN_PARTS = 64;
const CHAIN_WEIGHT = 2;

export interface EncodedVersion {
  readonly manifest: VersionManifest;
  /** The manifest's other parts came with earlier versions, and the version just before it names them all. */
  readonly newParts: readonly VersionPart[];
}

interface Chain {
  /** A copy of the array as it was last encoded: the learner changes its own in place. */
  readonly shadow: Int32Array;
  readonly stored: StoredArray;
  /** Of the changes since the array was last stored afresh. */
  readonly parts: number;
  readonly bytes: number;
}

/** Stores each version as its changes from the one before. A new encoder starts with a whole one. */
export class VersionEncoder {
  #chains = new Map<string, Chain>();

  encode(info: VersionInfo, { model, head, arrays }: ModelParameters): EncodedVersion {
    const newParts = new Map<string, VersionPart>();
    const chains = new Map<string, Chain>();
    for (const [name, array] of Object.entries(arrays)) {
      const [chain, parts] = extended(this.#chains.get(name), array, info.version) ?? afresh(name, array, info.version);
      chains.set(name, chain);
      for (const part of parts) newParts.set(part.id, part);
    }
    this.#chains = chains;
    const stored = [...chains.values()].map((chain) => chain.stored);
    return {
      manifest: { type: 'VersionManifest', info, model, head: JSON.stringify(head ?? null), arrays: stored },
      newParts: [...newParts.values()],
    };
  }
}

function extended(chain: Chain | undefined, array: ParameterArray, version: number): [Chain, VersionPart[]] | null {
  if (chain?.stored.length !== array.length || chain.stored.element !== elementOf(array)) return null;
  const added = partsBetween(chain.shadow, wordsOf(array), version);
  const addedBytes = added.reduce((sum, part) => sum + part.bytes.length, 0);
  const parts = chain.parts + added.length;
  const bytes = chain.bytes + addedBytes;
  const mostlyNew = addedBytes > 0.75 * array.byteLength;
  if (mostlyNew || parts > CHAIN_PARTS || bytes > CHAIN_WEIGHT * array.byteLength) return null;
  const stored = { ...chain.stored, parts: [...chain.stored.parts, ...added.map(({ id }) => id)] };
  for (const part of added) applyPart(chain.shadow, part.bytes);
  return [{ shadow: chain.shadow, stored, parts, bytes }, added];
}

function afresh(name: string, array: ParameterArray, version: number): [Chain, VersionPart[]] {
  const words = wordsOf(array);
  const parts = partsBetween(new Int32Array(words.length), words, version);
  const stored = { name, element: elementOf(array), length: array.length, parts: parts.map(({ id }) => id) };
  return [{ shadow: words.slice(), stored, parts: 0, bytes: 0 }, parts];
}
