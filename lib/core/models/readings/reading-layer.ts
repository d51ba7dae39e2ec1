import type { ColumnSet } from '../../features/feature-buffer.ts';
import { estimateColumns } from '../estimates.ts';
import type { Parameters } from '../online-model.ts';
import type { RecentLayer } from '../recent-layer.ts';
import { type MemoryState, NOTE, NOTE_LENGTH, ReadingMemory, startMemory } from './reading-memory.ts';
import { nearRange } from './target-range.ts';

/** All are NaN in a row that a version without a memory predicted. */
export interface MemoryColumns {
  readonly memoryNotes: Float64Array;
  /** For the interval: the series' usual miss, and how far down and up a prediction could have gone. */
  readonly usualMiss: Float64Array;
  readonly floor: Float64Array;
  readonly ceiling: Float64Array;
}

export const memoryColumns: ColumnSet<MemoryColumns> = {
  create: (buffer) => ({
    memoryNotes: buffer.doubles(NOTE_LENGTH),
    usualMiss: buffer.doubles(),
    floor: buffer.doubles(),
    ceiling: buffer.doubles(),
  }),
  derive({ memoryNotes, usualMiss, floor, ceiling }, row) {
    noteAt(memoryNotes, row).fill(Number.NaN);
    usualMiss[row] = floor[row] = ceiling[row] = Number.NaN;
  },
};

export const wasStuck = ({ memoryNotes }: MemoryColumns, row: number): boolean =>
  memoryNotes[row * NOTE_LENGTH + NOTE.isStuck] === 1;

const noteAt = (notes: Float64Array, row: number): Float64Array =>
  notes.subarray(row * NOTE_LENGTH, (row + 1) * NOTE_LENGTH);

/** The memory of readings, over the rows of a buffer. */
export const readingLayer: RecentLayer<MemoryColumns> = {
  columns: memoryColumns,
  start: startMemory,
  open(state, settings) {
    const memory = new ReadingMemory(state as MemoryState, settings);
    const { range } = (state as MemoryState).head;
    return {
      correct(buffer, rows) {
        const { prediction, rawScore } = buffer.of(estimateColumns);
        const { memoryNotes, usualMiss, floor, ceiling } = buffer.of(memoryColumns);
        for (const row of rows) {
          const note = noteAt(memoryNotes, row);
          prediction[row] = memory.correct(buffer.featuresOf(row), prediction[row], rawScore[row], note);
          usualMiss[row] = note[NOTE.spread];
          floor[row] = nearRange(range, Number.NEGATIVE_INFINITY);
          ceiling[row] = nearRange(range, Number.POSITIVE_INFINITY);
        }
      },
      learn(buffer, rows) {
        const { prediction } = buffer.of(estimateColumns);
        const { memoryNotes } = buffer.of(memoryColumns);
        for (const row of rows) {
          memory.learn(buffer.featuresOf(row), buffer.actual[row], prediction[row], noteAt(memoryNotes, row));
        }
      },
    };
  },
};

/** Whether a reading's time makes a difference to this version's answer. */
export const readsClock = ({ head }: Parameters): boolean =>
  (head as { recent?: Partial<MemoryState['head']> }).recent?.hasClock === true;
