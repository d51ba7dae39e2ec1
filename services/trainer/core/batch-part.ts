import type { Rows } from '../../../lib/core/features/feature-buffer.ts';
import type { VersionClock } from './cadence.ts';
import { type MicroBatch, STEP, stepAt } from './micro-batch.ts';

/** A part of a micro-batch in which one version serves and none is made, so that its starts need not wait for its ends. */
export interface BatchPart {
  /** The step after its last. */
  readonly to: number;
  readonly starts: Rows;
  readonly ends: Rows;
  /** The rows of `teach` steps. */
  readonly unasked: Rows;
  /** The ends and the unasked rows together, in order. */
  readonly taught: Rows;
  /** By end: the stream's time when it came. */
  readonly endTimes: Float64Array;
}

const NO_ROWS: Rows = new Int32Array(0);

export class PartCutter {
  #starts = new Int32Array(0);
  #ends = new Int32Array(0);
  #unasked = new Int32Array(0);
  #taught = new Int32Array(0);
  #endTimes = new Float64Array(0);

  /**
   * From the step `from` up to and with the `mostEnds`th end, or to where a version is due by the clock: after an end,
   * or before a start if there is something to learn. Valid until the next call.
   */
  cut(batch: MicroBatch, from: number, mostEnds: number, clock: VersionClock, hasLessons: boolean): BatchPart {
    const { rows, clockTimes } = batch;
    if (this.#starts.length < rows.length) {
      [this.#starts, this.#ends] = [new Int32Array(2 * rows.length), new Int32Array(2 * rows.length)];
      [this.#unasked, this.#taught] = [new Int32Array(2 * rows.length), new Int32Array(2 * rows.length)];
      this.#endTimes = new Float64Array(2 * rows.length);
    }
    const [starts, ends, endTimes] = [this.#starts, this.#ends, this.#endTimes];
    const [unasked, taught] = [this.#unasked, this.#taught];
    let [to, startCount, endCount, unaskedCount] = [from, 0, 0, 0];
    let isOver = false;
    do {
      const step = stepAt(batch, to);
      if (clock.isDue(batch, to)) {
        if (step === STEP.predict && to > from && (hasLessons || endCount + unaskedCount > 0)) break;
        isOver = step === STEP.learn;
      }
      switch (step) {
        case STEP.predict:
          starts[startCount++] = rows[to];
          break;
        case STEP.learn:
          endTimes[endCount] = clockTimes[to];
          taught[endCount + unaskedCount] = rows[to];
          ends[endCount++] = rows[to];
          break;
        case STEP.teach:
          taught[endCount + unaskedCount] = rows[to];
          unasked[unaskedCount++] = rows[to];
          break;
        default:
          step satisfies never;
      }
    } while (++to < rows.length && endCount < mostEnds && !isOver);
    const ended = ends.subarray(0, endCount);
    return {
      to,
      starts: starts.subarray(0, startCount),
      ends: ended,
      unasked: unaskedCount === 0 ? NO_ROWS : unasked.subarray(0, unaskedCount),
      taught: unaskedCount === 0 ? ended : taught.subarray(0, endCount + unaskedCount),
      endTimes,
    };
  }
}
