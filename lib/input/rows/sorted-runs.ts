import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { timeOrder } from './time-order.ts';

// An external sort by time. DuckDB's own takes over twice the memory on 4 M trips, and more on larger files.
// Here memory stays flat, and rows that are already in order cost next to nothing.

const RUN_NUMBERS = 1 << 20;
const BLOCK_NUMBERS = 1 << 13;

interface Block {
  readonly position: number;
  readonly rows: number;
  readonly idBytes: number;
}

/** Records in order of their first number, the time, and then of arrival. */
export interface Run {
  readonly width: number;
  readonly firstTime: number;
  readonly lastTime: number;
  readonly blocks: readonly Block[];
}

/** The temporary file that holds all runs. */
export class RunFile {
  readonly #descriptor: number;
  #size = 0;

  constructor(path: string) {
    this.#descriptor = openSync(path, 'w+');
  }

  append(records: Float64Array, rows: number, ids: readonly string[]): Block {
    const idText = Buffer.from(ids.length === 0 ? '' : JSON.stringify(ids));
    const block = { position: this.#size, rows, idBytes: idText.length };
    writeFileSync(this.#descriptor, records);
    writeFileSync(this.#descriptor, idText);
    this.#size += records.byteLength + idText.length;
    return block;
  }

  read({ position, rows, idBytes }: Block, width: number, into: Float64Array, withIds: boolean): string[] {
    const recordBytes = rows * width * Float64Array.BYTES_PER_ELEMENT;
    readSync(this.#descriptor, into, 0, recordBytes, position);
    if (!withIds || idBytes === 0) return [];
    const idText = Buffer.allocUnsafe(idBytes);
    readSync(this.#descriptor, idText, 0, idBytes, position + recordBytes);
    return JSON.parse(idText.toString());
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

/** Collects one table's records, and writes them out as sorted runs. Times must be whole milliseconds. */
export class RunWriter {
  readonly #file: RunFile;
  readonly #width: number;
  readonly #capacity: number;
  /** If not, each run keeps the order of arrival, and can only be read alone. */
  readonly #sorts: boolean;
  readonly #records: Float64Array;
  readonly #runs: Run[] = [];
  #ids: string[] = [];
  #rows = 0;

  constructor(file: RunFile, width: number, capacity = Math.floor(RUN_NUMBERS / width), sorts = true) {
    this.#sorts = sorts;
    this.#file = file;
    this.#width = width;
    this.#capacity = capacity;
    this.#records = new Float64Array(capacity * width);
  }

  add(record: Float64Array, id: string | null): void {
    const at = this.#rows * this.#width;
    for (let i = 0; i < record.length; i++) this.#records[at + i] = record[i];
    if (id !== null) this.#ids.push(id);
    if (++this.#rows === this.#capacity) this.#writeRun();
  }

  finish(): Run[] {
    if (this.#rows > 0) this.#writeRun();
    return this.#runs;
  }

  #writeRun(): void {
    const [records, width, ids] = [this.#records, this.#width, this.#ids];
    const order = this.#sorts
      ? timeOrder(records, width, this.#rows)
      : new Uint32Array(this.#rows).map((_, row) => row);
    const blockRows = Math.ceil(BLOCK_NUMBERS / width);
    const sorted = new Float64Array(blockRows * width);
    const blocks: Block[] = [];
    for (let first = 0; first < order.length; first += blockRows) {
      const rows = order.subarray(first, first + blockRows);
      for (let row = 0, to = 0; row < rows.length; row++) {
        for (let from = rows[row] * width, i = 0; i < width; i++) sorted[to++] = records[from + i];
      }
      const blockIds = ids.length === 0 ? [] : Array.from(rows, (row) => ids[row]);
      blocks.push(this.#file.append(sorted.subarray(0, rows.length * width), rows.length, blockIds));
    }
    const timeAt = (place: number): number => records[order[place] * width];
    this.#runs.push({ width, blocks, firstTime: timeAt(0), lastTime: timeAt(order.length - 1) });
    this.#rows = 0;
    this.#ids = [];
  }
}
