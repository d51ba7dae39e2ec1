import type { PipelineSettings } from '../../../../lib/core/settings/pipeline-settings.ts';
import type { Example, ExampleLabels } from '../../../../schemas/examples.ts';
import { NO_ROW, OpenRows } from '../open-rows.ts';
import { type KeptValue, keptValues, restoreRows, type SavedPages, type SavedRows, saveRows } from '../saved-rows.ts';
import type { Blocks } from './blocks.ts';
import { ExamplePacker, isLiveKey, keyOf } from './packed-example.ts';
import type { Entry, Search } from './page.ts';
import { WaitingLog } from './waiting-log.ts';

/** Of a live example its id, and of a replayed one its sequence. */
type Name = string | number;

/**
 * The examples that await their outcomes. The newest have rows of the feature buffer. The others are parked: packed,
 * without all that follows from their features, until their outcomes bring them back. No result depends on which is where.
 */
export class WaitingExamples {
  readonly rows: OpenRows;
  /** All of them are older than those in `rows`. */
  readonly #parked: WaitingLog;
  readonly #packer: ExamplePacker;
  readonly #features: number[];
  /** Of `rows.buffer`, which is replaced as it grows. */
  #kept: { readonly capacity: number; readonly values: readonly KeptValue[] } | null = null;

  /** `saved` may be a log that `restoreRows` has filled. */
  constructor(settings: PipelineSettings, saved?: SavedRows | WaitingLog, blocks?: Blocks) {
    this.rows = new OpenRows(settings);
    const { buffer } = this.rows;
    this.#parked = saved instanceof WaitingLog ? saved : new WaitingLog();
    if (saved && !(saved instanceof WaitingLog)) Array.from(restoreRows(this.#parked, buffer, saved, blocks));
    this.#packer = new ExamplePacker(buffer.width + this.#keptValues.length);
    this.#features = new Array(buffer.width).fill(Number.NaN);
  }

  get size(): number {
    return this.rows.size + this.#parked.size;
  }

  /** Gives its row. `since` is an event time if replayed, and a moment of `LiveExpiry` if live. */
  add(example: Example, since: number): number {
    const row = this.rows.add(example);
    this.rows.since[row] = since;
    return row;
  }

  /** The time of the example, if it is waiting. */
  timeOf(name: Name): number | undefined {
    const row = this.rows.find(name);
    return row === NO_ROW ? this.#findParked(name, false)?.time : this.rows.timeAt(row);
  }

  /** Takes the example out, and gives a row that holds it until the micro-batch is done, or NO_ROW. There must be room. */
  take(name: Name): number {
    const { rows } = this;
    let row = rows.find(name);
    if (row !== NO_ROW) {
      rows.remove(row);
      return row;
    }
    const labels = this.#findParked(name, true);
    if (labels === undefined) return NO_ROW;
    const [{ values }, features] = [this.#packer, this.#features];
    let at = 0;
    for (; at < features.length; at++) features[at] = values[at];
    row = rows.addRemoved(labels, features);
    for (const { column, width, offset } of this.#keptValues) column[row * width + offset] = values[at++];
    return row;
  }

  /** Takes out an example that is waiting, and that needs no row any more. */
  drop(name: Name): ExampleLabels {
    const row = this.rows.find(name);
    return row === NO_ROW ? (this.#findParked(name, true) as ExampleLabels) : this.#dropRow(row);
  }

  /** Drops the oldest examples of a kind that the search finds, `most` at most. */
  dropWhere(
    kind: 'live' | 'replayed' | 'any',
    { test, spared }: Search,
    most = Number.POSITIVE_INFINITY,
  ): ExampleLabels[] {
    const { rows } = this;
    const [live, replayed] = [kind !== 'replayed', kind !== 'live'];
    const parked = this.#parked
      .takeWhere({ test, spared, hasKey: (key) => (isLiveKey(key) ? live : replayed) }, most)
      .map((entry) => this.#packer.unpack(entry));
    const others = rows.where((row) => (rows.isLive(row) ? live : replayed) && test(rows.timeAt(row), rows.since[row]));
    return parked.concat(others.slice(0, most - parked.length).map((row) => this.#dropRow(row)));
  }

  /** No replayed example then counts as waiting from later than `time`. */
  waitFromAtLatest(time: number): void {
    const { rows } = this;
    this.#parked.setSince({ test: (_, since) => since > time, hasKey: (key) => !isLiveKey(key) }, time);
    for (const row of rows.where((row) => !rows.isLive(row) && rows.since[row] > time)) rows.since[row] = time;
  }

  /** Frees every row. No micro-batch may be under way, or begun. */
  park(): void {
    const { rows } = this;
    const { features, width } = rows.buffer;
    const [{ values }, kept] = [this.#packer, this.#keptValues];
    const open = rows.where(() => true);
    for (const row of open) {
      let at = 0;
      for (; at < width; at++) values[at] = features[row * width + at];
      for (const value of kept) values[at++] = value.column[row * value.width + value.offset];
      this.#parked.add(this.#packer.pack(rows.exampleAt(row), rows.since[row]));
      rows.remove(row);
    }
    rows.free(rows.takeRemoved());
  }

  /** As for `park`. */
  save(blocks: Blocks): SavedPages {
    this.park();
    return saveRows(this.rows.buffer, this.#parked.save(blocks));
  }

  get #keptValues(): readonly KeptValue[] {
    const { buffer } = this.rows;
    if (this.#kept?.capacity !== buffer.capacity)
      this.#kept = { capacity: buffer.capacity, values: keptValues(buffer) };
    return this.#kept.values;
  }

  /** Leaves its numbers in the packer. */
  #findParked(name: Name, andRemove: boolean): ExampleLabels | undefined {
    if (this.#parked.size === 0) return undefined;
    const read = (entry: Entry): ExampleLabels | undefined => {
      const labels = this.#packer.unpack(entry);
      return (labels.sequence ?? labels.id) === name ? labels : undefined;
    };
    return this.#parked.find(keyOf(name), read, andRemove);
  }

  #dropRow(row: number): ExampleLabels {
    this.rows.remove(row);
    return this.rows.exampleAt(row);
  }
}
