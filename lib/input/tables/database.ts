import { availableParallelism } from 'node:os';
import type { DuckDBConnection, DuckDBDataChunk, DuckDBInstance } from '@duckdb/node-api';
import { messageOf } from '../../base/errors/tripcast-error.ts';
import type { ScratchSpace } from '../files/scratch-space.ts';
import { inputError } from '../input-error.ts';
import { duckdb } from './duckdb.ts';

// Each thread holds buffers of its own, and more than a few outrun the JavaScript that takes their rows.
const MOST_THREADS = 8;
const FAILED_RESULT = 0;

/** An in-memory DuckDB that starts on first use, spills to the scratch space and never downloads anything. */
export class Database {
  readonly #scratch: ScratchSpace;
  readonly #signal: AbortSignal | undefined;
  readonly #functions = new Set<string>();
  #started: Promise<{ instance: DuckDBInstance; connection: DuckDBConnection; interrupt(): void }> | null = null;

  constructor(scratch: ScratchSpace, signal: AbortSignal | undefined) {
    this.#scratch = scratch;
    this.#signal = signal;
  }

  async connection(): Promise<DuckDBConnection> {
    this.#signal?.throwIfAborted();
    this.#started ??= this.#start();
    return (await this.#started).connection;
  }

  /** Makes a function from text to text callable from SQL. */
  async define(name: string, convert: (text: string) => string): Promise<void> {
    if (this.#functions.has(name)) return;
    this.#functions.add(name);
    const { DuckDBScalarFunction, VARCHAR } = duckdb();
    (await this.connection()).registerScalarFunction(
      DuckDBScalarFunction.create({
        name,
        parameterTypes: [VARCHAR],
        returnType: VARCHAR,
        mainFunction(_, chunk, output) {
          chunk.visitColumnValues(0, (text, row) => output.setItem(row, convert((text as string | null) ?? '')));
          output.flush();
        },
      }),
    );
  }

  /** All rows of a query about the named file. */
  async rows<Row extends unknown[]>(file: string, sql: string): Promise<Row[]> {
    const connection = await this.connection();
    const reader = await connection.runAndReadAll(sql).catch((error) => unreadable(file, error));
    return reader.getRowsJS() as Row[];
  }

  async eachChunk(file: string, sql: string, take: (chunk: DuckDBDataChunk) => void): Promise<void> {
    for await (const chunk of this.chunks(file, sql)) take(chunk);
  }

  /** No other query may run until the last chunk is taken. */
  async *chunks(file: string, sql: string): AsyncGenerator<DuckDBDataChunk> {
    const connection = await this.connection();
    const result = await connection.stream(sql).catch((error) => unreadable(file, error));
    const fetch = () => result.fetchChunk().catch((error) => unreadable(file, error));
    // The next chunk is on its way while this one is taken, and must have come before anything is closed.
    let next = fetch();
    try {
      for (let chunk = await next; chunk !== null && chunk.rowCount > 0; chunk = await next) {
        this.#signal?.throwIfAborted();
        next = fetch();
        yield chunk;
      }
    } finally {
      await next.catch(() => null);
    }
    this.#signal?.throwIfAborted();
    // A stream that fails midway just ends, with no error. Only its result type shows it, and only a rerun says why.
    if (result.returnType !== FAILED_RESULT) return;
    await this.rows(file, `SELECT count(COLUMNS(*)) FROM (${sql})`);
    throw inputError(file, 'reading stopped before the end. Was it changed meanwhile?');
  }

  async close(): Promise<void> {
    const started = await this.#started?.catch(() => null);
    this.#started = null;
    this.#functions.clear();
    if (!started) return;
    this.#signal?.removeEventListener('abort', started.interrupt);
    started.connection.closeSync();
    started.instance.closeSync();
  }

  async #start(): Promise<{ instance: DuckDBInstance; connection: DuckDBConnection; interrupt(): void }> {
    const instance = await duckdb().DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      // Its cost grows with the square of the columns: minutes at 2,000. `RowQuery` shares subexpressions by itself.
      disabled_optimizers: 'common_subexpressions',
      threads: String(Math.min(availableParallelism(), MOST_THREADS)),
      temp_directory: this.#scratch.newPath(),
    });
    const connection = await instance.connect();
    // With less room for results, the threads take turns at a CSV file instead of reading it together.
    await connection.run("SET GLOBAL TimeZone = 'UTC'; SET streaming_buffer_size = '64MB'");
    const interrupt = (): void => connection.interrupt();
    this.#signal?.addEventListener('abort', interrupt);
    return { instance, connection, interrupt };
  }
}

function unreadable(file: string, error: unknown): never {
  throw inputError(file, `it cannot be read (${messageOf(error).split('\n', 1)[0].slice(0, 200)}).`, error);
}
