import type { Features } from '../../../schemas/examples.ts';
import { crossesFor } from '../models/trips/crosses.ts';
import { describeTrip } from '../models/trips/describe-trip.ts';
import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import { TRIP_FEATURE_COUNT } from './features.ts';

/** Some of a feature buffer's rows, in the order in which they are to be taken. */
export type Rows = Int32Array;

/** Starts and outcomes in the order in which they came: a start is its row, and an outcome is `~row`. */
export type Steps = Int32Array;

export const rowOf = (step: number): number => step ^ (step >> 31);

/** What a feature buffer's columns lie in. Another thread opens the same feature buffer from it. */
export interface BufferMemory {
  readonly capacity: number;
  readonly buffer: SharedArrayBuffer;
}

const MOST_BASELINES = 3;
/** Bounds the bytes of a row's columns but `features` and `hashes`, and those between columns. */
const ROW_BYTES = 160;
const GAP_BYTES = 4096;
const CACHE_LINE_BYTES = 64;

/**
 * What is known of the examples under way, a row each. Models fill a column for many rows at a time: such a loop
 * allocates nothing, and finds its table of weights still in the processor's cache.
 */
export class FeatureBuffer {
  readonly memory: BufferMemory;
  readonly ofTrips: boolean;
  /** The lengths of a row of `features` and of `hashes`. */
  readonly width: number;
  readonly crosses: number;
  readonly features: Float64Array;

  // What follows from a trip's features. A reading has none of it.
  /** See `shapeOf`, `kindOf`, `hourBandOf` and `cellOfTrip`. */
  readonly shape: Int32Array;
  readonly kind: Int32Array;
  readonly hourBand: Int32Array;
  readonly scoreCell: Int32Array;
  /** See `distanceMetres` and `effortMetres`. */
  readonly metres: Float64Array;
  readonly effortMetres: Float64Array;
  readonly logMetres: Float64Array;
  readonly routeSeconds: Float64Array;
  /** The hash of the two places, and of the same with points pooled by the kilometre. */
  readonly pair: Int32Array;
  readonly coarsePair: Int32Array;
  /** The hash of the weight that the trip meets in each cross. */
  readonly hashes: Int32Array;

  // What was said at the start. See `Estimate`.
  readonly prediction: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly centre: Float64Array;
  readonly treeCentre: Float64Array;
  readonly familiarity: Int32Array;
  readonly version: Float64Array;
  /** By baseline; NaN where it had nothing to say. */
  readonly baselines: readonly Float64Array[];

  readonly actual: Float64Array;

  readonly #settings: PipelineSettings;
  readonly #columns: (Int32Array | Float64Array)[] = [];
  readonly #read: number[];
  #usedBytes = 0;
  #aside: FeatureBuffer | null = null;

  constructor(settings: PipelineSettings, capacity: number, buffer?: SharedArrayBuffer, ownEstimates = false) {
    this.ofTrips = settings.target === null;
    this.#settings = settings;
    this.width = settings.features.length + (this.ofTrips ? TRIP_FEATURE_COUNT : 0);
    this.crosses = this.ofTrips ? crossesFor(settings.features).length : 0;
    this.#read = new Array(this.width).fill(Number.NaN);
    const bytes = capacity * (ROW_BYTES + 8 * this.width + 4 * this.crosses) + GAP_BYTES;
    this.memory = { capacity, buffer: buffer ?? new SharedArrayBuffer(bytes) };
    const doubles = (width = 1) => this.#carve(Float64Array, width);
    const integers = (width = 1) => this.#carve(Int32Array, width);
    this.features = doubles(this.width);
    this.shape = integers();
    this.kind = integers();
    this.hourBand = integers();
    this.scoreCell = integers();
    this.metres = doubles();
    this.effortMetres = doubles();
    this.logMetres = doubles();
    this.routeSeconds = doubles();
    this.pair = integers();
    this.coarsePair = integers();
    this.hashes = integers(this.crosses);
    this.actual = doubles();
    this.version = doubles();
    this.baselines = Array.from({ length: MOST_BASELINES }, () => doubles());
    const estimates = () => (ownEstimates ? new Float64Array(capacity) : doubles());
    this.prediction = estimates();
    this.low = estimates();
    this.high = estimates();
    this.centre = estimates();
    this.treeCentre = estimates();
    this.familiarity = ownEstimates ? new Int32Array(capacity) : integers();
  }

  /** The same rows with estimates of their own, for a second opinion. */
  get aside(): FeatureBuffer {
    this.#aside ??= new FeatureBuffer(this.#settings, this.memory.capacity, this.memory.buffer, true);
    return this.#aside;
  }

  /** Writes an example's features, and what follows from them. */
  describe(row: number, features: Features): void {
    const { features: column, width } = this;
    for (let index = 0; index < width; index++) column[row * width + index] = features[index];
    if (this.ofTrips) describeTrip(this, row, features, this.#settings);
    else this.metres[row] = Number.NaN;
  }

  /** Valid until the next call. */
  featuresOf(row: number): Features {
    const { features, width } = this;
    for (let index = 0; index < width; index++) this.#read[index] = features[row * width + index];
    return this.#read;
  }

  /** A larger feature buffer with the same rows. */
  grownTo(capacity: number): FeatureBuffer {
    const grown = new FeatureBuffer(this.#settings, capacity);
    for (const [index, column] of this.#columns.entries()) grown.#columns[index].set(column);
    return grown;
  }

  #carve<Column extends Int32Array | Float64Array>(
    Kind: new (buffer: SharedArrayBuffer, offset: number, length: number) => Column,
    width: number,
  ): Column {
    const column = new Kind(this.memory.buffer, this.#usedBytes, this.memory.capacity * width);
    // A line apart, or the same row of every column would compete for one set of the cache.
    this.#usedBytes += (Math.ceil(column.byteLength / CACHE_LINE_BYTES) + 1) * CACHE_LINE_BYTES;
    this.#columns.push(column);
    return column;
  }
}
