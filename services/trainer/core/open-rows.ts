import type { FeatureBuffer } from '../../../lib/core/features/feature-buffer.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import type { Example, ExampleLabels, Features } from '../../../schemas/examples.ts';
import { lengthened } from './micro-batch.ts';
import { trainerBuffer } from './trainer-buffer.ts';

export const NO_ROW = -1;
const FIRST_CAPACITY = 256;
const SLOTS = 4096;
/** The id, then the places and their zones. */
const LABELS = 5;
/** In `#arrival`, for rows that are not open. */
const FREE = 0;
const REMOVED = -1;

/** Gives the newest examples that await their outcomes a row of the feature buffer, and finds it by sequence if replayed, else by id. */
export class OpenRows {
  buffer: FeatureBuffer;
  size = 0;
  /** By row: when it began to wait. */
  since = new Float64Array(FIRST_CAPACITY);
  /** By row: the time of its outcome, once that has come. */
  outcomeTimes = new Float64Array(FIRST_CAPACITY);
  /** By row: counts the examples from 1. */
  #arrival = new Float64Array(FIRST_CAPACITY);
  /** By row: NaN for a live example. */
  #sequence = new Float64Array(FIRST_CAPACITY);
  #times = new Float64Array(FIRST_CAPACITY);
  /** LABELS for each row. No example is held as an object, which the garbage collector would have to copy. */
  readonly #labels: string[] = new Array(LABELS * FIRST_CAPACITY).fill('');
  #arrivals = 0;
  /**
   * Most trips end within a few thousand starts. Those are found by their sequence's last bits, and spare the Map. That
   * saves an `sgd` backtest of a million trips up to 3% of its CPU time, and 50 MB.
   */
  readonly #slots = new Int32Array(SLOTS).fill(NO_ROW);
  #newestSlot = 0;
  readonly #others = new Map<number | string, number>();
  /** Rows are handed out in turn, so that a micro-batch's starts lie side by side in every column. */
  #next = 0;
  #taken = 0;
  #removed: number[] = [];
  readonly #settings: PipelineSettings;

  constructor(settings: PipelineSettings) {
    this.#settings = settings;
    this.buffer = trainerBuffer(settings, FIRST_CAPACITY);
  }

  /** A quarter stays free, so that a free row is never far off. */
  hasCapacity(examples: number): boolean {
    return 4 * (this.#taken + examples) <= 3 * this.#arrival.length;
  }

  reserve(examples: number): void {
    while (!this.hasCapacity(examples)) this.grow();
  }

  /** Replaces `buffer` with one of twice the rows. */
  grow(): void {
    const capacity = 2 * this.#arrival.length;
    const { memory } = this.buffer;
    this.buffer = trainerBuffer(this.#settings, capacity);
    for (const [index, column] of this.buffer.memory.entries()) column.set(memory[index]);
    this.outcomeTimes = lengthened(this.outcomeTimes, new Float64Array(capacity));
    this.since = lengthened(this.since, new Float64Array(capacity));
    this.#arrival = lengthened(this.#arrival, new Float64Array(capacity));
    this.#sequence = lengthened(this.#sequence, new Float64Array(capacity));
    this.#times = lengthened(this.#times, new Float64Array(capacity));
    while (this.#labels.length < LABELS * capacity) this.#labels.push('');
  }

  /** Call `reserve` first. */
  add(example: Example): number {
    const { id, sequence } = example;
    const row = this.#write(example.features);
    this.#arrival[row] = ++this.#arrivals;
    this.#label(row, example);
    this.size++;
    if (sequence === null) this.#others.set(id, row);
    else this.#slot(sequence, row);
    return row;
  }

  /** A row that awaits nothing, and is freed with the removed ones. There must be room. */
  addRemoved(example: ExampleLabels, features: Features): number {
    const row = this.#write(features);
    this.#label(row, example);
    this.#arrival[row] = REMOVED;
    this.#removed.push(row);
    return row;
  }

  /** The open row, or NO_ROW. */
  find(key: number | string): number {
    const row = typeof key === 'number' ? this.#slots[key & (SLOTS - 1)] : NO_ROW;
    return row !== NO_ROW && this.#sequence[row] === key ? row : (this.#others.get(key) ?? NO_ROW);
  }

  /** Of a row that is not yet freed. */
  exampleAt(row: number): ExampleLabels {
    const labels = this.#labels;
    const at = LABELS * row;
    // In the order of a start's fields, the two would share V8's hidden classes, and this sequence, a double, would
    // outdate that of every start. That adds 4% to the CPU time of an `sgd` backtest of a million trips.
    return {
      sequence: this.isLive(row) ? null : this.#sequence[row],
      type: 'Example',
      id: labels[at],
      time: this.#times[row],
      origin: labels[at + 1],
      destination: labels[at + 2],
      originZone: labels[at + 3],
      destinationZone: labels[at + 4],
    };
  }

  timeAt(row: number): number {
    return this.#times[row];
  }

  isLive(row: number): boolean {
    return Number.isNaN(this.#sequence[row]);
  }

  /** The row keeps its place in the feature buffer until it is freed. */
  remove(row: number): void {
    const slot = this.#sequence[row] & (SLOTS - 1);
    if (this.#slots[slot] === row) this.#slots[slot] = NO_ROW;
    else this.#others.delete(this.isLive(row) ? this.#labels[LABELS * row] : this.#sequence[row]);
    this.#arrival[row] = REMOVED;
    this.#removed.push(row);
    this.size--;
  }

  /** The rows removed since the last call. */
  takeRemoved(): number[] {
    const removed = this.#removed;
    this.#removed = [];
    return removed;
  }

  free(rows: readonly number[]): void {
    for (let index = 0; index < rows.length; index++) this.#arrival[rows[index]] = FREE;
    this.#taken -= rows.length;
  }

  /** The open rows that pass the test, oldest first. */
  where(test: (row: number) => boolean): number[] {
    const arrival = this.#arrival;
    const rows: number[] = [];
    // From the newest back, so that a stream with few open looks at few slots.
    for (let slot = this.#newestSlot, left = this.size - this.#others.size; left > 0; slot = (slot - 1) & (SLOTS - 1)) {
      const row = this.#slots[slot];
      if (row === NO_ROW) continue;
      left--;
      if (test(row)) rows.push(row);
    }
    for (const row of this.#others.values()) if (test(row)) rows.push(row);
    return rows.sort((a, b) => arrival[a] - arrival[b]);
  }

  #write(features: Features): number {
    const arrival = this.#arrival;
    let row = this.#next & (arrival.length - 1);
    while (arrival[row] !== FREE) row = (row + 1) & (arrival.length - 1);
    this.#next = row + 1;
    this.#taken++;
    this.buffer.write(row, features);
    return row;
  }

  #label(row: number, example: ExampleLabels): void {
    this.#sequence[row] = example.sequence ?? Number.NaN;
    this.#times[row] = example.time;
    const labels = this.#labels;
    const at = LABELS * row;
    labels[at] = example.id;
    labels[at + 1] = example.origin;
    labels[at + 2] = example.destination;
    labels[at + 3] = example.originZone;
    labels[at + 4] = example.destinationZone;
  }

  #slot(sequence: number, row: number): void {
    this.#newestSlot = sequence & (SLOTS - 1);
    const held = this.#slots[this.#newestSlot];
    if (held !== NO_ROW) this.#others.set(this.#sequence[held], held);
    this.#slots[this.#newestSlot] = row;
  }
}
