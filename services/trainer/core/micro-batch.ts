import type { Rows } from '../../../lib/core/features/feature-buffer.ts';

/** What is to be done with a row. They are numbers so that a micro-batch is cheap to send to another thread. */
export const STEP = {
  predict: 0,
  /** Score it, and learn it. */
  learn: 1,
  /** Learn a trip as it was really ridden. Nobody asked about this row, so it is neither published nor scored. */
  teach: 2,
} as const;
export type Step = (typeof STEP)[keyof typeof STEP];

/** Events that have been paired and given rows, in order: all that `PrequentialLoop` needs beside the feature buffer. */
export interface MicroBatch {
  /** Read it with `stepAt`. */
  readonly steps: Uint8Array;
  /** By step: its row, the stream's time when it came, and its event's own time. */
  readonly rows: Rows;
  readonly clockTimes: Float64Array;
  readonly eventTimes: Float64Array;
}

export const stepAt = ({ steps }: MicroBatch, at: number): Step => steps[at] as Step;

export class BatchBuilder {
  length = 0;
  #steps = new Uint8Array(256);
  #rows = new Int32Array(256);
  #clockTimes = new Float64Array(256);
  #eventTimes = new Float64Array(256);

  add(step: Step, row: number, clockTime: number, eventTime: number): void {
    const at = this.length++;
    if (at === this.#steps.length) {
      this.#steps = lengthened(this.#steps, new Uint8Array(2 * at));
      this.#rows = lengthened(this.#rows, new Int32Array(2 * at));
      this.#clockTimes = lengthened(this.#clockTimes, new Float64Array(2 * at));
      this.#eventTimes = lengthened(this.#eventTimes, new Float64Array(2 * at));
    }
    this.#steps[at] = step;
    this.#rows[at] = row;
    this.#clockTimes[at] = clockTime;
    this.#eventTimes[at] = eventTime;
  }

  /** Gives the micro-batch so far, and begins the next. */
  cut(): MicroBatch {
    const { length } = this;
    this.length = 0;
    return {
      steps: this.#steps.slice(0, length),
      rows: this.#rows.slice(0, length),
      clockTimes: this.#clockTimes.slice(0, length),
      eventTimes: this.#eventTimes.slice(0, length),
    };
  }
}

export function lengthened<Column extends Uint8Array | Int32Array | Float64Array>(
  column: Column,
  larger: Column,
): Column {
  larger.set(column);
  return larger;
}
