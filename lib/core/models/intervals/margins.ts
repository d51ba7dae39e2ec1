// How far an interval reaches below and above the prediction. A margin's logarithm is a sum over the segments that an
// example is in, and each segment learns from its own misses, so coverage holds in each and not just overall.

/** A segment's place in the table holds its part of the lower margin, of the upper one, and its count. */
const STRIDE = 3;
const MOST_COUNT = 2000;
/** Bounds the logarithm of a margin, so that a long run of exact predictions or of misses is soon forgotten. */
const LEAST_LOG = -5;
const MOST_LOG = 12;

const [BELOW, ABOVE, COUNT] = [0, 1, 2];
const logs = new Float64Array(2);

export interface MarginRules {
  /** By family of segments: how many outcomes it takes to outweigh the belief that a segment is like any other. */
  readonly priorCounts: readonly number[];
  /** The share of outcomes that should fall outside the interval. */
  readonly misses: number;
  /** Of those, the share that should fall under it, given both margins. */
  underShare(below: number, above: number): number;
  readonly step: number;
  /** Steps shrink until a segment has had this many outcomes. */
  readonly mostCount?: number;
}

/** Segment 0 holds every example, and starts with the first margins. */
export function startMargins(segments: number, below: number, above: number): Float32Array {
  const table = new Float32Array(segments * STRIDE);
  table.set([below, above].map((margin) => 8 * (margin ** (1 / 8) - 1)));
  return table;
}

/** Leaves the logarithms of both margins in `logs`. */
function sumLogs(table: Float32Array, segments: Int32Array): void {
  let below = 0;
  let above = 0;
  for (let family = 0; family < segments.length; family++) {
    const place = segments[family] * STRIDE;
    below += table[place + BELOW];
    above += table[place + ABOVE];
  }
  logs[BELOW] = below;
  logs[ABOVE] = above;
}

/** Near enough to `Math.exp`, and several times faster. */
function grow(log: number): number {
  const root = 1 + Math.max(log, LEAST_LOG) / 8;
  const square = root * root;
  const fourth = square * square;
  return fourth * fourth;
}

/** The margin below, and then the one above. Valid until the next call. */
export function marginsOf(table: Float32Array, segments: Int32Array): Float64Array {
  sumLogs(table, segments);
  logs[BELOW] = grow(logs[BELOW]);
  logs[ABOVE] = grow(logs[ABOVE]);
  return logs;
}

/** A step down the pinball loss of both margins. It asks only on which side the outcome fell, so none is wild. */
export function learnMargins(table: Float32Array, segments: Int32Array, excess: number, rules: MarginRules): void {
  sumLogs(table, segments);
  const below = logs[BELOW];
  const above = logs[ABOVE];
  const under = rules.misses * rules.underShare(grow(below), grow(above));
  // Outcomes lie further apart in a thin tail, so it takes longer steps.
  const step = rules.step / Math.sqrt(rules.misses / 2);
  const stepBelow = stepFor(below, -excess, under) * step;
  const stepAbove = stepFor(above, excess, rules.misses - under) * step;
  const { priorCounts, mostCount = MOST_COUNT } = rules;
  for (let family = 0; family < segments.length; family++) {
    const place = segments[family] * STRIDE;
    const count = Math.min(table[place + COUNT], mostCount);
    const gain = 1 / (count + priorCounts[family]);
    table[place + BELOW] += gain * stepBelow;
    table[place + ABOVE] += gain * stepAbove;
    if (count < mostCount) table[place + COUNT] = count + 1;
  }
}

function stepFor(log: number, reach: number, tail: number): number {
  const step = +(reach > grow(log)) - tail;
  return (log < LEAST_LOG && step < 0) || (log > MOST_LOG && step > 0) ? 0 : step;
}
