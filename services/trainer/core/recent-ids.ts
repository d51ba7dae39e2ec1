import { mix } from '../../../lib/base/random.ts';

export interface RecentIdsState {
  readonly young: Float64Array;
  readonly old: Float64Array;
  readonly youngSince: number;
}

/** Ids per generation. At least this many are remembered, even where the expiry window holds more. */
const REMEMBERED_IDS = 250_000;

/** The ids of live trips that are over, as 53-bit hashes in two generations, so that a repeat is recognised. */
export class RecentIds {
  #young: Set<number>;
  #old: Set<number>;
  #youngSince: number;

  constructor(state?: RecentIdsState) {
    this.#young = new Set(state?.young);
    this.#old = new Set(state?.old);
    this.#youngSince = state?.youngSince ?? Number.NaN;
  }

  has(id: string): boolean {
    const hash = hashOf(id);
    return this.#young.has(hash) || this.#old.has(hash);
  }

  add(id: string, now: number): void {
    if (this.#young.size >= REMEMBERED_IDS) this.#age(now);
    this.#young.add(hashOf(id));
  }

  /** Each id lasts from one to two windows. */
  forget(now: number, windowMs: number): void {
    if (!(this.#youngSince <= now)) this.#youngSince = now;
    else if (now - this.#youngSince > windowMs) this.#age(now);
  }

  save(): RecentIdsState {
    return { young: new Float64Array(this.#young), old: new Float64Array(this.#old), youngSince: this.#youngSince };
  }

  #age(now: number): void {
    this.#old = this.#young;
    this.#young = new Set();
    this.#youngSince = now;
  }
}

function hashOf(id: string): number {
  let low = 0x811c9dc5;
  let high = id.length;
  for (let i = 0; i < id.length; i++) {
    low = Math.imul(low ^ id.charCodeAt(i), 0x01000193);
    high = mix(high + id.charCodeAt(i));
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
