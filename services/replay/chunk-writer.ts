import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { counted } from '../../lib/base/text/counted.ts';
import { partitionsOf } from '../../lib/stream/kafka/offsets.ts';
import { TransactionalWriter } from '../../lib/stream/kafka/transactional-writer.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { inputRecords } from '../../lib/stream/topics/publish.ts';
import { replayRecord } from '../../lib/stream/topics/replay-log.ts';
import type { PipelineEvent, StreamKind, Watermark } from '../../schemas/events.ts';
import type { ReplayEntry } from '../../schemas/internal/records.ts';

/** Commits a chunk's events, a watermark on every partition and the replay's own progress, all or none. */
export class ChunkWriter {
  readonly #pipeline: Pipeline;
  readonly #writer: TransactionalWriter;
  readonly #topic: string;

  private constructor(pipeline: Pipeline, writer: TransactionalWriter, topic: string) {
    this.#pipeline = pipeline;
    this.#writer = writer;
    this.#topic = topic;
  }

  /** A pipeline has one replay at a time: this ends any other. */
  static async takeOver(pipeline: Pipeline, stream: StreamKind): Promise<ChunkWriter> {
    const { cluster, name, topics, partitions } = pipeline;
    const topic = topics[stream];
    // The trainer waits for a watermark by each of the pipeline's partitions. Any that an admin added are left out.
    const found = (await partitionsOf(cluster, topic, 0)).length;
    if (found < partitions) {
      const fix = `Add partitions to it: kafka-topics --alter --topic ${topic} --partitions ${partitions}.`;
      throw new TripcastError(
        'state',
        `${topic} has ${counted(found, 'partition')}, and a replay needs ${partitions}. ${fix}`,
      );
    }
    return new ChunkWriter(pipeline, await TransactionalWriter.takeOver(cluster, `${name}.replay`), topic);
  }

  /** Gives `reached` back as it was stored, with the next chunk number. */
  async commit(events: readonly PipelineEvent[], reached: ReplayEntry): Promise<ReplayEntry> {
    const entry = { ...reached, chunk: reached.chunk + 1 };
    const watermark: Watermark = { type: 'Watermark', chunk: entry.chunk, time: entry.time, flush: entry.flushed };
    await this.#writer.commit([
      ...inputRecords(this.#pipeline, this.#topic, this.#pipeline.partitions, [...events, watermark]),
      replayRecord(this.#pipeline, entry, this.#writer.producerId),
    ]);
    return entry;
  }
}
