import type { VersionInfo } from '../../../schemas/results.ts';
import type { VersionManifest, VersionPart } from '../../../schemas/versions.ts';
import type { ModelParameters, ParameterArray } from '../../core/models/model.ts';
import { isTreeArray } from '../../core/models/stored-parts.ts';
import { ArrayChain } from './array-chain.ts';
import { ArrayChanges } from './array-changes.ts';
import { elementOf } from './parameter-words.ts';

export interface EncodedVersion {
  readonly manifest: VersionManifest;
  /** The manifest's other parts came with earlier versions, and the one encoded just before it names them all. */
  readonly newParts: readonly VersionPart[];
}

/** One array, for as long as it keeps its shape. */
interface Track {
  readonly changes: ArrayChanges;
  readonly chain: ArrayChain;
  /** How much of the log of changes the chain has had. */
  done: number;
}

interface Noted extends Pick<ModelParameters, 'model' | 'head'> {
  readonly info: VersionInfo;
  /** Its arrays, and how long the log of each was then. */
  readonly tracks: readonly Track[];
  readonly ends: readonly number[];
}

/**
 * Stores versions as their changes. Noting one is cheap, and only those that are then chosen are encoded. A new encoder
 * starts with a whole version.
 */
export class VersionEncoder {
  readonly #tracks = new Map<string, Track>();
  #noted: Noted[] = [];

  /** The arrays may change once this returns. It clears `written`. */
  note(info: VersionInfo, parameters: ModelParameters): void {
    const { model, head, arrays } = parameters;
    const tracks = Object.keys(arrays).map((name) => this.#see(name, parameters));
    // An array that returns must not build on parts that may have been evicted meanwhile.
    if (this.#tracks.size > tracks.length)
      for (const name of this.#tracks.keys()) if (!(name in arrays)) this.#tracks.delete(name);
    this.#noted.push({ info, model, head, tracks, ends: tracks.map(({ changes }) => changes.length) });
  }

  /** Encodes the chosen ones of the versions noted since the last call, and the last in any case. It forgets the rest. */
  take(choose: (infos: VersionInfo[]) => ReadonlySet<number>): EncodedVersion[] {
    const noted = this.#noted.splice(0);
    if (noted.length === 0) return [];
    const chosen = choose(noted.map(({ info }) => info));
    const encoded = noted.filter(({ info }, i) => chosen.has(info.version) || i === noted.length - 1).map(encodedOf);
    for (const track of this.#tracks.values()) track.done = track.changes.length = 0;
    return encoded;
  }

  encode(info: VersionInfo, parameters: ModelParameters): EncodedVersion {
    this.note(info, parameters);
    return this.take(() => new Set())[0];
  }

  #see(name: string, parameters: ModelParameters): Track {
    const [array, written] = [parameters.arrays[name], parameters.written?.[name]];
    const known = this.#tracks.get(name);
    const isSame = known?.changes.follows(array);
    if (known && (isSame || hasShape(array, known))) {
      if (!isSame || !isTreeArray(name, parameters)) known.changes.see(array, written);
      return known;
    }
    const track = { changes: new ArrayChanges(array, written), chain: new ArrayChain(name, array), done: 0 };
    this.#tracks.set(name, track);
    return track;
  }
}

function hasShape(array: ParameterArray, { chain: { stored } }: Track): boolean {
  return array.length === stored.length && elementOf(array) === stored.element;
}

function encodedOf({ info, model, head, tracks, ends }: Noted): EncodedVersion {
  const newParts = new Map<string, VersionPart>();
  const arrays = tracks.map((track, i) => {
    track.chain.write(track.changes.log, track.done, ends[i]);
    track.done = ends[i];
    for (const part of track.chain.store(info.version)) newParts.set(part.id, part);
    return track.chain.stored;
  });
  return {
    manifest: { type: 'VersionManifest', info, model, head: JSON.stringify(head ?? null), arrays },
    newParts: [...newParts.values()],
  };
}
