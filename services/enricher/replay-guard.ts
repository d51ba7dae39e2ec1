import type { LogRecord } from '../../lib/stream/kafka/records.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import type { Refusal } from '../../lib/stream/topics/rejects.ts';
import { readReplayProducers } from '../../lib/stream/topics/replay-log.ts';
import type { InputRecord } from '../../schemas/events.ts';

export type Decoded = InputRecord | Refusal;

export const UNKNOWN_SEQUENCE: Refusal = {
  type: 'Refusal',
  reason: 'unknown_sequence',
  detail: 'Only a replay of this pipeline writes sequences and watermarks. A live event leaves the sequence null.',
};

const claimsReplay = (input: Decoded): boolean =>
  input.type === 'Watermark' || (input.type !== 'Refusal' && input.sequence !== null);

/**
 * Refuses sequences and watermarks from any producer but this pipeline's replay. The trainer would hold such an event
 * for a watermark that never comes, and such a watermark would hold up or disorder every later replay.
 */
export class ReplayGuard {
  readonly #pipeline: Pipeline;
  #producers: ReadonlySet<number> = new Set();

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  /** By what `refresh` last read. Refuse a record only if this still holds after a refresh that followed its fetch. */
  suspects(record: LogRecord, input: Decoded): boolean {
    return claimsReplay(input) && !this.#producers.has(record.producerId);
  }

  async refresh(): Promise<void> {
    this.#producers = await readReplayProducers(this.#pipeline);
  }
}
