import type { KafkaOptions } from '../lib/stream/kafka/kafka-options.ts';
import type { Prediction, Reject, ScoredOutcome } from '../schemas/results.ts';
import type { EventInput, TablesInput } from './inputs.ts';

/** `HOST:PORT[,…]`, or the brokers with TLS and SASL. */
export type KafkaAccess = string | KafkaOptions;

export interface ConnectOptions {
  readonly kafka: KafkaAccess;
  /** The pipeline; `tripcast` unless given. */
  readonly name?: string;
  readonly schemaRegistry?: string;
  /** Create the pipeline's topics if they are missing. Without this, an unknown name is refused. */
  readonly create?: boolean;
}

export interface ReadOptions {
  /** Members of a group share the records, and resume where the group stopped. */
  readonly group?: string;
  /** Where to start without a group, or with a new one; `end` unless given. */
  readonly from?: 'beginning' | 'end';
  /** Ends the loop without an error, after the record in hand. */
  readonly signal?: AbortSignal;
  /** Called once the starting place is fixed: whatever is published from then on is seen. */
  onReady?(): void;
  /** Told of an outage, which is waited out, and of records lost to retention. By default a process warning. */
  onWarning?(message: string): void;
}

export interface Connection {
  /** Resolves once Kafka has the events. If one is invalid, none is sent. */
  publish(events: EventInput | readonly EventInput[]): Promise<void>;
  /** Entries that the pipeline holds already are passed over. */
  publishTables(tables: TablesInput): Promise<void>;
  /**
   * Committed records, in order within each partition. In a group, one counts as handled when the loop asks for the next, so the one in
   * hand at a `break` or an exception comes again.
   */
  predictions(options?: ReadOptions): AsyncIterableIterator<Prediction>;
  outcomes(options?: ReadOptions): AsyncIterableIterator<ScoredOutcome>;
  rejects(options?: ReadOptions): AsyncIterableIterator<Reject>;
  /** Waits for what is being published, ends every loop and stores its group's place. */
  close(): Promise<void>;
}
