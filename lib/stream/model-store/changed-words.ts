// A young model has a version every few examples, and each is compared with the last over a megabyte of weights.
// Neither pass branches on the data, which no processor could foresee.

/** 512 KB: half of a broker's default limit on a record. */
export const SEGMENT_WORDS = 128 * 1024;
const BLOCK_WORDS = 8;

const blocks = new Int32Array(SEGMENT_WORDS / BLOCK_WORDS + 1);
const changed = new Int32Array(SEGMENT_WORDS);

/** Where two arrays from `wordsOf` differ, within one segment. Valid until the next call. */
export function changedWords(before: Int32Array, after: Int32Array, start: number, end: number): Int32Array {
  const whole = end - ((end - start) % BLOCK_WORDS);
  const pairsOf = ({ buffer, byteOffset }: Int32Array) => new BigInt64Array(buffer, byteOffset, whole / 2);
  const blockCount = findBlocks(pairsOf(before), pairsOf(after), start / 2);
  blocks[blockCount] = whole;
  return changed.subarray(0, findWords(before, after, blockCount + 1, end));
}

/** Notes the first word of each block that has changed, reading two words at a time, and gives their count. */
function findBlocks(a: BigInt64Array, b: BigInt64Array, from: number): number {
  let count = 0;
  for (let i = from; i < a.length; i = (i + 4) | 0) {
    const j = (i + 1) | 0;
    const k = (i + 2) | 0;
    const l = (i + 3) | 0;
    blocks[count] = i << 1;
    count = (count + +(BigInt.asIntN(64, (a[i] ^ b[i]) | (a[j] ^ b[j]) | (a[k] ^ b[k]) | (a[l] ^ b[l])) !== 0n)) | 0;
  }
  return count;
}

function findWords(before: Int32Array, after: Int32Array, blockCount: number, end: number): number {
  let count = 0;
  for (let block = 0; block < blockCount; block++) {
    const blockEnd = Math.min(end, blocks[block] + BLOCK_WORDS);
    for (let i = blocks[block]; i < blockEnd; i++) {
      const difference = before[i] ^ after[i];
      changed[count] = i;
      count = (count + ((difference | -difference) >>> 31)) | 0;
    }
  }
  return count;
}
