// A bounded table of weights by hash. A cell is one 32-bit integer, so that a version is one small copy:
// 17 bits of weight in fixed point, 10 of how often it was learned, and 5 of the hash, to tell keys apart.
// A key may sit in either cell of a pair. When both are taken it wears down the lesser, so busy keys keep their seats.

const CELLS = 2 ** 18;
const TAG_MASK = 31;
const COUNT_SHIFT = 5;
const WEIGHT_SHIFT = 15;
const MAX_UNITS = 2 ** 16 - 1;
const UNITS_PER_LOG = 2 ** 15;
/** Counts stop here, and so steps stop shrinking: the model never stops following a change. */
export const MAX_COUNT = 1023;

export const emptyCrossTable = (): Int32Array => new Int32Array(CELLS);
export const countOf = (cell: number): number => (cell >> COUNT_SHIFT) & MAX_COUNT;
export const weightOf = (cell: number): number => (cell >> WEIGHT_SHIFT) * (1 / UNITS_PER_LOG);

const seatOf = (hash: number): number => hash & (CELLS - 2);
const tagOf = (hash: number): number => hash >>> 27 || 1;

/** The key's cell, or 0 for a key that is not held. It has no branch, as no processor could foresee one. */
export function cellOf(table: Int32Array, hash: number): number {
  const seat = seatOf(hash);
  const tag = tagOf(hash);
  const first = table[seat];
  const second = table[seat + 1];
  return (first & ((((first & TAG_MASK) ^ tag) - 1) >> 31)) | (second & ((((second & TAG_MASK) ^ tag) - 1) >> 31));
}

/** Moves the key's weight by `change`, in log seconds, and counts the visit. */
export function moveWeight(table: Int32Array, hash: number, change: number): void {
  const tag = tagOf(hash);
  let seat = seatOf(hash);
  seat += (((table[seat + 1] & TAG_MASK) ^ tag) - 1) >>> 31;
  let cell = table[seat];
  if ((cell & TAG_MASK) !== tag) {
    if (countOf(table[seat + 1]) < countOf(cell)) cell = table[++seat];
    if (countOf(cell) > 1) {
      table[seat] = cell - (1 << COUNT_SHIFT);
      return;
    }
    cell = 0;
  }
  const moved = (cell >> WEIGHT_SHIFT) + (Math.floor(change * UNITS_PER_LOG + 0.5) | 0);
  const units = Math.max(-MAX_UNITS, Math.min(moved, MAX_UNITS));
  const count = countOf(cell);
  table[seat] = (units << WEIGHT_SHIFT) | (Math.min(count + 1, MAX_COUNT) << COUNT_SHIFT) | tag;
}
