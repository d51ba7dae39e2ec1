import FlatQueue from 'flatqueue';
import { aligned, type Blocks } from './waiting/blocks.ts';
import { hashOfId } from './waiting/id-hash.ts';
import { NumberTable } from './waiting/number-table.ts';

export interface RecentIdsState {
  /** Blocks, oldest first. Each, like `newest`, holds a hash, its start's time, the next hash and so on. */
  readonly full: readonly number[];
  readonly newest: Float64Array;
  readonly latestHashes: Float64Array;
  readonly latestTimes: Float64Array;
}

/** Snapshots of formats 1 and 2 hold hashes without times. Format 3 holds three lists of pairs, the newest first. */
export type OlderIds = { readonly young: Float64Array; readonly old: Float64Array } | readonly Float64Array[];

type Fate = 'ended' | 'expired';

const LAST_IDS = 500_000;
const LATEST_IDS = 250_000;
const IDS_PER_BLOCK = 8192;

const hashOf = (fate: Fate, id: string): number => (fate === 'ended' ? hashOfId(id) : -hashOfId(id));
const queueFor = (ids: number): FlatQueue<number> => new FlatQueue(ids, Float64Array, Float64Array);
const pairsIn = ({ buffer, byteOffset }: Uint8Array): Float64Array =>
  new Float64Array(buffer, byteOffset, 2 * IDS_PER_BLOCK);

/**
 * The live trips that are over, as 53-bit hashes of their ids, so that a repeat is recognised. A repeat is told by the
 * events' own times and an id is forgotten only for want of room, so no clock elsewhere in the stream has a say.
 */
export class RecentIds {
  readonly #windowMs: number;
  /** From a hash to its start's time, for all that follow. */
  readonly #times = new NumberTable();
  /** The last by arrival. */
  readonly #full: Uint8Array[] = [];
  #newest: number[] = [];
  /** The latest by date of those before, which a producer that rewinds a long way cannot push out. */
  #latest = queueFor(0);

  constructor(windowMs: number, state?: RecentIdsState, blocks: Blocks = []) {
    this.#windowMs = windowMs;
    if (state === undefined) return;
    for (const [index, hash] of state.latestHashes.entries()) {
      this.#times.add(hash, state.latestTimes[index]);
      this.#keepIfLate(hash, state.latestTimes[index]);
    }
    for (const block of state.full.map((index) => aligned(blocks[index]))) {
      const pairs = pairsIn(block);
      for (let at = 0; at < pairs.length; at += 2) this.#times.add(pairs[at], pairs[at + 1]);
      this.#full.push(block);
    }
    this.#addAll(state.newest);
  }

  /** An id that has no time is taken to have begun at the snapshot's time. */
  static upgraded(windowMs: number, older: OlderIds, snapshotTime: number): RecentIds {
    const ids = new RecentIds(windowMs);
    if ('young' in older) for (const hash of [...older.old, ...older.young]) ids.#add(hash, snapshotTime);
    else for (const pairs of older.toReversed()) ids.#addAll(pairs);
    return ids;
  }

  /** Whether a trip with this id met that fate, and began within a window of `time`. */
  has(fate: Fate, id: string, time: number): boolean {
    return this.#times.find(hashOf(fate, id), (began) => Math.abs(time - began) <= this.#windowMs) !== undefined;
  }

  add(fate: Fate, id: string, startTime: number): void {
    this.#add(hashOf(fate, id), startTime);
  }

  /** Valid until the next `add`. */
  save(blocks: Blocks): RecentIdsState {
    // A queue with a capacity keeps typed arrays, though its types say otherwise.
    const { ids, values, length } = this.#latest as unknown as Record<'ids' | 'values', Float64Array> & {
      length: number;
    };
    return {
      full: this.#full.map((block) => blocks.push(block) - 1),
      newest: new Float64Array(this.#newest),
      latestHashes: ids.subarray(0, length),
      latestTimes: values.subarray(0, length),
    };
  }

  #addAll(pairs: Float64Array): void {
    for (let at = 0; at < pairs.length; at += 2) this.#add(pairs[at], pairs[at + 1]);
  }

  #add(hash: number, time: number): void {
    this.#times.add(hash, time);
    if (this.#newest.push(hash, time) < 2 * IDS_PER_BLOCK) return;
    this.#full.push(new Uint8Array(new Float64Array(this.#newest).buffer));
    this.#newest = [];
    if ((this.#full.length - 1) * IDS_PER_BLOCK < LAST_IDS) return;
    const oldest = pairsIn(this.#full.shift() as Uint8Array);
    for (let at = 0; at < oldest.length; at += 2) this.#keepIfLate(oldest[at], oldest[at + 1]);
  }

  #keepIfLate(hash: number, time: number): void {
    if (this.#latest.capacity === 0) this.#latest = queueFor(LATEST_IDS + 1);
    const latest = this.#latest;
    latest.push(hash, time);
    if (latest.length <= LATEST_IDS) return;
    const earliest = latest.peekValue() as number;
    this.#times.delete(latest.pop() as number, earliest);
  }
}
