import { mix } from '../../../../lib/base/random.ts';

const SHARD_BITS = 8;
const LEAST_SLOTS = 4;
const EMPTY = Number.NaN;

const hashOf = (key: number): number => mix((key | 0) ^ mix((key / 2 ** 32) | 0));
const shardOf = (key: number): number => hashOf(key) >>> (32 - SHARD_BITS);
const slotsFor = (count: number): Float64Array => new Float64Array(2 * count).fill(EMPTY);
/** Pairs lie side by side, so a slot is an even index. */
const maskOf = (slots: Float64Array): number => slots.length - 2;

/**
 * Pairs of a whole-number key and a value; a key may have several. A Map of millions stalls its thread whenever it
 * rehashes, and boxes each number for the garbage collector to walk. This has linear probing, in shards that resize apart.
 */
export class NumberTable {
  readonly #shards: (Float64Array | undefined)[] = new Array(2 ** SHARD_BITS);
  readonly #sizes = new Int32Array(2 ** SHARD_BITS);

  add(key: number, value: number): void {
    const shard = shardOf(key);
    let slots = this.#shards[shard] ?? this.#resize(shard, LEAST_SLOTS);
    if (++this.#sizes[shard] > 0.75 * (slots.length / 2)) slots = this.#resize(shard, slots.length);
    put(slots, key, value);
  }

  /** One of the key's values that passes the test. */
  find(key: number, test: (value: number) => boolean): number | undefined {
    const slots = this.#shards[shardOf(key)];
    if (slots === undefined) return undefined;
    const mask = maskOf(slots);
    for (let at = hashOf(key) & mask; !Number.isNaN(slots[at]); at = (at + 2) & mask) {
      if (slots[at] === key && test(slots[at + 1])) return slots[at + 1];
    }
    return undefined;
  }

  /** The pair must be there. */
  replace(key: number, value: number, next: number): void {
    const slots = this.#shards[shardOf(key)] as Float64Array;
    slots[slotOf(slots, key, value) + 1] = next;
  }

  /** The pair must be there. */
  delete(key: number, value: number): void {
    const shard = shardOf(key);
    const slots = this.#shards[shard] as Float64Array;
    const mask = maskOf(slots);
    let gap = slotOf(slots, key, value);
    // A later pair moves into the gap unless that would put it before the slot where its search begins.
    for (let at = (gap + 2) & mask; !Number.isNaN(slots[at]); at = (at + 2) & mask) {
      if (((at - (hashOf(slots[at]) & mask)) & mask) < ((at - gap) & mask)) continue;
      slots[gap] = slots[at];
      slots[gap + 1] = slots[at + 1];
      gap = at;
    }
    slots[gap] = EMPTY;
    if (16 * (--this.#sizes[shard] + LEAST_SLOTS) < slots.length) this.#resize(shard, slots.length / 4);
  }

  #resize(shard: number, count: number): Float64Array {
    const [old, slots] = [this.#shards[shard], slotsFor(count)];
    for (let at = 0; old && at < old.length; at += 2) if (!Number.isNaN(old[at])) put(slots, old[at], old[at + 1]);
    this.#shards[shard] = slots;
    return slots;
  }
}

function put(slots: Float64Array, key: number, value: number): void {
  const mask = maskOf(slots);
  let at = hashOf(key) & mask;
  while (!Number.isNaN(slots[at])) at = (at + 2) & mask;
  slots[at] = key;
  slots[at + 1] = value;
}

function slotOf(slots: Float64Array, key: number, value: number): number {
  const mask = maskOf(slots);
  for (let at = hashOf(key) & mask; !Number.isNaN(slots[at]); at = (at + 2) & mask) {
    if (slots[at] === key && slots[at + 1] === value) return at;
  }
  throw new Error('A pair is missing from its table.');
}
