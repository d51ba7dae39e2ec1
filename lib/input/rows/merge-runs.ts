import type { Run, RunFile } from './sorted-runs.ts';

const BATCH_ROWS = 2048;

/** Makes a row from the record that begins at `at`. `id` is undefined where none was stored or asked for. */
export type Decode<Row> = (records: Float64Array, at: number, id: string | undefined) => Row;

class Cursor<Row> {
  /** Of the next record; infinite after the last. */
  time: number;
  readonly rank: number;
  readonly #run: Run;
  readonly #decode: Decode<Row>;
  readonly #read: (block: number, into: Float64Array) => string[];
  #records = new Float64Array(0);
  #ids: string[] = [];
  #block = -1;
  #row = 0;

  constructor(file: RunFile, run: Run, decode: Decode<Row>, rank: number, withIds: boolean) {
    this.time = run.firstTime;
    this.rank = rank;
    this.#run = run;
    this.#decode = decode;
    this.#read = (block, into) => file.read(run.blocks[block], run.width, into, withIds);
  }

  take(): Row {
    const { width, blocks } = this.#run;
    // Runs that are not yet due hold no memory.
    if (this.#block === -1) {
      this.#records = new Float64Array(blocks[0].rows * width);
      this.#nextBlock();
    }
    const row = this.#decode(this.#records, this.#row * width, this.#ids.length > 0 ? this.#ids[this.#row] : undefined);
    if (++this.#row === blocks[this.#block].rows) this.#nextBlock();
    this.time = this.#block === blocks.length ? Number.POSITIVE_INFINITY : this.#records[this.#row * width];
    return row;
  }

  precedes(other: Cursor<Row>): boolean {
    return this.time < other.time || (this.time === other.time && this.rank < other.rank);
  }

  #nextBlock(): void {
    this.#row = 0;
    if (++this.#block < this.#run.blocks.length) this.#ids = this.#read(this.#block, this.#records);
  }
}

/** All rows by time, a batch at a time. At equal times, the run that is listed first goes first. */
export function* mergeRuns<Row>(
  file: RunFile,
  runs: readonly { run: Run; decode: Decode<Row> }[],
  withIds: boolean,
): Generator<Row[]> {
  const cursors = runs.map(({ run, decode }, rank) => new Cursor(file, run, decode, rank, withIds));
  // A sorted array is a heap.
  const heap = cursors.sort((a, b) => a.time - b.time);
  while (heap.length > 0) yield nextBatch(heap);
}

function nextBatch<Row>(heap: Cursor<Row>[]): Row[] {
  const batch: Row[] = [];
  while (batch.length < BATCH_ROWS && heap.length > 0) {
    batch.push(heap[0].take());
    if (heap[0].time === Number.POSITIVE_INFINITY) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    for (let at = 0, child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
      const parent = heap[at];
      if (parent.precedes(heap[child])) break;
      heap[at] = heap[child];
      heap[child] = parent;
    }
  }
  return batch;
}
