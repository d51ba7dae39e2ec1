import { clamp } from '../clamp.ts';

// How far an interval reaches below and above the prediction. Each margin is a sum over the segments that an example
// is in, and each segment learns from its own misses, so coverage holds in every segment and not just overall.

/** A segment's place in the table holds its share of the lower margin, of the upper one, and its count. */
const STRIDE = 3;
const LEAST_MARGIN = 0.02;
const MOST_COUNT = 3000;

export interface MarginRules {
  /** By family of segments: how many outcomes it takes to outweigh the belief that a segment is like any other. */
  readonly doubts: readonly number[];
  /** The shares of outcomes that should fall under and over the interval. */
  readonly under: number;
  readonly over: number;
  readonly step: number;
}

/** Segment 0 holds every example, and starts with the first margins. */
export function startMargins(segments: number, below: number, above: number): Float32Array {
  const table = new Float32Array(segments * STRIDE);
  table.set([below, above]);
  return table;
}

function sumOf(table: Float32Array, segments: Int32Array, side: number): number {
  let sum = 0;
  for (let family = 0; family < segments.length; family++) sum += table[segments[family] * STRIDE + side];
  return sum;
}

export function marginBelow(table: Float32Array, segments: Int32Array): number {
  return Math.max(LEAST_MARGIN, sumOf(table, segments, 0));
}

export function marginAbove(table: Float32Array, segments: Int32Array): number {
  return Math.max(LEAST_MARGIN, sumOf(table, segments, 1));
}

/** A step down the pinball loss of both margins. It asks only on which side the outcome fell, so none is wild. */
export function learnMargins(table: Float32Array, segments: Int32Array, excess: number, rules: MarginRules): void {
  const stepBelow = stepFor(sumOf(table, segments, 0), -excess, rules.under) * rules.step;
  const stepAbove = stepFor(sumOf(table, segments, 1), excess, rules.over) * rules.step;
  for (let family = 0; family < segments.length; family++) {
    const place = segments[family] * STRIDE;
    const count = table[place + 2];
    const gain = 1 / (count + rules.doubts[family]);
    table[place] += gain * stepBelow;
    table[place + 1] += gain * stepAbove;
    if (count < MOST_COUNT) table[place + 2] = count + 1;
  }
}

/** Larger for a wide margin and a thin tail, as outcomes lie further apart there. */
function stepFor(margin: number, reach: number, tail: number): number {
  const missed = +(reach > Math.max(margin, LEAST_MARGIN));
  if (margin < LEAST_MARGIN && missed === 0) return 0;
  return ((missed - tail) * clamp(margin, 0.1, 10)) / Math.sqrt(tail);
}
