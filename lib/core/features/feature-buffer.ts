import type { Features } from '../../../schemas/examples.ts';
import type { ModelSettings } from '../settings/model-settings.ts';
import { inCurrentLayout, layoutOf } from './features.ts';

/** Some of a buffer's rows, in the order in which they are to be taken. */
export type Rows = Int32Array;

export type Column = Int32Array | Float32Array | Float64Array;

/** A buffer's columns, which lie in shared memory. Another thread opens the same buffer from them. */
export type BufferMemory = readonly Column[];

/** Columns that a model, or the scoring, keeps beside each example's features. Only their owner knows what they mean. */
export interface ColumnSet<Columns> {
  /** Asks the buffer for `doubles` and `integers`, and for the columns `of` any set that it builds on. */
  create(buffer: FeatureBuffer): Columns;
  /** Fills in what follows from a row's features, so that it is worked out once for both predicting and learning. */
  derive?(columns: Columns, row: number, features: Features, settings: ModelSettings): void;
}

/** The examples under way, a row each. A loop over a column allocates nothing, and finds its weights in the cache. */
export class FeatureBuffer {
  readonly settings: ModelSettings;
  readonly capacity: number;
  /** The length of a row of `features`. */
  readonly width: number;
  readonly features: Float64Array;
  /** The outcome, once it has come. */
  readonly actual: Float64Array;
  readonly #memory: Column[] = [];
  readonly #given: Partial<BufferMemory>;
  readonly #declared: readonly ColumnSet<unknown>[];
  readonly #columns = new Map<ColumnSet<unknown>, unknown>();
  /** A set comes after those that it builds on. */
  readonly #derivers: { derive: NonNullable<ColumnSet<unknown>['derive']>; columns: unknown }[] = [];
  readonly #read: number[];
  #isComplete = false;

  constructor(
    settings: ModelSettings,
    sets: readonly ColumnSet<unknown>[],
    capacity: number,
    memory: Partial<BufferMemory> = [],
  ) {
    this.settings = settings;
    this.capacity = capacity;
    this.width = layoutOf(settings).length + settings.features.length;
    this.#given = memory;
    this.#declared = sets;
    this.#read = new Array(this.width).fill(Number.NaN);
    this.features = this.doubles(this.width);
    this.actual = this.doubles();
    for (const set of sets) this.of(set);
    this.#isComplete = true;
  }

  get memory(): BufferMemory {
    return this.#memory;
  }

  /** The columns of a set that the buffer was made with. */
  of<Columns>(set: ColumnSet<Columns>): Columns {
    if (this.#columns.has(set)) return this.#columns.get(set) as Columns;
    if (this.#isComplete) throw new Error("This buffer lacks a set of columns. Name it in the model's `columns`.");
    const columns = set.create(this);
    this.#columns.set(set, columns);
    if (set.derive) this.#derivers.push({ derive: set.derive, columns });
    return columns;
  }

  /** The same rows, but with other columns for some sets, which can be written without harm. */
  withScratch(sets: readonly ColumnSet<object>[]): FeatureBuffer {
    const replaced = sets.flatMap((set) => Object.values(this.of(set)));
    const memory = this.#memory.map((column) => (replaced.includes(column) ? undefined : column));
    return new FeatureBuffer(this.settings, this.#declared, this.capacity, memory);
  }

  /** A new column with `width` values in each row. */
  doubles(width = 1): Float64Array {
    return this.#column(() => new Float64Array(new SharedArrayBuffer(8 * width * this.capacity)));
  }

  floats(width = 1): Float32Array {
    return this.#column(() => new Float32Array(new SharedArrayBuffer(4 * width * this.capacity)));
  }

  integers(width = 1): Int32Array {
    return this.#column(() => new Int32Array(new SharedArrayBuffer(4 * width * this.capacity)));
  }

  /** Writes an example's features, and what each set derives from them. */
  write(row: number, given: Features): void {
    const { features: column, width, settings } = this;
    const features = given.length === width ? given : inCurrentLayout(given, settings);
    for (let index = 0; index < width; index++) column[row * width + index] = features[index];
    for (const { derive, columns } of this.#derivers) derive(columns, row, features, settings);
  }

  /** Valid until the next call. */
  featuresOf(row: number): Features {
    const { features, width } = this;
    const read = this.#read;
    for (let index = 0; index < width; index++) read[index] = features[row * width + index];
    return read;
  }

  #column<Kind extends Column>(create: () => Kind): Kind {
    const column = (this.#given[this.#memory.length] as Kind | undefined) ?? create();
    this.#memory.push(column);
    return column;
  }
}
