import { mix } from '../../../lib/base/random.ts';

/** For each of the three tables: a hash, its start's time, the next hash and so on. */
export type RecentIdsState = readonly Float64Array[];

/** Snapshots of formats 1 and 2 hold hashes without times. */
export interface UndatedIds {
  readonly young: Float64Array;
  readonly old: Float64Array;
}

type Fate = 'ended' | 'expired';

/** In each table. */
const REMEMBERED_IDS = 250_000;

/**
 * The live trips that are over, as 53-bit hashes of their ids, so that a repeat is recognised. A repeat is told by the
 * events' own times and an id is forgotten only for want of room, so no clock elsewhere in the stream has a say.
 */
export class RecentIds {
  readonly #windowMs: number;
  /** Two generations by arrival. */
  #young: Map<number, number>;
  #old: Map<number, number>;
  /** The latest by date of those before, which a producer that rewinds a long way cannot push out. */
  #latest: Map<number, number>;

  constructor(windowMs: number, state: RecentIdsState = []) {
    this.#windowMs = windowMs;
    [this.#young, this.#old, this.#latest] = [0, 1, 2].map((index) => tableOf(state[index] ?? []));
  }

  /** Whether a trip with this id met that fate, and began within a window of `time`. */
  has(fate: Fate, id: string, time: number): boolean {
    const hash = hashOf(fate, id);
    const isNear = (table: Map<number, number>): boolean =>
      Math.abs(time - (table.get(hash) ?? Number.NaN)) <= this.#windowMs;
    return isNear(this.#young) || isNear(this.#old) || isNear(this.#latest);
  }

  add(fate: Fate, id: string, startTime: number): void {
    if (this.#young.size >= REMEMBERED_IDS) this.#age();
    this.#young.set(hashOf(fate, id), startTime);
  }

  save(): RecentIdsState {
    return [this.#young, this.#old, this.#latest].map((table) => {
      const numbers = new Float64Array(2 * table.size);
      let at = 0;
      table.forEach((time, hash) => {
        numbers[at++] = hash;
        numbers[at++] = time;
      });
      return numbers;
    });
  }

  #age(): void {
    const latest = this.#latest;
    for (const [hash, time] of this.#old) latest.set(hash, time);
    const cutOff = Float64Array.from(latest.values()).sort()[latest.size - REMEMBERED_IDS - 1];
    for (const [hash, time] of latest) if (time <= cutOff && latest.size > REMEMBERED_IDS) latest.delete(hash);
    this.#old = this.#young;
    this.#young = new Map();
  }
}

/** Takes each trip to have begun at the snapshot's time. */
export function dated({ young, old }: UndatedIds, time: number): RecentIdsState {
  return [young, old].map((hashes) => Float64Array.from([...hashes].flatMap((hash) => [hash, time])));
}

function tableOf(numbers: ArrayLike<number>): Map<number, number> {
  const table = new Map<number, number>();
  for (let at = 0; at < numbers.length; at += 2) table.set(numbers[at], numbers[at + 1]);
  return table;
}

function hashOf(fate: Fate, id: string): number {
  let low = 0x811c9dc5;
  let high = id.length;
  for (let i = 0; i < id.length; i++) {
    low = Math.imul(low ^ id.charCodeAt(i), 0x01000193);
    high = mix(high + id.charCodeAt(i));
  }
  return ((high >>> 11) * 2 ** 32 + (low >>> 0)) * (fate === 'ended' ? 1 : -1);
}
