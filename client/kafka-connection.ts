import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { troubleReporter } from '../lib/stream/model-store/trouble-reporter.ts';
import { lineOf } from '../lib/stream/topics/check-topics.ts';
import { followResults, type ResultBatch, type ResultOptions } from '../lib/stream/topics/follow.ts';
import { PersonalHashing } from '../lib/stream/topics/personal-hashing.ts';
import { openPipeline, type Pipeline } from '../lib/stream/topics/pipeline.ts';
import { publishEvents } from '../lib/stream/topics/publish.ts';
import { publishTables } from '../lib/stream/topics/reference-log.ts';
import { eventsOf, pipelineOptionsOf, tablesOf, warnProcess } from './caller-input.ts';
import type { Connection, ConnectOptions, ReadOptions } from './connection.ts';
import type { EventInput, TablesInput } from './inputs.ts';

export async function openConnection(options: ConnectOptions): Promise<Connection> {
  const pipeline = await openPipeline(pipelineOptionsOf(options), { create: options.create ?? false });
  for (const finding of pipeline.findings) if (finding.severity !== 'note') warnProcess(lineOf(finding));
  return new KafkaConnection(pipeline);
}

class KafkaConnection implements Connection {
  readonly #pipeline: Pipeline;
  readonly #publishing = new Set<Promise<unknown>>();
  /** Each ends a loop that is under way. */
  readonly #stops = new Set<() => Promise<unknown>>();
  readonly #hashing: PersonalHashing;
  #closed = false;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
    this.#hashing = new PersonalHashing(pipeline, warnProcess);
  }

  publish(events: EventInput | readonly EventInput[]): Promise<void> {
    return this.#send(() => publishEvents(this.#pipeline, eventsOf([events].flat()), this.#hashing));
  }

  publishTables(tables: TablesInput): Promise<void> {
    return this.#send(() => publishTables(this.#pipeline, tablesOf(tables)));
  }

  predictions(options: ReadOptions = {}) {
    return this.#read(options, (following) => followResults(this.#pipeline, 'predictions', following));
  }

  outcomes(options: ReadOptions = {}) {
    return this.#read(options, (following) => followResults(this.#pipeline, 'outcomes', following));
  }

  rejects(options: ReadOptions = {}) {
    return this.#read(options, (following) => followResults(this.#pipeline, 'rejects', following));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#publishing, ...[...this.#stops].map((stop) => stop())]);
    this.#pipeline.close();
  }

  async #send(send: () => Promise<unknown>): Promise<void> {
    this.#refuseIfClosed();
    const sending = send();
    this.#publishing.add(sending);
    await sending.finally(() => this.#publishing.delete(sending));
  }

  async *#read<Value>(options: ReadOptions, follow: (options: ResultOptions) => AsyncGenerator<ResultBatch<Value>>) {
    this.#refuseIfClosed();
    if (options.signal?.aborted) return;
    const ending = new AbortController();
    const end = (): void => ending.abort();
    const batches = follow(resultOptionsOf(options, ending.signal));
    const stop = (): Promise<unknown> => {
      end();
      return batches.return(undefined);
    };
    options.signal?.addEventListener('abort', end);
    this.#stops.add(stop);
    try {
      for await (const { values, handled } of batches) {
        for (let i = 0; i < values.length; i++) {
          if (ending.signal.aborted) return;
          yield values[i];
          handled(i);
        }
      }
    } finally {
      this.#stops.delete(stop);
      options.signal?.removeEventListener('abort', end);
    }
  }

  #refuseIfClosed(): void {
    if (this.#closed) throw new TripcastError('usage', 'This connection is closed. Call connect() for another.');
  }
}

function resultOptionsOf(options: ReadOptions, signal: AbortSignal): ResultOptions {
  const { group, from = 'end', onWarning = warnProcess } = options;
  if (from !== 'beginning' && from !== 'end') throw new TripcastError('usage', '"from" must be beginning or end.');
  const report = troubleReporter((error) => error && onWarning(error.message));
  let announce = options.onReady;
  const onReady = (): void => {
    report(null);
    announce?.();
    announce = undefined;
  };
  return { group, from, signal, onReady, onTrouble: report, onSkipped: onWarning };
}
