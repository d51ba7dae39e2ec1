// A bounded table of weights by hash. A cell is one 32-bit integer, so that the table stays in the cache:
// 17 bits of weight in fixed point, 10 of how often it was learned, and 5 of the hash, to tell keys apart.
// A key may sit in either cell of a pair. When both are taken it wears down the lesser, so busy keys keep their slots.
// The loops over a trip's keys are here, as V8 folds a module's own constants into them but not imported ones.

import { BLOCK_SHIFT, trackWrites } from '../written-blocks.ts';

const CELLS = 2 ** 18;
/** For a pipeline with columns of its own, which may hold the ids of a million riders. */
export const MANY_CELLS = 2 ** 21;
const TAG_MASK = 31;
const COUNT_SHIFT = 5;
const ONE_VISIT = 1 << COUNT_SHIFT;
/** Counts stop here, and so steps stop shrinking: the model never stops following a change. */
const MOST_VISITS = 1023;
const COUNT_MASK = MOST_VISITS << COUNT_SHIFT;
const WEIGHT_SHIFT = 15;
const MOST_UNITS = 2 ** 16 - 1;
const UNITS_PER_WEIGHT = 2 ** 15;
/** Makes a change positive, so that cutting off its fraction rounds it. */
const LIFT = 2 ** 20;

const slotOf = (table: Int32Array, hash: number): number => hash & (table.length - 2);
const tagOf = (hash: number): number => (hash >>> 27) | (((hash >>> 27) - 1) >>> 31);
/** All ones if the cell has the tag, else 0. No processor could foresee a branch on it. */
const ifTagged = (cell: number, tag: number): number => (((cell & TAG_MASK) ^ tag) - 1) >> 31;

const find = (table: Int32Array, hash: number): number => {
  const tag = tagOf(hash);
  const slot = slotOf(table, hash);
  const first = table[slot];
  const second = table[slot | 1];
  return (first & ifTagged(first, tag)) | (second & ifTagged(second, tag));
};

const move = (table: Int32Array, hash: number, change: number, written?: Uint8Array): void => {
  const tag = tagOf(hash);
  let slot = slotOf(table, hash);
  if (written !== undefined) written[slot >> BLOCK_SHIFT] = 1;
  slot |= ifTagged(table[slot | 1], tag) & 1;
  let cell = table[slot];
  if ((cell & TAG_MASK) !== tag) {
    slot |= ((table[slot | 1] & COUNT_MASK) - (cell & COUNT_MASK)) >>> 31;
    if ((table[slot] & COUNT_MASK) > ONE_VISIT) {
      table[slot] -= ONE_VISIT;
      return;
    }
    cell = tag;
  }
  if ((cell & COUNT_MASK) !== COUNT_MASK) cell = (cell + ONE_VISIT) | 0;
  const units = (((change * UNITS_PER_WEIGHT + (LIFT + 0.5)) | 0) - LIFT + (cell >> WEIGHT_SHIFT)) | 0;
  const held = Math.max(-MOST_UNITS, Math.min(units, MOST_UNITS));
  table[slot] = (held << WEIGHT_SHIFT) | (cell & (COUNT_MASK | TAG_MASK));
};

export const emptyCrossTable = (): Int32Array => new Int32Array(CELLS);

/** A table of at least `cells` in which every key finds what it found in this one. */
export function widened(table: Int32Array, cells: number): Int32Array {
  if (table.length >= cells) return table;
  const wider = new Int32Array(cells);
  for (let first = 0; first < cells; first += table.length) wider.set(table, first);
  return wider;
}

/** The key's cell, or 0 for a key that is not held. */
export const cellOf = find;
export const countOf = (cell: number): number => (cell >> COUNT_SHIFT) & MOST_VISITS;
export const weightOf = (cell: number): number => (cell >> WEIGHT_SHIFT) / UNITS_PER_WEIGHT;
/** Moves the key's weight, and counts the visit. A table that versions hold must pass its `trackWrites`. */
export const moveWeight = move;

/** Of the `count` keys from `first` on. */
export function sumWeights(table: Int32Array, hashes: Int32Array, first: number, count: number): number {
  let units = 0;
  for (let place = first; place < first + count; place++) {
    units = (units + (find(table, hashes[place]) >> WEIGHT_SHIFT)) | 0;
  }
  return units / UNITS_PER_WEIGHT;
}

/** A mini-batch's keys and their steps: a run of one per cross for each trip. A cross that it does not meet has a step of 0. */
export interface KeySteps {
  readonly hashes: Int32Array;
  readonly steps: Float64Array;
}

/**
 * A learner's loops over its table. They are closures, as V8 then folds each array's place and length into them. As
 * plain loops in the learner, they add 5% to the CPU time of an `sgd` backtest of a million trips.
 */
export function batchLoops(table: Int32Array, priorCounts: Float64Array, { hashes, steps }: KeySteps) {
  /** Of the last trip added: its weights, and its gains. */
  const sums = new Float64Array(2);
  const written = trackWrites(table);
  return {
    sums,
    /** Takes `count` keys from `first` on as the batch's nth trip. A key's gain is 1 over its count and its prior count. */
    add(own: Int32Array, first: number, count: number, trip: number): void {
      const place = trip * priorCounts.length;
      let units = 0;
      let gains = 0;
      for (let cross = 0; cross < count; cross++) {
        const hash = own[first + cross];
        const cell = find(table, hash);
        const gain = 1 / (((cell >> COUNT_SHIFT) & MOST_VISITS) + priorCounts[cross]);
        units = (units + (cell >> WEIGHT_SHIFT)) | 0;
        gains += gain;
        hashes[place + cross] = hash;
        steps[place + cross] = gain;
      }
      for (let cross = count; cross < priorCounts.length; cross++) steps[place + cross] = 0;
      sums[0] = units / UNITS_PER_WEIGHT;
      sums[1] = gains;
    },
    /** Turns a trip's gains into steps. */
    share(trip: number, step: number): void {
      const first = trip * priorCounts.length;
      for (let place = first; place < first + priorCounts.length; place++) steps[place] *= step;
    },
    apply(): void {
      for (let place = 0; place < hashes.length; place++) {
        if (steps[place] !== 0) move(table, hashes[place], steps[place], written);
      }
    },
  };
}
