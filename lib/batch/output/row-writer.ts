import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { messageOf, TripcastError } from '../../base/errors/tripcast-error.ts';
import { ScratchSpace } from '../../input/files/scratch-space.ts';
import { LineBuffer } from './line-buffer.ts';
import { type Cell, type LineFormat, lineFormat, type OutputColumn, outputFormatOf } from './row-formats.ts';

/** Room for several flushes, so that the next rows are made while these are written. */
const UNWRITTEN_BYTES = 1 << 22;

/** Writes rows as they come, in the format that the file's extension names. With no path it writes CSV to standard output. */
export class RowWriter {
  readonly #lines: LineFormat;
  readonly #scratch = new ScratchSpace({});
  readonly #sink: Writable;
  /** Settles once the sink has ended and the lines are in their file. */
  readonly #written: Promise<unknown> | null = null;
  readonly #convert: (() => Promise<void>) | null = null;
  readonly #pending = new LineBuffer();

  constructor(path: string | null, columns: readonly OutputColumn[]) {
    const format = path === null ? 'csv' : outputFormatOf(path);
    this.#lines = lineFormat(format, columns);
    if (this.#lines.hasHeader) this.add(columns.map(({ name }) => name));
    this.#sink = process.stdout;
    if (path === null) return;
    const linesPath = format === 'parquet' ? this.#scratch.newPath() : path;
    const file = createWriteStream(linesPath, { highWaterMark: UNWRITTEN_BYTES });
    const gzip = /\.gz$/i.test(linesPath) ? createGzip() : null;
    this.#sink = gzip ?? file;
    const closed = gzip ? pipeline(gzip, file) : once(file, 'close');
    this.#written = closed.catch((error) => {
      throw new TripcastError('environment', `Cannot write ${path}: ${messageOf(error)}. Name another file.`);
    });
    // A failure is thrown by the next `flush` or by `finish`.
    this.#written.catch(() => {});
    if (format !== 'parquet') return;
    this.#convert = async () =>
      (await import('./to-parquet.ts')).linesToParquet(this.#scratch, linesPath, columns, path);
  }

  add(cells: readonly Cell[]): void {
    this.#lines.write(cells, this.#pending);
  }

  /** Call it every few thousand rows: it waits for a slow disk or reader. */
  async flush(): Promise<void> {
    const bytes = this.#pending.take();
    if (this.#sink.destroyed) await this.#written;
    if (!this.#sink.write(bytes))
      await once(this.#sink, 'drain').catch((error) => this.#written ?? Promise.reject(error));
  }

  async finish(): Promise<void> {
    await this.flush();
    if (this.#written === null) return;
    this.#sink.end();
    await this.#written;
    await this.#convert?.();
  }

  /** Frees what it holds, finished or not. */
  close(): void {
    if (this.#written !== null) this.#sink.destroy();
    this.#scratch.remove();
  }
}

export async function writeRows(
  path: string | null,
  columns: readonly OutputColumn[],
  batches: AsyncIterable<Iterable<readonly Cell[]>> | Iterable<Iterable<readonly Cell[]>>,
  signal?: AbortSignal,
): Promise<void> {
  const writer = new RowWriter(path, columns);
  try {
    for await (const rows of batches) {
      for (const cells of rows) writer.add(cells);
      await writer.flush();
      signal?.throwIfAborted();
    }
    await writer.finish();
  } finally {
    writer.close();
  }
}
