import type { Steps } from '../../../lib/core/features/feature-buffer.ts';
import type { Example } from '../../../schemas/examples.ts';

/** Events that have been paired and given rows, in order: all that `PrequentialLoop` needs beside the feature buffer. */
export interface MicroBatch {
  readonly steps: Steps;
  /** By step: the stream's time when it came. */
  readonly clockTimes: Float64Array;
}

/** With what only the records of predictions and outcomes need. */
export interface LabelledBatch extends MicroBatch {
  /** By step: the event's own time. */
  readonly times: Float64Array;
  /** By step; empty where nothing listens for records, so that an example is dropped as soon as it ends. */
  readonly examples: readonly Example[];
  /** The rows that are free once the micro-batch is done. */
  readonly removed: readonly number[];
}

export class BatchBuilder {
  length = 0;
  ends = 0;
  #steps = new Int32Array(0);
  #clockTimes = new Float64Array(0);
  #times = new Float64Array(0);
  #examples: Example[] = [];
  readonly #keepsExamples: boolean;

  constructor(keepsExamples: boolean) {
    this.#keepsExamples = keepsExamples;
  }

  add(step: number, example: Example, time: number, clockTime: number): void {
    const at = this.length++;
    if (at === this.#steps.length) this.#grow();
    this.#steps[at] = step;
    this.#times[at] = time;
    this.#clockTimes[at] = clockTime;
    this.ends += step >>> 31;
    if (this.#keepsExamples) this.#examples.push(example);
  }

  /** Gives the micro-batch so far, and begins the next. */
  cut(removed: readonly number[]): LabelledBatch {
    const { length } = this;
    const examples = this.#examples;
    this.length = 0;
    this.ends = 0;
    this.#examples = [];
    return {
      steps: this.#steps.slice(0, length),
      clockTimes: this.#clockTimes.slice(0, length),
      times: this.#times.slice(0, this.#keepsExamples ? length : 0),
      examples,
      removed,
    };
  }

  #grow(): void {
    const length = 2 * this.length;
    this.#steps = lengthened(this.#steps, new Int32Array(length));
    this.#times = lengthened(this.#times, new Float64Array(length));
    this.#clockTimes = lengthened(this.#clockTimes, new Float64Array(length));
  }
}

export function lengthened<Column extends Int32Array | Float64Array>(column: Column, larger: Column): Column {
  larger.set(column);
  return larger;
}
