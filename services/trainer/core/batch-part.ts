import type { Rows, Steps } from '../../../lib/core/features/feature-buffer.ts';
import type { MicroBatch } from './micro-batch.ts';

/** A part of a micro-batch in which one version serves and none is frozen, so that its starts need not wait for its ends. */
export interface BatchPart {
  readonly steps: Steps;
  readonly starts: Rows;
  readonly ends: Rows;
  /** By end: its place in the micro-batch. */
  readonly endSteps: Int32Array;
}

export class PartCutter {
  #starts = new Int32Array(0);
  #ends = new Int32Array(0);
  #endSteps = new Int32Array(0);

  /** From the step `from` up to and with the `mostEnds`th end. Valid until the next call. */
  cut({ steps }: MicroBatch, from: number, mostEnds: number): BatchPart {
    if (this.#starts.length < steps.length) {
      [this.#starts, this.#ends, this.#endSteps] = [0, 1, 2].map(() => new Int32Array(2 * steps.length));
    }
    const [starts, ends, endSteps] = [this.#starts, this.#ends, this.#endSteps];
    let to = from;
    let endCount = 0;
    // Every step is written to both lists and kept by one: no processor could foresee a branch on its kind.
    do {
      starts[to - from - endCount] = steps[to];
      ends[endCount] = ~steps[to];
      endSteps[endCount] = to;
      endCount += steps[to] >>> 31;
    } while (++to < steps.length && endCount < mostEnds);
    return {
      steps: steps.subarray(from, to),
      starts: starts.subarray(0, to - from - endCount),
      ends: ends.subarray(0, endCount),
      endSteps,
    };
  }
}
