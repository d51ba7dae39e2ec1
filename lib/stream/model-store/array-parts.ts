// A part overwrites some 32-bit words of an array. Bits are compared and copied, never numbers, so NaN and -0 survive.
//
//   bytes 0-3   format, layout, 0, 0     8-11  the first word's index
//   bytes 4-7   the version it is from   12-15 the number of words
//   then the words, little-endian; then, in the sparse layout, each word's distance from the one before, as a varint
import { createHash } from 'node:crypto';
import type { VersionPart } from '../../../schemas/versions.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';

const FORMAT = 1;
const [DENSE, SPARSE] = [0, 1];
const HEADER_BYTES = 16;
/** About 500 KB: half of a broker's default limit on a record. */
const PART_WORDS = 100_000;

/**
 * The parts that write these words of an array, whose indexes ascend. They carry the version's number so that an id
 * never returns once it has been evicted: a tombstone for it can then be written at any time.
 */
export function partsOf(words: Int32Array, all: Int32Array, version: number): VersionPart[] {
  const parts: VersionPart[] = [];
  for (let start = 0; start < all.length; start += PART_WORDS) {
    const indexes = all.subarray(start, start + PART_WORDS);
    const span = words.subarray(indexes[0], indexes[indexes.length - 1] + 1);
    const bytes = 5 * indexes.length < 4 * span.length ? sparseBytes(words, indexes) : denseBytes(span);
    bytes[0] = FORMAT;
    bytes.writeUInt32LE(version, 4);
    bytes.writeUInt32LE(indexes[0], 8);
    parts.push({ type: 'VersionPart', id: partId(bytes), bytes });
  }
  return parts;
}

export function partId(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('base64url').slice(0, 16);
}

export function applyPart(words: Int32Array, part: Uint8Array): void {
  const view = new DataView(part.buffer, part.byteOffset, part.length);
  const indexes = indexesIn(part);
  for (let i = 0; i < indexes.length; i++) words[indexes[i]] = view.getInt32(HEADER_BYTES + 4 * i, true);
}

/** Of the words that a part writes. */
export function indexesIn(part: Uint8Array): Int32Array {
  const view = new DataView(part.buffer, part.byteOffset, part.length);
  const indexes = new Int32Array(view.getUint32(12, true));
  let index = view.getUint32(8, true);
  let position = HEADER_BYTES + 4 * indexes.length;
  for (let i = 0; i < indexes.length; i++) {
    if (part[1] === DENSE) index += i === 0 ? 0 : 1;
    else
      for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
        byte = part[position++];
        index += (byte & 0x7f) << shift;
      }
    indexes[i] = index;
  }
  return indexes;
}

export function checkPartFormat([format]: Uint8Array): void {
  if (format === FORMAT) return;
  throw new TripcastError('state', `A model part has format ${format}; this tripcast reads ${FORMAT}. Upgrade it.`);
}

function denseBytes(span: Int32Array): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES + span.byteLength);
  bytes[1] = DENSE;
  bytes.writeUInt32LE(span.length, 12);
  bytes.set(new Uint8Array(span.buffer, span.byteOffset, span.byteLength), HEADER_BYTES);
  return bytes;
}

function sparseBytes(words: Int32Array, indexes: Int32Array): Buffer {
  let gapBytes = 1;
  for (let i = 1; i < indexes.length; i++) gapBytes += Math.ceil((32 - Math.clz32(indexes[i] - indexes[i - 1])) / 7);
  let position = HEADER_BYTES + 4 * indexes.length;
  const bytes = Buffer.alloc(position + gapBytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  bytes[1] = SPARSE;
  view.setUint32(12, indexes.length, true);
  for (let i = 0; i < indexes.length; i++) {
    view.setInt32(HEADER_BYTES + 4 * i, words[indexes[i]], true);
    let gap = i === 0 ? 0 : indexes[i] - indexes[i - 1];
    for (; gap >= 0x80; gap >>= 7) bytes[position++] = gap | 0x80;
    bytes[position++] = gap;
  }
  return bytes;
}
