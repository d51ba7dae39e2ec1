import { FeatureBuffer, type Rows } from '../../../lib/core/features/feature-buffer.ts';
import { inCurrentLayout, type Layout, layoutOf } from '../../../lib/core/features/features.ts';
import { keptColumnsOf, modelColumns } from '../../../lib/core/models/model-columns.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { lengthened } from './micro-batch.ts';

/** Rows that have left the feature buffer. Each column holds its values for one row after another. */
export interface LessonsState {
  readonly layout: Layout;
  count: number;
  readonly columns: Record<string, Float64Array>;
}

const SLICE_ROWS = 256;
const SLICE: Rows = Int32Array.from({ length: SLICE_ROWS }, (_, row) => row);

const columnsOf = (buffer: FeatureBuffer) =>
  Object.entries({ features: buffer.features, actual: buffer.actual, ...keptColumnsOf(buffer) });

/** Finished examples that wait for the next version. They are copied only if they outlast their micro-batch. */
export class Lessons {
  readonly #settings: PipelineSettings;
  readonly #slice: FeatureBuffer;
  readonly #held: LessonsState;
  #rows = new Int32Array(SLICE_ROWS);
  #rowCount = 0;

  constructor(settings: PipelineSettings, state?: LessonsState) {
    this.#settings = settings;
    this.#slice = new FeatureBuffer(settings, modelColumns(settings), SLICE_ROWS);
    this.#held = { layout: layoutOf(settings), count: 0, columns: {} };
    if (state) for (const rows of this.#slices(state, true)) this.#hold(this.#slice, rows);
  }

  get count(): number {
    return this.#held.count + this.#rowCount;
  }

  /** The rows must stay in their buffer until `take` or `detach`. */
  add(rows: Rows): void {
    const end = this.#rowCount + rows.length;
    if (end > this.#rows.length) this.#rows = lengthened(this.#rows, new Int32Array(2 * end));
    for (let index = 0; index < rows.length; index++) this.#rows[this.#rowCount++] = rows[index];
  }

  detach(buffer: FeatureBuffer): void {
    if (this.#rowCount > 0) this.#hold(buffer, this.#takeRows());
  }

  /** Hands over all that waits, oldest first. */
  take(buffer: FeatureBuffer, learn: (buffer: FeatureBuffer, rows: Rows) => void): void {
    if (this.#held.count > 0) for (const rows of this.#slices(this.#held, false)) learn(this.#slice, rows);
    this.#held.count = 0;
    if (this.#rowCount > 0) learn(buffer, this.#takeRows());
  }

  /** Call `detach` first. */
  save(): LessonsState {
    const { layout, count, columns } = this.#held;
    const used = columnsOf(this.#slice).map(([name, { length }]) => [
      name,
      columns[name]?.slice(0, (count * length) / SLICE_ROWS) ?? new Float64Array(0),
    ]);
    return { layout, count, columns: Object.fromEntries(used) };
  }

  #takeRows(): Rows {
    const rows = this.#rows.subarray(0, this.#rowCount);
    this.#rowCount = 0;
    return rows;
  }

  #hold(buffer: FeatureBuffer, rows: Rows): void {
    const { count, columns } = this.#held;
    for (const [name, column] of columnsOf(buffer)) {
      const width = column.length / buffer.capacity;
      const needed = (count + rows.length) * width;
      columns[name] ??= new Float64Array(0);
      if (columns[name].length < needed) columns[name] = lengthened(columns[name], new Float64Array(2 * needed));
      const held = columns[name];
      for (let index = 0, at = count * width; index < rows.length; index++) {
        for (let place = rows[index] * width, end = place + width; place < end; place++) held[at++] = column[place];
      }
    }
    this.#held.count += rows.length;
  }

  /** Writes held rows into `#slice`, some at a time. Saved ones may be of another layout, and lack columns. */
  *#slices({ layout, count, columns }: LessonsState, isSaved: boolean): Generator<Rows> {
    const slice = this.#slice;
    const features: number[] = new Array(layout.length + this.#settings.features.length).fill(Number.NaN);
    for (let first = 0; first < count; first += SLICE_ROWS) {
      const rows = SLICE.subarray(0, Math.min(SLICE_ROWS, count - first));
      for (const row of rows) {
        const at = (first + row) * features.length;
        for (let index = 0; index < features.length; index++) features[index] = columns.features[at + index];
        slice.write(row, isSaved ? inCurrentLayout(features, this.#settings, layout) : features);
      }
      for (const [name, column] of columnsOf(slice).slice(1)) {
        const width = column.length / SLICE_ROWS;
        if (isSaved && columns[name]?.length !== count * width) column.fill(Number.NaN);
        else column.set(columns[name].subarray(first * width, (first + rows.length) * width));
      }
      yield rows;
    }
  }
}
